import type { Store } from '../store/store.ts';
import type { Album, AlbumQuery, AlbumSort, Page, Range } from '../types.ts';
import { albumConditions } from './conditions.ts';
import { pageOf } from './page.ts';
import { IN_ALBUM_ORDER } from './tracks.ts';

const SORT_KEYS: Record<AlbumSort, string> = {
  artist: 'a.artistSort',
  title: 'a.titleSort',
  year: 'a.year',
  format: 'a.formatRank',
  added: 'a.addedAt',
  played: 'heard.at',
};

export const WITH_LAST_PLAYED = `LEFT JOIN (
  SELECT albumId, max(lastPlayedAt) AS at FROM tracks t INDEXED BY playedTracks CROSS JOIN parts p ON p.id = t.partId
  WHERE t.plays > 0 GROUP BY albumId) heard ON heard.albumId = a.id`;

type AlbumRow = Omit<Album, 'format' | 'compilation' | 'available' | 'favourite'> & {
  format: string;
  compilation: number;
  available: number;
  favourite: number;
};

export function albumsById(store: Store, ids: number[]): Album[] {
  const sql = `
    SELECT a.id, title, artist, year, genre, coverId, trackCount, seconds, format, versionCount, compilation,
      online AS available, favourite, addedAt
    FROM json_each(?) j CROSS JOIN albums a ON a.id = j.value ORDER BY j.key`;
  return store.all<AlbumRow>(sql, JSON.stringify(ids)).map((row) => ({
    ...row,
    format: JSON.parse(row.format),
    compilation: row.compilation === 1,
    available: row.available === 1,
    favourite: row.favourite === 1,
  }));
}

export function albumIds(store: Store, { filter, sort = 'artist', descending = false }: AlbumQuery): number[] {
  return store.cached(['albums', filter, sort, descending], () => {
    const where = albumConditions(store, filter);
    const order = `${SORT_KEYS[sort]} ${descending ? 'DESC' : ''} NULLS LAST, a.artistSort, a.year, a.titleSort, a.id`;
    return store.ids(
      `SELECT a.id FROM albums a ${sort === 'played' ? WITH_LAST_PLAYED : ''} WHERE ${where.sql} ORDER BY ${order}`,
      where.values,
    );
  });
}

export function listAlbums(store: Store, query: AlbumQuery & Range): Page<Album> {
  return store.read(() => pageOf(albumIds(store, query), query, (ids) => albumsById(store, ids)));
}

export function versionTrackIds(store: Store, versionId: number, disc?: number): number[] {
  return store.column(
    `SELECT t.id FROM parts p JOIN tracks t ON t.partId = p.id
     WHERE p.albumId = (SELECT albumId FROM parts WHERE id = ?) AND p.versionId = ? AND coalesce(t.disc + p.discShift = ?, 1)
     ORDER BY ${IN_ALBUM_ORDER}`,
    versionId,
    versionId,
    disc ?? null,
  );
}
