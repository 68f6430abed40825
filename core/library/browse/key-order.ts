/** Tracks in the order of a sort's key alone, as its index has them. Those that tie are in no order. */
import { LIST, type Store } from '../store/store.ts';
import { flagsOf, partOfTrack } from './owners.ts';
import { countOf, type Flags } from './passing.ts';
import { type KeyedSort, keyOf } from './track-sorts.ts';

/** Most tracks have 0 for these, and their indexes leave those out. */
const COUNTS: KeyedSort[] = ['rating', 'plays'];

/** To find the place of more tracks than this takes as long as to read the whole order. */
const MOST_PLACED = 150;

const hasValue = (sort: KeyedSort): string => `${keyOf(sort)} ${COUNTS.includes(sort) ? '> 0' : 'IS NOT NULL'}`;
const restLeads = (sort: KeyedSort, descending: boolean): boolean => COUNTS.includes(sort) && !descending;

/** Takes out the tracks that have gone or are in these parts, and puts the latter in their places again. */
function mended(store: Store, sort: KeyedSort, old: Int32Array, parts: number[]): Int32Array | undefined {
  const key = keyOf(sort);
  const changed = store.column(
    `SELECT t.id FROM tracks t INDEXED BY tracksByPart WHERE partId IN ${LIST} AND ${hasValue(sort)} ORDER BY ${key}`,
    JSON.stringify(parts),
  );
  if (changed.length > MOST_PLACED) return undefined;
  const [partOf, touched] = [partOfTrack(store), flagsOf([0, ...parts])];
  const ids = new Int32Array(old.length + changed.length);
  let count = 0;
  for (let at = 0; at < old.length; at++) {
    const part = old[at] < partOf.length ? partOf[old[at]] : 0;
    if (part >= touched.length || !touched[part]) ids[count++] = old[at];
  }
  const follows = `SELECT ${key} > (SELECT ${key} FROM tracks t WHERE id = ?) FROM tracks t WHERE id = ?`;
  for (let left = changed.length, end = count; left > 0; left--) {
    const id = changed[left - 1];
    const place = firstPlace(0, end, (at) => store.value(follows, id, ids[at]) === 1);
    ids.copyWithin(place + left, place, end)[place + left - 1] = id;
    end = place;
  }
  return ids.subarray(0, count + changed.length);
}

/** Rising, and without the tracks that have no value. */
function withValues(store: Store, sort: KeyedSort): Int32Array {
  const read = (): Int32Array =>
    store.ints(`SELECT t.id FROM tracks t WHERE ${hasValue(sort)} ORDER BY ${keyOf(sort)}`);
  return COUNTS.includes(sort) || sort === 'played'
    ? store.cached(['by', sort], read)
    : store.arranged(`by ${sort}`, read, (old, { parts }) => mended(store, sort, old, parts));
}

export function inKeyOrder(store: Store, sort: KeyedSort, descending: boolean, flags: Flags): Int32Array {
  const valued = withValues(store, sort);
  const [ids, left] = [new Int32Array(countOf(flags)), flags.slice()];
  let count = 0;
  for (let at = 0; at < valued.length; at++) {
    const id = valued[at];
    if (left[id]) ids[count++] = id;
    left[id] = 0;
  }
  if (descending) ids.subarray(0, count).reverse();
  if (count === ids.length) return ids;
  const restAt = restLeads(sort, descending) ? 0 : count;
  if (restAt === 0) ids.copyWithin(ids.length - count, 0, count);
  for (let id = 0, next = restAt; id < left.length; id++) if (left[id]) ids[next++] = id;
  return ids;
}

/** How many of all `total` tracks have each value, in the same order. */
export function tieSizes(store: Store, sort: KeyedSort, descending: boolean, total: number): Int32Array {
  const key = keyOf(sort);
  const valued = store.ints(
    `SELECT count(*) AS id FROM tracks t WHERE ${hasValue(sort)} GROUP BY ${key} ORDER BY ${key}`,
  );
  const sizes = new Int32Array(valued.length + 1).fill(total - withValues(store, sort).length);
  sizes.set(descending ? valued.reverse() : valued, Number(restLeads(sort, descending)));
  return sizes;
}

/** The first place from `low` up to `high` that is past something, or else `high`. */
export function firstPlace(low: number, high: number, isPast: (at: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where the tracks that tie with the one at `place` start and end. */
export function tiesAround(store: Store, sort: KeyedSort, ids: Int32Array, place: number): [number, number] {
  const key = keyOf(sort);
  const value = store.value<unknown>(`SELECT ${key} FROM tracks t WHERE id = ?`, ids[place]);
  const ties = (at: number): boolean =>
    store.value(`SELECT ${key} IS ? FROM tracks t WHERE id = ?`, value, ids[at]) === 1;
  return [firstPlace(0, place, ties), firstPlace(place + 1, ids.length, (at) => !ties(at))];
}
