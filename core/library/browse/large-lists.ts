/** A large library's tracks are never sorted whole for one page: indexes and counts find it. The order is that of `orderOf`. */
import { LIST, type Store } from '../store/store.ts';
import type { TrackQuery } from '../types.ts';
import type { Conditions } from './conditions.ts';
import { type KeyedSort, keyOf, orderOf } from './track-sorts.ts';
import { BY_ALBUM, IN_ALBUM_ORDER, TRACK_JOINS } from './tracks.ts';

/** Up to this many tracks with one value are simply sorted. */
const FEW_TIES = 3000;
/** A filtered list is sorted whole, once, when it is scrolled further than this. */
const EARLY_ROWS = 2000;
const OF_ALBUMS = 'albums a CROSS JOIN parts p ON p.albumId = a.id CROSS JOIN tracks t ON t.partId = p.id';

type Value = string | number | null;
/** The ids of albums or folders in order, and how many of the tracks in question each has. */
type Tally = [ids: number[], countOf: (id: number) => number];

/** The albums or folders that hold rows `skip` to `skip + count` of a list, and how many rows of the first to pass. */
function holders([ids, countOf]: Tally, skip: number, count: number): [list: string, skip: number] {
  const found: number[] = [];
  let [before, through] = [0, 0];
  for (let at = 0; at < ids.length && through < skip + count; at++) {
    const size = countOf(ids[at]) || 0;
    through += size;
    if (through <= skip) before = through;
    else if (size > 0) found.push(ids[at]);
  }
  return [JSON.stringify(found), skip - before];
}

function sizesOf(store: Store, owner: 'albumId' | 'folderId'): Float64Array {
  return store.arranged(`sizes ${owner}`, () => store.totals(`SELECT ${owner} AS id, trackCount AS value FROM parts`));
}

function inOrder(store: Store, table: string, columns: string[], descending = false): number[] {
  const order = [...columns, 'id'].map((column) => `${column} ${descending ? 'DESC' : ''}`).join();
  return store.arranged(`${table} ${order}`, () => store.ids(`SELECT id FROM ${table} ORDER BY ${order}`));
}

/** Where most tracks have the value, as with "not rated", it is quicker to count those that have not. */
function tallyOf(store: Store, key: string, value: Value, isCommon: boolean): Tally {
  const sizesWhere = (condition: string): Float64Array =>
    store.totals(
      `SELECT p.albumId AS id, size AS value FROM (
         SELECT partId, count(*) AS size FROM tracks t WHERE ${condition} GROUP BY ${isCommon ? `${key}, ` : ''}partId)
       CROSS JOIN parts p ON p.id = partId`,
      { value },
    );
  const rest = value === null ? [`${key} > -1e999`] : [`${key} < @value`, `${key} > @value`, `${key} IS NULL`];
  const [first, ...less] = isCommon
    ? [sizesOf(store, 'albumId'), ...rest.map(sizesWhere)]
    : [sizesWhere(`${key} IS @value`)];
  return [
    inOrder(store, 'albums', ['artistSort', 'year', 'titleSort']),
    (id) => less.reduce((size, sizes) => size - (sizes[id] ?? 0), first[id]),
  ];
}

