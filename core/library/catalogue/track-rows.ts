import type { FolderTrack } from '../model/parts.ts';
import { remembering, searchWords, signWords } from '../model/text.ts';
import type { TrackFacts } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';

export interface TrackRow extends FolderTrack {
  /** Both 0 until it is stored. */
  id: number;
  partId: number;
  /** The JSON for `details`, present only when the file has just been read. */
  info?: string;
}

const FACTS = [
  'file',
  'track',
  'area',
  'quality',
  'container',
  'rate',
  'channels',
  'format',
  'year',
  'disc',
  'number',
  'seconds',
  'title',
  'artist',
  'album',
  'albumArtist',
  'composer',
  'genre',
  'work',
  'workKey',
  'movement',
  'compilation',
  'hasCover',
  'fileSort',
  'titleSort',
  'artistSort',
  'stamp',
  'sound',
  'names',
] as const satisfies (keyof TrackFacts)[];

const INSERT = `INSERT INTO tracks (folderId, partId, foundIn, addedAt, ${FACTS.join()}) VALUES (?, ?, ?, ?${', ?'.repeat(FACTS.length)})`;
const UPDATE = `UPDATE tracks SET ${FACTS.map((fact) => `${fact} = ?`).join()} WHERE id = ?`;

export const USER_COLUMNS = 'addedAt, rating, favourite, albumFavourite, plays, lastPlayedAt';

/** True of a row `t` of `tracks` or `departed` that holds something that no scan could bring back. */
export const HAS_USER_DATA = `(t.rating OR t.favourite OR t.albumFavourite OR t.plays OR t.id IN (SELECT trackId FROM entries))`;

const wordsAndSigns = (text: string): string => `${searchWords(text)} ${signWords(text).join(' ')}`;
const sharedWords = remembering(wordsAndSigns);

export function currentGeneration(store: Store): number {
  return store.value('SELECT generation FROM state');
}

/** Stores what was just read from a file, under the track's id or a new one, which it returns. */
export function saveTrack(store: Store, folderId: number, generation: number, row: TrackRow): number {
  const facts = FACTS.map((fact) => row[fact]);
  if (row.id) store.run(UPDATE, facts, row.id);
  const id = row.id || store.run(INSERT, folderId, row.partId, generation, row.addedAt, facts);
  store.run('INSERT OR REPLACE INTO details VALUES (?, ?)', id, row.info);
  return id;
}

export function indexTrack(store: Store, id: number, track: TrackFacts): void {
  const { title, work, movement, artist, album, albumArtist, composer, genre, year } = track;
  const titles = [title, ...[work, movement].filter((name) => name && !title.includes(name))];
  const others = [artist, album, albumArtist === artist ? '' : albumArtist, composer, genre, year];
  store.run(
    'INSERT INTO trackWords (rowid, title, other) VALUES (?, ?, ?)',
    id,
    wordsAndSigns(titles.join(' ')),
    sharedWords(others.join(' ')),
  );
}

export function unindexTrack(store: Store, id: number): void {
  store.run('DELETE FROM trackWords WHERE rowid = ?', id);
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
