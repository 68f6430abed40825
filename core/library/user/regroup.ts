/** The listener's own splitting and joining of albums. */
import { randomBytes } from 'node:crypto';
import { OnebitError } from '../../errors.ts';
import { selectedIds } from '../browse/selection.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { groupingText } from '../model/grouping.ts';
import { counted } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type { TrackSelection, Undoable } from '../types.ts';
import { markAlbumTracks, tracksOfAlbums } from './ratings.ts';
import { UndoRecord } from './undo-log.ts';

type Regrouped = Undoable & { albumId: number };

/** Makes one album of the lists of tracks, in their order. */
function makeAlbum(store: Store, description: string, slots: number[][], asVersions: boolean): Regrouped {
  if (slots.some((ids) => ids.length === 0)) throw new OnebitError('missing', 'That music is no longer in the library');
  const album = randomBytes(6).toString('hex');
  const { undoId } = Catalogue.change(store, (catalogue) => {
    const record = new UndoRecord(store, description);
    for (const [slot, ids] of slots.entries())
      markAlbumTracks(catalogue, record, ids, 'grouping', groupingText({ album, slot, asVersions }));
    return record.result;
  });
  return {
    undoId,
    albumId: store.value('SELECT albumId FROM tracks t JOIN parts p ON p.id = t.partId WHERE t.id = ?', slots[0][0]),
  };
}

export function splitAlbum(store: Store, selection: TrackSelection): Regrouped {
  const ids = selectedIds(store, selection);
  return makeAlbum(store, `Made an album of ${counted(ids.length, 'track')}`, [ids], false);
}

/** As discs, Play goes through them all, and those that are copies become versions. As versions, it plays one. */
export function joinAlbums(store: Store, albumIds: number[], as: 'discs' | 'versions' = 'discs'): Regrouped {
  const ids = [...new Set(albumIds)];
  if (ids.length < 2) throw new OnebitError('invalid', 'It takes two albums or more to join');
  return makeAlbum(
    store,
    `Joined ${ids.length} albums`,
    ids.map((id) => tracksOfAlbums(store, [id])),
    as === 'versions',
  );
}

/** Leaves the albums' tracks to their tags and folders again. */
export function resetGrouping(store: Store, albumIds: number[]): Undoable {
  return Catalogue.change(store, (catalogue) => {
    const record = new UndoRecord(store, `Grouped ${counted(albumIds.length, 'album')} by tags again`);
    markAlbumTracks(catalogue, record, tracksOfAlbums(store, albumIds), 'grouping', null);
    return record.result;
  });
}
