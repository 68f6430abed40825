/** The lists of tracks. A large library's is never sorted whole for one page: indexes and counts find the page. */
import { hasLargeIndexes, TRACK_SORT_KEYS } from '../store/large-indexes.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Page, Range, Track, TrackQuery, TrackSort } from '../types.ts';
import { trackConditions } from './conditions.ts';
import { pageOf, windowOf } from './page.ts';
import { BY_ALBUM, BY_PATH, IN_ALBUM_ORDER, TRACK_JOINS, tracksById } from './tracks.ts';

/** Up to this many tracks with one value are simply sorted. */
const FEW_TIES = 3000;

type KeyedSort = keyof typeof TRACK_SORT_KEYS;
type Value = string | number | null;
/** The ids of albums or folders in order, and how many of the tracks in question each has. */
type Tally = [ids: number[], countOf: (id: number, at: number) => number];

const keyOf = (sort: KeyedSort): string => TRACK_SORT_KEYS[sort].replace(/\b(quality|rate)\b|^(?=\w)/g, 't.$1');

/** What a text order goes by, for its index of letters. */
export const TRACK_TEXT_KEYS: Partial<Record<TrackSort, string>> = {
  artist: 't.artistSort',
  title: 't.titleSort',
  composer: 't.composerSort',
  album: 'a.titleSort',
};

function orderOf(sort: TrackSort, descending: boolean): string {
  const direction = descending ? 'DESC' : '';
  if (sort === 'path')
    return descending ? 'f.sort DESC, f.id DESC, t.fileSort DESC, t.track DESC, t.id' : `${BY_PATH}, t.id`;
  if (sort === 'album') return `a.titleSort ${direction}, a.id ${direction}, ${IN_ALBUM_ORDER}, t.id`;
  return `${keyOf(sort)} ${direction} NULLS LAST, ${BY_ALBUM}, t.id`;
}

export function trackIds(store: Store, { filter, sort = 'artist', descending = false }: TrackQuery): number[] {
  return store.cached(['tracks', filter, sort, descending], () => {
    const where = trackConditions(store, filter);
    return store.ids(
      `SELECT t.id FROM tracks t ${TRACK_JOINS} WHERE ${where.sql} ORDER BY ${orderOf(sort, descending)}`,
      where.values,
    );
  });
}

/** The albums or folders that hold rows `skip` to `skip + count` of a list, and how many rows of the first to pass. */
function holders([ids, countOf]: Tally, skip: number, count: number): [list: string, skip: number] {
  const found: number[] = [];
  let [before, through] = [0, 0];
  for (let at = 0; at < ids.length && through < skip + count; at++) {
    const size = countOf(ids[at], at);
    through += size;
    if (through <= skip) before = through;
    else if (size > 0) found.push(ids[at]);
  }
  return [JSON.stringify(found), skip - before];
}

function pairs(store: Store, sql: string, ...values: unknown[]): [number[], number[]] {
  return JSON.parse(
    store.value<string>(`SELECT json_array(json_group_array(id), json_group_array(size)) FROM (${sql})`, ...values),
  );
}

/** How many tracks each album has among some parts, by the album's id. */
function albumSizes(store: Store, parts: string, ...values: unknown[]): Int32Array {
  const sizes = new Int32Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM albums'));
  const [ids, counts] = pairs(store, parts, ...values);
  for (let at = 0; at < ids.length; at++) sizes[ids[at]] += counts[at];
  return sizes;
}

const wholeAlbumSizes = (store: Store): Int32Array =>
  store.cached('albumSizes', () => albumSizes(store, 'SELECT albumId AS id, trackCount AS size FROM parts'));

function albumsInOrder(store: Store, order: string): number[] {
  return store.cached(['albumOrder', order], () => store.ids(`SELECT id FROM albums ORDER BY ${order}`));
}

/** Where most tracks have the value, as with "not rated", it is quicker to count those that have not. */
function tallyOf(store: Store, key: string, value: Value, isCommon: boolean): Tally {
  const sizesWhere = (condition: string): Int32Array =>
    albumSizes(
      store,
      `SELECT p.albumId AS id, size FROM (SELECT partId, count(*) AS size FROM tracks t WHERE ${condition} GROUP BY ${key}, partId)
       CROSS JOIN parts p ON p.id = partId`,
      { value },
    );
  const order = albumsInOrder(store, 'artistSort, year, titleSort, id');
  const rest = value === null ? [`${key} > -1e999`] : [`${key} < @value`, `${key} > @value`, `${key} IS NULL`];
  const [first, ...less] = isCommon
    ? [wholeAlbumSizes(store), ...rest.map(sizesWhere)]
    : [sizesWhere(`${key} IS @value`)];
  return [order, (id) => less.reduce((size, sizes) => size - sizes[id], first[id])];
}

