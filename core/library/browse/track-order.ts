/** A whole list of tracks, in the order of `orderOf`. */
import { release } from '../../memory.ts';
import type { Store } from '../store/store.ts';
import type { TrackQuery } from '../types.ts';
import { inKeyOrder, tieSizes } from './key-order.ts';
import { albumsInOrder, idCount } from './owners.ts';
import { countOf, flaggedAmong, type Flags, idsOf, passingTracks } from './passing.ts';
import { type KeyedSort, orderOf } from './track-sorts.ts';
import { IN_ALBUM_ORDER, TRACK_JOINS } from './tracks.ts';

/** Sorting a track costs as much as passing over this many in an index. */
const SORTING_COST = 10;

/** Led by these tables, SQLite sorts a folder or an album at a time, and not the whole library in memory. */
const IN_GROUPS = {
  path: 'folders f CROSS JOIN tracks t ON t.folderId = f.id',
  album: 'albums a CROSS JOIN parts p ON p.albumId = a.id CROSS JOIN tracks t ON t.partId = p.id',
};

export function sortTracks(
  store: Store,
  ids: Iterable<number>,
  { sort = 'artist', descending = false }: TrackQuery,
): Int32Array {
  return store.ints(
    `SELECT t.id FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value ${TRACK_JOINS} ORDER BY ${orderOf(sort, descending)}`,
    JSON.stringify([...ids]),
  );
}

/** An album of one part is a stretch of an index. Only the others have to be sorted. */
function forEachByAlbum(store: Store, visit: (id: number) => void): void {
  const byPart = store.ints(
    'SELECT id FROM tracks ORDER BY partId, disc, coalesce(sideOrder, number), fileSort, track, id',
  );
  const [parts, albumOf, sizes] = store.intColumns(
    ['id', 'albumId', 'trackCount'],
    '(SELECT id, albumId, trackCount FROM parts ORDER BY id)',
  );
  const albumIds = idCount(store, 'albums');
  const [partCounts, albumSizes, starts] = [0, 1, 2].map(() => new Int32Array(albumIds));
  for (let at = 0, start = 0; at < parts.length; start += sizes[at++]) {
    partCounts[albumOf[at]]++;
    albumSizes[albumOf[at]] += sizes[at];
    starts[albumOf[at]] = start;
  }
  const albums = albumsInOrder(store);
  const others = store.ints(
    `SELECT t.id FROM json_each(?) j CROSS JOIN parts p ON p.albumId = j.value CROSS JOIN tracks t ON t.partId = p.id
     ORDER BY j.key, ${IN_ALBUM_ORDER}, t.id`,
    `[${albums.filter((id) => partCounts[id] > 1).join()}]`,
  );
  let next = 0;
  for (const album of albums)
    for (let at = 0; at < albumSizes[album]; at++)
      visit(partCounts[album] > 1 ? others[next++] : byPart[starts[album] + at]);
  release(byPart, others);
}

/** All the tracks: they are taken in the albums' order, and dealt to the places of those that they tie with. */
function everyTrack(store: Store, sort: KeyedSort, descending: boolean, all: Flags): Int32Array {
  const ids = inKeyOrder(store, sort, descending, all);
  const nextPlace = tieSizes(store, sort, descending, ids.length);
  const tieOf = new Int32Array(all.length);
  for (let tie = 0, at = 0; tie < nextPlace.length; tie++) {
    const end = at + nextPlace[tie];
    for (nextPlace[tie] = at; at < end; at++) tieOf[ids[at]] = tie;
  }
  forEachByAlbum(store, (id) => (ids[nextPlace[tieOf[id]]++] = id));
  release(tieOf);
  return ids;
}

/** The answer is shared, so it must not be changed. */
export function orderedTracks(store: Store, { filter, sort = 'artist', descending = false }: TrackQuery): Int32Array {
  return store.read(() =>
    store.cached(['tracks', filter, sort, descending], () => {
      const [flags, all] = [passingTracks(store, filter), passingTracks(store, {})];
      if (countOf(flags) * SORTING_COST <= countOf(all)) return sortTracks(store, idsOf(flags), { sort, descending });
      const ids =
        sort === 'path' || sort === 'album'
          ? store.ints(`SELECT t.id FROM ${IN_GROUPS[sort]} ORDER BY ${orderOf(sort, descending)}`)
          : everyTrack(store, sort, descending, all);
      return flags === all ? ids : flaggedAmong(ids, flags);
    }),
  );
}

export function trackIds(store: Store, query: TrackQuery): number[] {
  return Array.from(orderedTracks(store, query));
}
