import type { Store } from '../store/store.ts';
import type { IndexEntry, IndexRequest } from '../types.ts';
import { albumConditions, trackConditions } from './conditions.ts';
import { type Listing, orderedNames, peopleListing } from './names.ts';
import { TRACK_TEXT_KEYS } from './track-sorts.ts';
import { TRACK_JOINS } from './tracks.ts';

const LISTINGS: Record<string, Listing> = {
  artists: 'artist',
  composers: 'composer',
  genres: 'genre',
  labels: 'label',
};
const ALBUM_TEXT_KEYS: Record<string, string | undefined> = { artist: 'a.artistSort', title: 'a.titleSort' };

/** How many rows start with each character, in the order of the list. */
type Initials = { initial: string; count: number }[];

function initialsOf(store: Store, request: IndexRequest): Initials {
  if (request.list !== 'albums' && request.list !== 'tracks') {
    const [listing, query] =
      request.list === 'people' ? peopleListing(request.query) : [LISTINGS[request.list], request.query];
    if ((query.sort ?? 'name') !== 'name') return [];
    return orderedNames(store, listing, query).map(({ sort }) => ({ initial: sort.charAt(0), count: 1 }));
  }
  const { filter, sort = 'artist', descending } = request.query;
  const [key, where] =
    request.list === 'albums'
      ? [ALBUM_TEXT_KEYS[sort], albumConditions(store, filter)]
      : [TRACK_TEXT_KEYS[sort], trackConditions(store, filter)];
  if (!key) return [];
  const from = request.list === 'albums' ? 'albums a' : `tracks t ${sort === 'album' ? TRACK_JOINS : ''}`;
  return store.all(
    `SELECT substr(text, 1, 1) AS initial, sum(count) AS count FROM (
       SELECT ${key} AS text, count(*) AS count FROM ${from} WHERE ${where.sql} AND ${key} IS NOT NULL GROUP BY 1)
     GROUP BY 1 ORDER BY 1 ${descending ? 'DESC' : ''}`,
    where.values,
  );
}

/** Empty for a list that is not in the order of a text. */
export function letterIndex(store: Store, request: IndexRequest): IndexEntry[] {
  return store.read(() =>
    store.cached(['letters', request], () => {
      const entries: IndexEntry[] = [];
      let offset = 0;
      for (const { initial, count } of initialsOf(store, request)) {
        const letter = initial < 'a' ? '#' : initial <= 'z' ? initial.toUpperCase() : '…';
        if (entries.at(-1)?.letter !== letter) entries.push({ letter, offset });
        offset += count;
      }
      return entries;
    }),
  );
}