/** Genres are compared as SQLite's NOCASE does. */
function likeness(value: Value): Value {
  return typeof value === 'string' ? value.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()) : value;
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
  const runs = [...Map.groupBy(values, likeness).values()];
  return runs.flatMap(([value, ...more], index) => {
    const count = more.length + 1;
    const ties = index > 0 && index < runs.length - 1 ? count : countOf(`${key} IS @value`, value);
    const before = (): number =>
      value === null ? total - ties : countOf(`${key} ${descending ? '>' : '<'} @value`, value);
    const skip = index > 0 ? 0 : runs.length > 1 ? ties - count : offset - before();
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

/** Any page of all `total` tracks. */
export function largePage(
  store: Store,
  { sort = 'artist', descending = false }: TrackQuery,
  offset: number,
  limit: number,
  total: number,
): number[] {
  if (sort !== 'path' && sort !== 'album') return keyedPage(store, sort, descending, offset, limit, total);
  const [sizes, order, from] =
    sort === 'album'
      ? [
          sizesOf(store, 'albumId'),
          inOrder(store, 'albums', ['titleSort', 'artistSort', 'year'], descending),
          `${OF_ALBUMS} WHERE a.id`,
        ]
      : [
          sizesOf(store, 'folderId'),
          inOrder(store, 'folders', ['sort'], descending),
          'folders f CROSS JOIN tracks t ON t.folderId = f.id WHERE f.id',
        ];
  const [owners, skip] = holders([order, (id) => sizes[id]], offset, limit);
  return store.column(
    `SELECT t.id FROM ${from} IN ${LIST} ORDER BY ${orderOf(sort, descending)} LIMIT ? OFFSET ?`,
    owners,
    limit,
    skip,
  );
}

/** A page near the start of a filtered list. The index is followed in order, and only ties are sorted. */
export function earlyPage(
  store: Store,
  { sort = 'artist', descending = false }: TrackQuery,
  where: Conditions,
  offset: number,
  limit: number,
): number[] | undefined {
  if (offset > EARLY_ROWS) return undefined;
  const from =
    sort === 'album'
      ? 'albums a INDEXED BY albumsByTitle CROSS JOIN parts p ON p.albumId = a.id CROSS JOIN tracks t INDEXED BY tracksByPart ON t.partId = p.id'
      : sort === 'path'
        ? 'folders f INDEXED BY foldersInOrder CROSS JOIN tracks t INDEXED BY tracksByFolder ON t.folderId = f.id'
        : `tracks t INDEXED BY tracksBy_${sort} CROSS JOIN parts p ON p.id = t.partId CROSS JOIN albums a ON a.id = p.albumId`;
  return store.column(
    `SELECT t.id FROM ${from} WHERE ${where.sql} ORDER BY ${orderOf(sort, descending)} LIMIT ? OFFSET ?`,
    where.values,
    limit,
    offset,
  );
}

/** An album of one part is a stretch of an index. Only the others have to be sorted. */
function forEachByAlbum(store: Store, visit: (id: number) => void): void {
  const byPart = store.ids(
    'SELECT id FROM tracks ORDER BY partId, disc, coalesce(sideOrder, number), fileSort, track, id',
  );
  const partSizes = store.totals('SELECT id, trackCount AS value FROM parts');
  const partEnds = partSizes.slice();
  for (let id = 1; id < partEnds.length; id++) partEnds[id] += partEnds[id - 1];
  const onlyPart = store.totals('SELECT albumId AS id, iif(count(*) = 1, id, 0) AS value FROM parts GROUP BY albumId');
  const albums = inOrder(store, 'albums', ['artistSort', 'year', 'titleSort']);
  const others = store.ids(
    `SELECT t.id FROM json_each(?) j CROSS JOIN parts p ON p.albumId = j.value CROSS JOIN tracks t ON t.partId = p.id
     ORDER BY j.key, ${IN_ALBUM_ORDER}, t.id`,
    JSON.stringify(albums.filter((id) => !onlyPart[id])),
  );
  const albumSizes = sizesOf(store, 'albumId');
  let next = 0;
  for (const album of albums) {
    const part = onlyPart[album];
    if (part) for (let at = partEnds[part] - partSizes[part]; at < partEnds[part]; at++) visit(byPart[at]);
    else for (let left = albumSizes[album]; left > 0; left--) visit(others[next++]);
  }
}

/** All the tracks: they are taken in the albums' order, and dealt to their places by the key's index. */
export function everyTrack(store: Store, sort: KeyedSort, descending: boolean): number[] {
  const key = keyOf(sort);
  const order = `ORDER BY ${key} ${descending ? 'DESC' : ''} NULLS LAST`;
  const ids = store.ids(`SELECT t.id FROM tracks t ${order}`);
  const sizes = store.ids(`SELECT count(*) AS id FROM tracks t GROUP BY ${key} ${order}`);
  const runOf = new Int32Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM tracks'));
  const nextPlace = new Int32Array(sizes.length);
  for (let [run, at] = [0, 0]; run < sizes.length; run++) {
    nextPlace[run] = at;
    for (const end = at + sizes[run]; at < end; at++) runOf[ids[at]] = run;
  }
  forEachByAlbum(store, (id) => (ids[nextPlace[runOf[id]]++] = id));
  return ids;
}
