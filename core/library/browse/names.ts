import { OnebitError } from '../../errors.ts';
import type { Role } from '../model/parts.ts';
import { nameKey, sortKey, splitNames } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type { Album, ArtistDetail, Name, NameQuery, Page, Range } from '../types.ts';
import { albumIds, albumsById } from './albums.ts';
import { Conditions } from './conditions.ts';
import { pageOf } from './page.ts';

const CREDITS = 'credits c CROSS JOIN parts p ON p.id = c.partId CROSS JOIN albums a ON a.id = p.albumId';
const IS_ALBUM_ARTIST = 'instr(a.artistKeys, char(10) || c.key || char(10)) > 0';

export function nameByKey(store: Store, role: Role, key: string): Name | undefined {
  // Beside one max(), SQLite takes the bare columns from the same row: here the name's own fullest album with a cover.
  const sql = `
    SELECT c.name, count(DISTINCT a.id) AS albumCount, sum(c.trackCount) AS trackCount, a.coverId,
      max((a.coverId IS NOT NULL) * 2e6 + (${IS_ALBUM_ARTIST}) * 1e6 + c.trackCount) AS best
    FROM ${CREDITS} WHERE role = ? AND c.key = ? GROUP BY c.key`;
  const row = store.get<Name>(sql, role, key);
  return row && { name: row.name, albumCount: row.albumCount, trackCount: row.trackCount, coverId: row.coverId };
}

export function requireName(store: Store, role: Role, name: string): Name {
  const found = nameByKey(store, role, nameKey(name));
  if (!found) throw new OnebitError('missing', `The library has no ${role} called ${name}`);
  return found;
}

function nameKeys(store: Store, role: Role, query: NameQuery): string[] {
  const { words, sort = 'name', descending = false, albumArtistsOnly = false } = query;
  return store.cached(['names', role, words, sort, descending, albumArtistsOnly], () => {
    const where = new Conditions().add('role = ?', role).addWords(words, 'c.words', 'c.name');
    const ownAlbums = albumArtistsOnly && role === 'artist';
    const count = { name: '0', albums: 'count(DISTINCT a.id)', tracks: 'sum(c.trackCount)' }[sort];
    const rows = store.all<{ key: string; count: number }>(
      `SELECT c.key, ${count} AS count FROM ${ownAlbums || sort === 'albums' ? CREDITS : 'credits c'}
       WHERE ${where.sql} GROUP BY c.key ${ownAlbums ? `HAVING max(${IS_ALBUM_ARTIST})` : ''}`,
      where.values,
    );
    const direction = descending ? -1 : 1;
    return rows
      .map((row) => ({ ...row, order: sortKey(row.key) }))
      .sort(
        (a, b) => (a.count - b.count) * direction || (a.order < b.order ? -1 : 1) * (sort === 'name' ? direction : 1),
      )
      .map((row) => row.key);
  });
}

export function listNames(store: Store, role: Role, query: NameQuery & Range): Page<Name> {
  return store.read(() =>
    pageOf(nameKeys(store, role, query), query, (keys) => keys.map((key) => nameByKey(store, role, key)!)),
  );
}

export function artistDetail(store: Store, name: string): ArtistDetail {
  return store.read(() => {
    const artist = requireName(store, 'artist', name);
    const albums = albumsById(store, albumIds(store, { filter: { artist: name }, sort: 'year' }));
    const isOwn = (album: Album): boolean => splitNames(album.artist).map(nameKey).includes(nameKey(name));
    return { ...artist, albums: albums.filter(isOwn), appearsOn: albums.filter((album) => !isOwn(album)) };
  });
}
