import type { FolderTrack } from '../model/parts.ts';
import { READER_VERSION } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';

export interface TrackRow extends FolderTrack {
  /** Both 0 until it is stored. */
  id: number;
  partId: number;
  artistSort: string;
  composerSort: string | null;
  corrections: string | null;
  readBy?: number;
  /** The JSON for `details` and the file's own rating, present only when the facts are to be stored. */
  info?: string;
  tagRating?: number;
}

const FACTS = `file track area quality container rate channels format year disc number seconds title artist album
  albumArtist composer genre work workKey movement compilation hasCover fileSort titleSort artistSort composerSort credits
  label catalogueNumber originalDate sideOrder extras stamp sound names`.split(/\s+/) as (keyof TrackRow)[];

const INSERT = `INSERT INTO tracks (folderId, partId, foundIn, addedAt, grouping, rating, readBy, ${FACTS.join()})
  VALUES (?, ?, ?, ?, ?, ?, ${READER_VERSION}${', ?'.repeat(FACTS.length)})`;
const UPDATE = `UPDATE tracks SET rating = iif(ratedBy, rating, ?), ${FACTS.map((fact) => `${fact} = ?`).join()} WHERE id = ?`;

/** A rating gives way only to one from the same source or a later one. */
export const RATED_BY = { tags: 0, import: 1, listener: 2 } as const;

export const USER_COLUMNS =
  'addedAt, rating, favourite, albumFavourite, plays, lastPlayedAt, ratedBy, earlierPlays, corrections, grouping';

/** True of a row `t` of `tracks` or `departed` that holds something that no scan could bring back. */
export const HAS_USER_DATA = `(t.ratedBy OR t.favourite OR t.albumFavourite OR t.plays OR t.corrections IS NOT NULL
  OR t.grouping IS NOT NULL OR t.id IN (SELECT trackId FROM entries))`;

export function currentGeneration(store: Store): number {
  return store.value('SELECT generation FROM state');
}

/** Stores a track's facts, under its id or a new one, which it returns. */
export function saveTrack(store: Store, folderId: number, generation: number, row: TrackRow): number {
  const facts = FACTS.map((fact) => row[fact]);
  if (row.id) store.run(UPDATE, row.tagRating, facts, row.id);
  const id =
    row.id || store.run(INSERT, folderId, row.partId, generation, row.addedAt, row.grouping, row.tagRating, facts);
  store.run('INSERT OR REPLACE INTO details VALUES (?, ?)', id, row.info);
  return id;
}

export function deleteTrack(store: Store, id: number): void {
  store.run('DELETE FROM tracks WHERE id = ?', id);
  store.run('DELETE FROM details WHERE trackId = ?', id);
}

/** Takes a track off the lists. Its id and the user's data wait in `departed`. */
export function departTrack(store: Store, id: number): void {
  store.run(
    `INSERT INTO departed SELECT t.id, f.path, file, track, area, stamp, sound, names, coalesce(lostIn, generation), ${USER_COLUMNS}
     FROM tracks t JOIN folders f ON f.id = t.folderId, state WHERE t.id = ?`,
    id,
  );
  deleteTrack(store, id);
}
