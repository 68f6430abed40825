import { FileDown, Pencil, Sparkles, Trash } from 'lucide-react';
import type { Playlist } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer, type Answer } from '../connection/use-query.ts';
import { askName } from '../controls/ask.tsx';
import { safeFileName } from '../controls/files.ts';
import type { MenuGroups } from '../controls/menu.tsx';
import { pickPath } from '../controls/path-picker.tsx';
import { editSmartPlaylist } from '../editing/smart-playlist-dialog.tsx';
import { inform, warnOf } from '../state/notices.ts';
import { go, replace, usePlace } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { selectionMenu } from './track-menu.ts';
import { withUndo } from './undo.ts';

export function usePlaylists(): Answer<Playlist[]> {
  return useAnswer(queries.playlists.list, undefined);
}

export async function importPlaylist(): Promise<void> {
  const path = await pickPath({ title: 'Import a playlist', action: 'Import', kinds: ['playlist'] });
  if (!path) return;
  const { playlist, problems } = await api.playlists.import({ path });
  warnOf(problems);
  go('playlist', playlist.id);
}

async function exportPlaylist({ id, name }: Playlist): Promise<void> {
  const fileName = `${safeFileName(name)}.m3u8`;
  const path = await pickPath({ title: 'Save the playlist', action: 'Save', kinds: ['playlist'], fileName });
  if (!path) return;
  warnOf((await api.playlists.export({ id, path })).problems);
  inform(`Saved ${path}`);
}

async function rename({ id, name: initial }: Playlist): Promise<void> {
  const name = await askName({ title: 'Rename the playlist', action: 'Rename', initial });
  if (name) await api.playlists.update({ id, name });
}

async function remove({ id, name }: Playlist): Promise<void> {
  const { screen, args } = usePlace.getState();
  if (screen === 'playlist' && Number(args[0]) === id) replace('playlists');
  await withUndo(`Deleted “${name}”.`, api.playlists.delete({ id }));
}

export async function playlistMenu(playlist: Playlist): Promise<MenuGroups> {
  return [
    ...(playlist.trackCount > 0 ? await selectionMenu({ kind: 'playlist', id: playlist.id }) : []),
    [
      playlist.rules !== null && { label: 'Edit the rules…', icon: Sparkles, run: () => editSmartPlaylist(playlist) },
      { label: 'Rename…', icon: Pencil, run: () => rename(playlist) },
      isLocal() && { label: 'Save as M3U…', icon: FileDown, run: () => exportPlaylist(playlist) },
      { label: 'Delete', icon: Trash, run: () => remove(playlist) },
    ],
  ];
}
