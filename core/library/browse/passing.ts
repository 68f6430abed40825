/** The tracks that a filter lets through, as `trackConditions` would find them, but without visiting each in SQLite. */
import { matchExpression } from '../model/search-terms.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter } from '../types.ts';
import {
  type Conditions,
  CREDITED,
  daysAgo,
  factConditions,
  HAS_ALBUM_ARTIST,
  isNamed,
  type Named,
  namesOf,
  listenerConditions,
  WITH_WORDS,
} from './conditions.ts';
import { columnOfParts, idCount, partOfTrack } from './owners.ts';

/** 1 at the id of each track, and 0 elsewhere. */
export type Flags = Uint8Array;

const USED = 'tracks t INDEXED BY usedTracks WHERE (rating OR favourite OR plays OR lastPlayedAt IS NOT NULL)';
const NEVER_USED = '(SELECT 0 AS rating, 0 AS favourite, 0 AS plays, NULL AS lastPlayedAt) t';

const noTracks = (store: Store): Flags => new Uint8Array(idCount(store, 'tracks'));

export function mark(flags: Flags, ids: Int32Array, flag = 1): Flags {
  for (let at = 0; at < ids.length; at++) flags[ids[at]] = flag;
  return flags;
}

function ofRuns(store: Store, from: string, ...values: unknown[]): Flags {
  const flags = noTracks(store);
  const [firsts, sizes] = store.intColumns(['first', 'size'], from, ...values);
  for (let at = 0; at < firsts.length; at++) flags.fill(1, firsts[at], firsts[at] + sizes[at]);
  return flags;
}

function ofParts(store: Store, parts: Uint8Array): Flags {
  const [partOf, flags] = [partOfTrack(store), noTracks(store)];
  for (let id = 0; id < flags.length; id++) flags[id] = parts[partOf[id]];
  return flags;
}

function allTracks(store: Store): Flags {
  return store.arranged('allTracks', () => ofParts(store, new Uint8Array(idCount(store, 'parts')).fill(1, 1)));
}

/** All the tracks that were never rated or played give one answer, so only the others are asked. */
function byUse(store: Store, { sql, values }: Conditions): Flags {
  return store.value(`SELECT ${sql} FROM ${NEVER_USED}`, values)
    ? mark(allTracks(store).slice(), store.ints(`SELECT id FROM ${USED} AND (${sql}) IS NOT TRUE`, values), 0)
    : mark(noTracks(store), store.ints(`SELECT id FROM ${USED} AND ${sql}`, values));
}

/** A credit that covers its whole part settles it for every track there. */
function byName(store: Store, named: Named): Flags {
  const keys = JSON.stringify(named.keys);
  const ownAlbum = `AND (SELECT ${HAS_ALBUM_ARTIST} FROM parts p JOIN albums a ON a.id = p.albumId WHERE p.id = c.partId)`;
  const [parts, credited] = store.intColumns(
    ['partId', 'trackCount'],
    `${CREDITED} ${named.asAlbumArtist ? ownAlbum : ''}`,
    [JSON.stringify(named.roles), keys, ...(named.asAlbumArtist ? [keys] : [])],
  );
  const sizes = columnOfParts(store, 'trackCount');
  const isWhole = (part: number, at: number): boolean => credited[at] === sizes[part];
  const [own, shared] = [isNamed(named), `[${parts.filter((part, at) => !isWhole(part, at)).join()}]`];
  return mark(
    ofParts(store, mark(new Uint8Array(sizes.length), parts.filter(isWhole))),
    store.ints(`SELECT id FROM tracks t WHERE t.partId IN ${LIST} AND ${own.sql}`, shared, own.values),
  );
}

function both(flags: Flags, others: Flags): Flags {
  for (let id = 0; id < flags.length; id++) flags[id] &= others[id];
  return flags;
}

/** Undefined for a filter that asks nothing. The answer is shared, so it must not be changed. */
export function narrowedBy(store: Store, filter: Filter = {}): Flags | undefined {
  return store.cached(['passing', filter], () => {
    const [facts, use] = [factConditions(filter), listenerConditions(filter)];
    const lookUps: [sql: string, value: unknown][] = [
      [WITH_WORDS, matchExpression(filter.words ?? '')],
      ['SELECT id FROM tracks WHERE folderId = ?', filter.folderId],
      ['SELECT id FROM tracks WHERE addedAt >= ?', daysAgo(filter.addedWithinDays)],
    ];
    const sets = [
      ...(facts.isEmpty ? [] : [ofRuns(store, `runs t WHERE ${facts.sql}`, facts.values)]),
      ...(use.isEmpty ? [] : [byUse(store, use)]),
      ...namesOf(store, filter).map((named) => byName(store, named)),
      ...lookUps.flatMap(([sql, value]) =>
        value === undefined ? [] : [mark(noTracks(store), store.ints(sql, value))],
      ),
    ];
    return sets.length > 0 ? sets.reduce(both) : undefined;
  });
}

export function passingTracks(store: Store, filter: Filter | undefined): Flags {
  return narrowedBy(store, filter) ?? allTracks(store);
}

export function countOf(flags: Flags): number {
  let count = 0;
  for (let id = 0; id < flags.length; id++) count += flags[id];
  return count;
}

export function idsOf(flags: Flags): Int32Array {
  const ids = new Int32Array(countOf(flags));
  for (let id = 0, next = 0; id < flags.length; id++) if (flags[id]) ids[next++] = id;
  return ids;
}

/** In their order. `filter` on a typed array is ten times slower. */
export function flaggedAmong(ids: Int32Array, flags: Flags): Int32Array {
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let at = 0; at < ids.length; at++) if (flags[ids[at]]) kept[count++] = ids[at];
  return kept.subarray(0, count);
}
