/** The lists of tracks, whole or a page at a time. */
import { hasLargeIndexes } from '../store/large-indexes.ts';
import type { Store } from '../store/store.ts';
import type { Page, Range, Track, TrackQuery, TrackSort } from '../types.ts';
import { trackConditions } from './conditions.ts';
import { earlyPage, everyTrack, largePage } from './large-lists.ts';
import { pageOf, windowOf } from './page.ts';
import { orderOf } from './track-sorts.ts';
import { TRACK_JOINS, tracksById } from './tracks.ts';

/** Up to this many tracks are simply sorted. */
const FEW_TRACKS = 15_000;

/** Led by these tables, SQLite sorts a folder or an album at a time, and not the whole library in memory. */
const IN_GROUPS: Partial<Record<TrackSort, string>> = {
  path: 'folders f CROSS JOIN tracks t ON t.folderId = f.id',
  album: 'albums a CROSS JOIN parts p ON p.albumId = a.id CROSS JOIN tracks t ON t.partId = p.id',
};

export function trackIds(store: Store, { filter, sort = 'artist', descending = false }: TrackQuery): number[] {
  return store.cached(['tracks', filter, sort, descending], () => {
    const where = trackConditions(store, filter);
    if (where.isEmpty && sort !== 'path' && sort !== 'album' && hasLargeIndexes(store))
      return everyTrack(store, sort, descending);
    return store.ids(
      `SELECT t.id FROM ${(where.isEmpty && IN_GROUPS[sort]) || `tracks t ${TRACK_JOINS}`}
       WHERE ${where.sql} ORDER BY ${orderOf(sort, descending)}`,
      where.values,
    );
  });
}

function pageByIndexes(store: Store, query: TrackQuery & Range): Page<Track> | undefined {
  const { offset, limit } = windowOf(query);
  const where = trackConditions(store, query.filter);
  const all = store.cached('trackCount', () => store.value('SELECT count(*) FROM tracks'));
  const total = where.isEmpty
    ? all
    : store.cached(['count', query.filter], () =>
        store.value(`SELECT count(*) FROM tracks t WHERE ${where.sql}`, where.values),
      );
  if (total <= FEW_TRACKS) return undefined;
  const ids =
    total === all ? largePage(store, query, offset, limit, total) : earlyPage(store, query, where, offset, limit);
  return ids && { total, offset, items: tracksById(store, ids) };
}

export function listTracks(store: Store, query: TrackQuery & Range): Page<Track> {
  return store.read(
    () =>
      (hasLargeIndexes(store) && pageByIndexes(store, query)) ||
      pageOf(trackIds(store, query), query, (ids) => tracksById(store, ids)),
  );
}
