/** The lists of people, genres and labels. Each is known by the key of its main spelling. */
import { OnebitError } from '../../errors.ts';
import { kindOf, type ListedRole, type NameKind, rolesOf } from '../model/credits.ts';
import { nameKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Name, NameQuery, Page, PeopleQuery, Person, Range, Role } from '../types.ts';
import { Conditions } from './conditions.ts';
import { columnOfParts } from './owners.ts';
import { pageOf } from './page.ts';

/** A role, or people in any role. */
export type Listing = ListedRole | 'person';

const MOST_COVERS = 20;
const CREDITS_OF_NAME = `names n CROSS JOIN credits c ON c.role IN ${LIST} AND c.key = n.key`;
export const WITH_ALBUMS = `${CREDITS_OF_NAME} CROSS JOIN parts p ON p.id = c.partId CROSS JOIN albums a ON a.id = p.albumId`;
export const IS_ALBUM_ARTIST = 'instr(a.artistKeys, char(10) || c.key || char(10)) > 0';

export function scopeOf(listing: Listing): { kind: NameKind; roles: string } {
  const roles = JSON.stringify(listing === 'person' ? rolesOf(listing) : [listing]);
  return { kind: listing === 'person' ? listing : kindOf(listing), roles };
}

/** As JSON. Most libraries credit people in few roles, and each costs a look-up for every name. */
export function rolesInUse(store: Store): string {
  const sql =
    'SELECT json_group_array(value) FROM json_each(?) WHERE EXISTS (SELECT 1 FROM credits WHERE role = value)';
  return store.arranged('rolesInUse', () => store.value<string>(sql, scopeOf('person').roles));
}

export function mainKey(store: Store, kind: NameKind, name: string): string | undefined {
  return store.value('SELECT main FROM names WHERE kind = ? AND key = ?', kind, nameKey(name));
}

/** Counts the albums that a list of parts is of. */
function albumCounter(store: Store): (partIds: number[]) => number {
  const albumOf = columnOfParts(store, 'albumId');
  return (partIds) => new Set(partIds.map((id) => albumOf[id])).size;
}

export function nameByKey(store: Store, listing: Listing, main: string): Name | undefined {
  const { kind, roles } = scopeOf(listing);
  const ofName = 'WHERE n.kind = ? AND n.main = ?';
  // Someone who has two roles on a track has it once.
  const { parts, trackCount } = store.get<{ parts: string; trackCount: number }>(
    `SELECT json_group_array(partId) AS parts, total(tracks) AS trackCount FROM (
       SELECT partId, ${listing === 'person' ? 'max(trackCount)' : 'trackCount'} AS tracks FROM ${CREDITS_OF_NAME} ${ofName}
       ${listing === 'person' ? 'GROUP BY partId, c.key' : ''})`,
    [roles, kind, main],
  )!;
  if (trackCount === 0) return undefined;
  // The name's own fullest album, with a cover, among its first few.
  const coverId = store.value<string | undefined>(
    `SELECT coverId FROM (SELECT a.coverId, (${IS_ALBUM_ARTIST}) * 1e6 + c.trackCount AS merit FROM ${WITH_ALBUMS} ${ofName} LIMIT ${MOST_COVERS})
     WHERE coverId IS NOT NULL ORDER BY merit DESC`,
    [roles, kind, main],
  );
  const name = store.value<string>('SELECT name FROM names WHERE kind = ? AND key = ?', kind, main);
  return { name, albumCount: albumCounter(store)(JSON.parse(parts)), trackCount, coverId: coverId ?? null };
}

export function requireName(store: Store, listing: Listing, name: string): Name {
  const main = mainKey(store, scopeOf(listing).kind, name);
  const found = main === undefined ? undefined : nameByKey(store, listing, main);
  if (!found) throw new OnebitError('missing', `The library has no ${listing} called ${name}`);
  return found;
}

export function personRoles(store: Store, main: string): Role[] {
  const spellings = "SELECT key FROM names WHERE kind = 'person' AND main = ?";
  const sql = `SELECT value FROM json_each(?) WHERE EXISTS (SELECT 1 FROM credits WHERE role = value AND key IN (${spellings}))`;
  return store.column<Role>(sql, rolesInUse(store), main);
}

