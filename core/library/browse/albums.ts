import { dirname } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { placeOf } from '../model/path-names.ts';
import { nameKey, splitNames } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type {
  Album,
  AlbumDetail,
  AlbumQuery,
  AlbumSort,
  AlbumVersion,
  FormatSummary,
  Page,
  Range,
  Track,
} from '../types.ts';
import { albumConditions } from './conditions.ts';
import { pageOf } from './page.ts';
import { IN_ALBUM_ORDER, tracksById } from './tracks.ts';

const SORT_KEYS: Record<AlbumSort, string> = {
  artist: 'a.artistSort',
  title: 'a.titleSort',
  year: 'a.year',
  format: 'a.formatRank',
  added: 'a.addedAt',
  played:
    '(SELECT max(lastPlayedAt) FROM parts p JOIN tracks t ON t.partId = p.id WHERE p.albumId = a.id AND t.plays > 0)',
};

const CHANNEL_NAMES: Record<number, string> = { 1: ' mono', 2: '', 4: ' 4.0', 5: ' 5.0', 6: ' 5.1', 8: ' 7.1' };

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
    const where = albumConditions(filter);
    const order = `${SORT_KEYS[sort]} ${descending ? 'DESC' : ''} NULLS LAST, a.artistSort, a.year, a.titleSort, a.id`;
    return store.column(`SELECT a.id FROM albums a WHERE ${where.sql} ORDER BY ${order}`, where.values);
  });
}

export function listAlbums(store: Store, query: AlbumQuery & Range): Page<Album> {
  return store.read(() => pageOf(albumIds(store, query), query, (ids) => albumsById(store, ids)));
}

export function versionTrackIds(store: Store, versionId: number): number[] {
  return store.column(
    `SELECT t.id FROM parts p JOIN tracks t ON t.partId = p.id
     WHERE p.albumId = (SELECT albumId FROM parts WHERE id = ?) AND p.versionId = ? ORDER BY ${IN_ALBUM_ORDER}`,
    versionId,
    versionId,
  );
}

function versionLabel({ label, channels, container }: FormatSummary): string {
  return `${label}${CHANNEL_NAMES[channels] ?? ` ${channels} channels`} · ${container.toUpperCase()}`;
}

function folderOf(track: Track): string {
  return dirname(track.ref.path);
}

function albumVersion(store: Store, id: number): AlbumVersion {
  const tracks = tracksById(store, versionTrackIds(store, id));
  const [first] = tracks;
  return {
    id,
    label: versionLabel(first.format),
    format: first.format,
    folder: folderOf(first),
    seconds: tracks.reduce((sum, track) => sum + track.seconds, 0),
    available: tracks.some((track) => track.available),
    discs: [...Map.groupBy(tracks, (track) => track.disc)].map(([number, onDisc]) => ({
      number,
      title: placeOf(folderOf(onDisc[0])).discTitle ?? null,
      tracks: onDisc,
    })),
  };
}

export function albumDetail(store: Store, id: number): AlbumDetail {
  return store.read(() => {
    const [album] = albumsById(store, [id]);
    if (!album) throw new OnebitError('missing', 'That album is no longer in the library');
    const versionIds = store.column('SELECT DISTINCT versionId FROM parts WHERE albumId = ? ORDER BY versionRank', id);
    const hasPage = (name: string): boolean =>
      store.value("SELECT 1 FROM credits WHERE role = 'artist' AND key = ?", nameKey(name)) === 1;
    return {
      ...album,
      artists: splitNames(album.artist).filter(hasPage),
      versions: versionIds.map((versionId) => albumVersion(store, versionId)),
    };
  });
}
