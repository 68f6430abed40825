import type { Store } from '../store/store.ts';
import type { IndexEntry, IndexRequest, TrackQuery } from '../types.ts';
import { albumConditions } from './album-conditions.ts';
import { firstPlace, inKeyOrder } from './key-order.ts';
import { type Listing, orderedNames, peopleListing } from './names.ts';
import { tally } from './owners.ts';
import { idsOf, passingTracks } from './passing.ts';
import { keyOf } from './track-sorts.ts';

const LISTINGS: Record<string, Listing> = {
  artists: 'artist',
  composers: 'composer',
  genres: 'genre',
  labels: 'label',
};
const ALBUM_TEXT_KEYS: Record<string, string | undefined> = { artist: 'a.artistSort', title: 'a.titleSort' };

/** How many rows start with each character, in the order of the list. */
type Initials = { initial: string; count: number }[];

const letterOf = (initial: string): string => (initial < 'a' ? '#' : initial <= 'z' ? initial.toUpperCase() : '…');

function trackInitials(store: Store, { filter, sort = 'artist', descending = false }: TrackQuery): Initials {
  if (sort === 'album') {
    const sizes = tally(store, idsOf(passingTracks(store, filter)), 'albumId');
    const sql = `SELECT substr(titleSort, 1, 1) AS initial, json_group_array(id) AS ids FROM albums GROUP BY 1 ORDER BY 1 ${descending ? 'DESC' : ''}`;
    return store
      .all<{ initial: string; ids: string }>(sql)
      .map(({ initial, ids }) => ({
        initial,
        count: (JSON.parse(ids) as number[]).reduce((sum, id) => sum + sizes[id], 0),
      }))
      .filter(({ count }) => count > 0);
  }
  if (sort !== 'artist' && sort !== 'title' && sort !== 'composer') return [];
  const ids = inKeyOrder(store, sort, descending, passingTracks(store, filter));
  const initialAt = (at: number): string | null =>
    store.value(`SELECT substr(${keyOf(sort)}, 1, 1) FROM tracks t WHERE id = ?`, ids[at]);
  const valued = firstPlace(0, ids.length, (at) => initialAt(at) === null);
  const initials: Initials = [];
  for (let start = 0; start < valued;) {
    const initial = initialAt(start)!;
    const end = firstPlace(start + 1, valued, (at) => letterOf(initialAt(at)!) !== letterOf(initial));
    initials.push({ initial, count: end - start });
    start = end;
  }
  return initials;
}

function initialsOf(store: Store, request: IndexRequest): Initials {
  if (request.list === 'tracks') return trackInitials(store, request.query);
  if (request.list !== 'albums') {
    const [listing, query] =
      request.list === 'people' ? peopleListing(request.query) : [LISTINGS[request.list], request.query];
    if ((query.sort ?? 'name') !== 'name') return [];
    return orderedNames(store, listing, query).map(({ sort }) => ({ initial: sort.charAt(0), count: 1 }));
  }
  const { filter, sort = 'artist', descending } = request.query;
  const key = ALBUM_TEXT_KEYS[sort];
  if (!key) return [];
  const where = albumConditions(store, filter);
  return store.all(
    `SELECT substr(text, 1, 1) AS initial, sum(count) AS count FROM (
       SELECT ${key} AS text, count(*) AS count FROM albums a WHERE ${where.sql} AND ${key} IS NOT NULL GROUP BY 1)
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
        const letter = letterOf(initial);
        if (entries.at(-1)?.letter !== letter) entries.push({ letter, offset });
        offset += count;
      }
      return entries;
    }),
  );
}
