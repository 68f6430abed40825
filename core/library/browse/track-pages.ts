/** A list of tracks is never sorted whole for one page: counting narrows it to a few, and only those are sorted. */
import type { Store } from '../store/store.ts';
import type { Page, Range, Track, TrackQuery } from '../types.ts';
import { inKeyOrder, tiesAround } from './key-order.ts';
import { albumsInOrder, inOrder, type Owner, columnOfParts, partOfTrack, tally } from './owners.ts';
import { windowOf } from './page.ts';
import { countOf, type Flags, idsOf, passingTracks } from './passing.ts';
import { sortTracks } from './track-order.ts';
import type { KeyedSort } from './track-sorts.ts';
import { tracksById } from './tracks.ts';

/** Up to this many tracks are simply sorted. */
const FEW_TRACKS = 500;

/** Tracks in no order that would make a stretch of a list, and how many of them come before the rows that are wanted. */
interface Stretch {
  ids: Iterable<number>;
  skip: number;
}

/** Of tracks that go by their albums or folders, those of the few that hold rows `start` to `end`. */
function withinOwners(
  store: Store,
  tracks: Int32Array,
  owner: Owner,
  order: Int32Array,
  start: number,
  end: number,
): Stretch {
  const sizes = tally(store, tracks, owner);
  const holds = new Uint8Array(sizes.length);
  let [before, through] = [0, 0];
  for (let at = 0; at < order.length && through < end; at++) {
    through += sizes[order[at]] ?? 0;
    if (through <= start) before = through;
    else holds[order[at]] = 1;
  }
  const [partOf, ownerOf] = [partOfTrack(store), columnOfParts(store, owner)];
  const ids: number[] = [];
  for (let at = 0; at < tracks.length; at++) if (holds[ownerOf[partOf[tracks[at]]]]) ids.push(tracks[at]);
  return { ids, skip: start - before };
}

/** Only the ties at the two ends of a page reach beyond it. */
function byKey(store: Store, sort: KeyedSort, descending: boolean, flags: Flags, start: number, end: number): Stretch {
  const ids = inKeyOrder(store, sort, descending, flags);
  const ofTies = ([from, to]: [number, number]): Stretch =>
    to - from <= FEW_TRACKS
      ? { ids: ids.subarray(from, to), skip: start - from }
      : withinOwners(store, ids.subarray(from, to), 'albumId', albumsInOrder(store), start - from, end - from);
  const first = tiesAround(store, sort, ids, start);
  const head = ofTies(first);
  if (first[1] >= end) return head;
  const last = tiesAround(store, sort, ids, end - 1);
  return { ids: [...head.ids, ...ids.subarray(first[1], last[0]), ...ofTies(last).ids], skip: head.skip };
}

function stretchOf(
  store: Store,
  { sort = 'artist', descending = false }: TrackQuery,
  flags: Flags,
  start: number,
  end: number,
): Stretch {
  if (sort !== 'album' && sort !== 'path') return byKey(store, sort, descending, flags, start, end);
  const [owner, order] =
    sort === 'album'
      ? (['albumId', inOrder(store, 'albums', 'titleSort, artistSort, year')] as const)
      : (['folderId', inOrder(store, 'folders', 'sort')] as const);
  return withinOwners(store, idsOf(flags), owner, descending ? order.toReversed() : order, start, end);
}

export function listTracks(store: Store, query: TrackQuery & Range): Page<Track> {
  const { offset, limit } = windowOf(query);
  return store.read(() => {
    const flags = passingTracks(store, query.filter);
    const total = countOf(flags);
    if (offset >= total) return { total, offset, items: [] };
    const { ids, skip } =
      total <= FEW_TRACKS
        ? { ids: idsOf(flags), skip: offset }
        : stretchOf(store, query, flags, offset, Math.min(total, offset + limit));
    return { total, offset, items: tracksById(store, [...sortTracks(store, ids, query).subarray(skip, skip + limit)]) };
  });
}
