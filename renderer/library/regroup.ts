/** Commands that overrule how the tags group tracks into albums. No file is changed. */
import { Merge, RotateCcw, Split } from 'lucide-react';
import type { AlbumDetail, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import type { MenuGroups } from '../controls/menu.tsx';
import { go } from '../state/router.ts';
import { counted } from '../words.ts';
import { withUndo } from './undo.ts';

type Command = MenuGroups[number][number];

export function splitCommand(label: string, selection: TrackSelection): Command {
  async function split(): Promise<void> {
    go('album', (await withUndo('It is now an album of its own.', api.library.splitAlbum({ selection }))).albumId);
  }
  return { label, icon: Split, run: split };
}

export function joinCommand(ids: number[]): Command {
  const join = (as: 'discs' | 'versions'): Promise<unknown> =>
    withUndo(`Joined ${counted(ids.length, 'album')}.`, api.library.joinAlbums({ ids, as }));
  const ways = [
    { label: 'As its discs', run: () => join('discs') },
    { label: 'As its versions', run: () => join('versions') },
  ];
  return ids.length > 1 && { label: 'Join into one album', icon: Merge, submenu: [ways] };
}

export function resetGroupingCommand({ id, regrouped }: AlbumDetail): Command {
  const reset = (): Promise<unknown> =>
    withUndo('It is grouped as its tags say.', api.library.resetGrouping({ ids: [id] }));
  return regrouped && { label: 'Group as the tags say', icon: RotateCcw, run: reset };
}
