import { selectedIds } from '../browse/selection.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { RATED_BY } from '../catalogue/track-rows.ts';
import { counted } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { TrackSelection, Undoable } from '../types.ts';
import { UndoRecord } from './undo-log.ts';

function mark(store: Store, selection: TrackSelection, act: string, values: Record<string, number>): Undoable {
  return store.write(() => {
    const ids = selectedIds(store, selection);
    const record = new UndoRecord(store, `${act} ${counted(ids.length, 'track')}`, ids.length === 1);
    const columns = Object.keys(values);
    record.noteMarks(ids, columns);
    const assignments = columns.map((column) => `${column} = ?`).join();
    store.run(`UPDATE tracks SET ${assignments} WHERE id IN ${LIST}`, Object.values(values), JSON.stringify(ids));
    return record.result;
  });
}

/** No tag or import changes it afterwards, not even a rating of none. */
export function rateTracks(store: Store, selection: TrackSelection, rating: number): Undoable {
  return mark(store, selection, 'Rated', { rating, ratedBy: RATED_BY.listener });
}

export function favourTracks(store: Store, selection: TrackSelection, favourite: boolean): Undoable {
  return mark(store, selection, favourite ? 'Made favourites of' : 'Took from the favourites', {
    favourite: Number(favourite),
  });
}

export function tracksOfAlbums(store: Store, albumIds: number[]): number[] {
  return store.column(
    `SELECT t.id FROM parts p JOIN tracks t ON t.partId = p.id WHERE albumId IN ${LIST}`,
    JSON.stringify(albumIds),
  );
}

/** A mark on an album is kept on its tracks, so it follows them through any move, retagging or restore. */
export function markAlbumTracks(
  catalogue: Catalogue,
  record: UndoRecord,
  ids: number[],
  column: 'albumFavourite' | 'grouping',
  value: unknown,
): void {
  record.noteMarks(ids, [column]);
  const sql = `UPDATE tracks SET ${column} = ? WHERE id IN ${LIST} RETURNING folderId`;
  for (const id of catalogue.store.column(sql, value, JSON.stringify(ids))) catalogue.touchFolder(id);
}

export function favourAlbums(store: Store, albumIds: number[], favourite: boolean): Undoable {
  return Catalogue.change(store, (catalogue) => {
    const act = favourite ? 'Made favourites of' : 'Took from the favourites';
    const record = new UndoRecord(store, `${act} ${counted(albumIds.length, 'album')}`, albumIds.length === 1);
    markAlbumTracks(catalogue, record, tracksOfAlbums(store, albumIds), 'albumFavourite', Number(favourite));
    return record.result;
  });
}
