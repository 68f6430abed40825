import type { Store } from '../store/store.ts';
import type { Album, AlbumQuery, AlbumSort, Page, Range } from '../types.ts';
import { albumConditions } from './album-conditions.ts';
import { pageOf } from './page.ts';
import { IN_ALBUM_ORDER } from './tracks.ts';

const LAST_PLAYED = `
  SELECT albumId AS id, max(lastPlayedAt) AS value FROM tracks t INDEXED BY playedTracks CROSS JOIN parts p ON p.id = t.partId
  WHERE t.plays > 0 GROUP BY albumId`;
export const WITH_LAST_PLAYED = `LEFT JOIN (${LAST_PLAYED}) heard ON heard.id = a.id`;

/** The orders that go by a number, which is 0 where an album has none. */
const FIGURES: Partial<Record<AlbumSort, string>> = {
  year: 'SELECT id, year AS value FROM albums',
  format: 'SELECT id, formatRank AS value FROM albums',
  added: 'SELECT id, addedAt AS value FROM albums',
  played: LAST_PLAYED,
};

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
    const direction = descending ? 'DESC' : '';
    const first = {
      artist: `a.artistSort ${direction}, a.year, a.titleSort`,
      title: `a.titleSort ${direction}, a.artistSort, a.year`,
    };
    const order = sort === 'artist' || sort === 'title' ? first[sort] : 'a.artistSort, a.year, a.titleSort';
    const ids = store.ids(`SELECT a.id FROM albums a WHERE ${where.sql} ORDER BY ${order}, a.id`, where.values);
    if (!FIGURES[sort]) return ids;
    const figures = store.totals(FIGURES[sort]);
    const byFigure = Map.groupBy(ids, (id) => (figures[id] ? figures[id] * (descending ? -1 : 1) : Infinity));
    return Array.from(Float64Array.from(byFigure.keys()).sort(), (figure) => byFigure.get(figure)!).flat();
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