function albumArtistKeys(store: Store): Set<string> {
  return store.arranged(
    'albumArtists',
    () => new Set(store.value<string | null>("SELECT group_concat(artistKeys, '') FROM albums")?.split('\n')),
  );
}

/** For each spelling that has the role, its number of albums or tracks. */
function sizesOf(store: Store, listing: Listing, unit: 'albums' | 'tracks'): Map<string, number> {
  function fill(table: Map<string, number>, only?: string[]): Map<string, number> {
    const [keys, sizes] = store.lists<[string[], (number | number[])[]]>(
      ['key', unit === 'albums' ? 'json(size)' : 'size'],
      `(SELECT key, ${unit === 'albums' ? 'json_group_array(partId)' : 'sum(trackCount)'} AS size FROM credits
        WHERE role ${listing === 'person' ? `IN ${LIST}` : '= ?'} ${only ? `AND key IN ${LIST}` : ''} GROUP BY key)`,
      listing === 'person' ? rolesInUse(store) : listing,
      only ? [JSON.stringify(only)] : [],
    );
    const countAlbums = unit === 'albums' ? albumCounter(store) : () => 0;
    for (const [at, size] of sizes.entries()) table.set(keys[at], typeof size === 'number' ? size : countAlbums(size));
    return table;
  }
  return store.arranged(
    `${unit} of ${listing}`,
    () => fill(new Map()),
    (old, { parts, names }) => {
      const credited = store.column<string>(`SELECT key FROM credits WHERE partId IN ${LIST}`, JSON.stringify(parts));
      const table = new Map(old);
      for (const key of names) table.delete(key);
      return fill(table, [...names, ...credited]);
    },
  );
}

export function orderedNames(store: Store, listing: Listing, query: NameQuery): { main: string; sort: string }[] {
  const { words, sort = 'name', descending = false, albumArtistsOnly = false } = query;
  return store.cached(['names', listing, words, sort, descending, albumArtistsOnly], () => {
    const sizes = sizesOf(store, listing, sort === 'albums' ? sort : 'tracks');
    const own = albumArtistsOnly && listing === 'artist' ? albumArtistKeys(store) : undefined;
    const names = new Map<string, { main: string; sort: string; count: number }>();
    const where = new Conditions().add('kind = ?', scopeOf(listing).kind).addWords(words, 'words', 'name');
    const [keys, mains, orders] = store.lists<string[][]>(
      ['key', 'main', 'sort'],
      `names WHERE ${where.sql}`,
      where.values,
    );
    for (const [at, key] of keys.entries()) {
      const [main, order] = [mains[at], orders[at]];
      const count = sizes.get(key);
      if (count && (own?.has(key) ?? true))
        names.set(main, { main, sort: order, count: sort === 'name' ? 0 : count + (names.get(main)?.count ?? 0) });
    }
    const direction = descending ? -1 : 1;
    return [...names.values()].sort(
      (a, b) => (a.count - b.count) * direction || (a.sort < b.sort ? -1 : 1) * (sort === 'name' ? direction : 1),
    );
  });
}

export function listNames(store: Store, listing: ListedRole, query: NameQuery & Range): Page<Name> {
  return store.read(() =>
    pageOf(orderedNames(store, listing, query), query, (names) =>
      names.map(({ main }) => nameByKey(store, listing, main)!),
    ),
  );
}

export function peopleListing({ role, ...query }: PeopleQuery): [Listing, NameQuery] {
  return role === 'albumArtist' ? ['artist', { ...query, albumArtistsOnly: true }] : [role ?? 'person', query];
}

export function listPeople(store: Store, query: PeopleQuery & Range): Page<Person> {
  const [listing, names] = peopleListing(query);
  return store.read(() =>
    pageOf(orderedNames(store, listing, names), query, (page) =>
      page.map(({ main }) => ({ ...nameByKey(store, listing, main)!, roles: personRoles(store, main) })),
    ),
  );
}
