import type { TrackSort } from '../types.ts';
import type { Store } from './store.ts';

/** Fewer tracks than this are sorted whole in a few milliseconds. */
const LARGE_LIBRARY = 30_000;

/** What each order goes by, over `tracks`. */
export const TRACK_SORT_KEYS = {
  artist: 'artistSort',
  title: 'titleSort',
  composer: 'composerSort',
  genre: 'genre COLLATE NOCASE',
  year: 'year',
  seconds: 'seconds',
  format: "(instr('lossy lossless hires dsd', quality) * 1000000000 + rate)",
  rating: 'rating',
  plays: 'plays',
  played: 'lastPlayedAt',
  added: 'addedAt',
} satisfies Partial<Record<TrackSort, string>>;

const INDEXES = [
  'albumsInOrder ON albums (artistSort, year, titleSort)',
  'albumsByTitle ON albums (titleSort, artistSort, year)',
  'albumFigures ON albums (id, year, formatRank, addedAt)',
  'foldersInOrder ON folders (sort)',
  'partsInOrder ON parts (albumId, trackCount, onlineCount, seconds)',
  'tracksInOrder ON tracks (partId, disc, coalesce(sideOrder, number), fileSort, track)',
  'tracksBy_composer ON tracks (composerSort) WHERE composerSort IS NOT NULL',
  ...(['artist', 'title', 'genre', 'year', 'seconds', 'format', 'added'] as const).map(
    (sort) => `tracksBy_${sort} ON tracks (${TRACK_SORT_KEYS[sort]})`,
  ),
];

function hasLargeIndexes(store: Store): boolean {
  return store.value('SELECT 1 FROM sqlite_schema WHERE name = ?', INDEXES.at(-1)!.split(' ')[0]) === 1;
}

/** They are made after the scan that makes a library large, which is several times quicker than filling them as it goes. */
export function addLargeIndexes(store: Store, leastTracks = LARGE_LIBRARY): void {
  if (hasLargeIndexes(store) || store.value('SELECT total(trackCount) FROM parts') < leastTracks) return;
  // Sorting half a million keys in memory would be the scan's peak.
  store.run('PRAGMA temp_store = FILE');
  for (const index of INDEXES) store.write(() => store.run(`CREATE INDEX IF NOT EXISTS ${index}`));
}