function keyedPage(
  store: Store,
  sort: KeyedSort,
  descending: boolean,
  offset: number,
  limit: number,
  total: number,
): number[] {
  const key = keyOf(sort);
  const countOf = (condition: string, value: Value): number =>
    store.value(`SELECT count(*) FROM tracks t WHERE ${condition}`, { value });
  const order = `${key} ${descending ? 'DESC' : ''} NULLS LAST`;
  const values = store.column<Value>(`SELECT ${key} FROM tracks t ORDER BY ${order} LIMIT ? OFFSET ?`, limit, offset);
  const runs = Map.groupBy(values, (value) =>
    sort === 'genre' ? String(value).replace(/[A-Z]+/g, (text) => text.toLowerCase()) + typeof value : value,
  );
  return [...runs.values()].flatMap(([value, ...more], index) => {
    const count = more.length + 1;
    const isWhole = index > 0 && index < runs.size - 1;
    const ties = isWhole ? count : countOf(`${key} IS @value`, value);
    const before = (): number =>
      value === null ? total - ties : countOf(`${key} ${descending ? '>' : '<'} @value`, value);
    const skip = index > 0 ? 0 : runs.size > 1 ? ties - count : offset - before();
    const tail = `ORDER BY ${BY_ALBUM}, t.id LIMIT ? OFFSET ?`;
    if (ties <= FEW_TIES)
      return store.column(`SELECT t.id FROM tracks t ${TRACK_JOINS} WHERE ${key} IS ? ${tail}`, value, count, skip);
    const tally = store.cached(['tally', sort, value], () => tallyOf(store, key, value, ties > total / 2));
    const [albums, passed] = holders(tally, skip, count);
    return store.column(
      `SELECT t.id FROM ${OF_ALBUMS} WHERE a.id IN ${LIST} AND ${key} IS ? ${tail}`,
      albums,
      value,
      count,
      passed,
    );
  });
}

const OF_ALBUMS = 'albums a CROSS JOIN parts p ON p.albumId = a.id CROSS JOIN tracks t ON t.partId = p.id';

function largePage(
  store: Store,
  { sort = 'artist', descending = false }: TrackQuery,
  offset: number,
  limit: number,
  total: number,
): number[] {
  const direction = descending ? 'DESC' : '';
  const tail = `ORDER BY ${orderOf(sort, descending)} LIMIT ? OFFSET ?`;
  if (sort === 'album') {
    const sizes = wholeAlbumSizes(store);
    const [albums, skip] = holders(
      [albumsInOrder(store, `titleSort ${direction}, id ${direction}`), (id) => sizes[id]],
      offset,
      limit,
    );
    return store.column(`SELECT t.id FROM ${OF_ALBUMS} WHERE a.id IN ${LIST} ${tail}`, albums, limit, skip);
  }
  if (sort !== 'path') return keyedPage(store, sort, descending, offset, limit, total);
  const tally = store.cached(['folderOrder', descending], (): Tally => {
    const sizes = new Int32Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM folders'));
    const [ids, counts] = pairs(store, 'SELECT folderId AS id, trackCount AS size FROM parts');
    for (let at = 0; at < ids.length; at++) sizes[ids[at]] += counts[at];
    return [store.ids(`SELECT id FROM folders ORDER BY sort ${direction}, id ${direction}`), (id) => sizes[id]];
  });
  const [folders, skip] = holders(tally, offset, limit);
  return store.column(
    `SELECT t.id FROM folders f CROSS JOIN tracks t ON t.folderId = f.id WHERE f.id IN ${LIST} ${tail}`,
    folders,
    limit,
    skip,
  );
}

export function listTracks(store: Store, query: TrackQuery & Range): Page<Track> {
  return store.read(() => {
    if (!hasLargeIndexes(store) || !trackConditions(store, query.filter).isEmpty)
      return pageOf(trackIds(store, query), query, (ids) => tracksById(store, ids));
    const { offset, limit } = windowOf(query);
    const total = store.cached('trackCount', () => store.value('SELECT count(*) FROM tracks'));
    return { total, offset, items: tracksById(store, largePage(store, query, offset, limit, total)) };
  });
}
