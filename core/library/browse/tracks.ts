import { join } from 'node:path';
import type { TrackRef } from '../../formats/types.ts';
import type { TrackRow } from '../catalogue/track-rows.ts';
import { splitNames } from '../model/text.ts';
import { formatSummary } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import type { Page, Range, Track, TrackQuery, TrackSort } from '../types.ts';
import { trackConditions } from './conditions.ts';
import { pageOf } from './page.ts';

export const TRACK_JOINS =
  'JOIN parts p ON p.id = t.partId JOIN albums a ON a.id = p.albumId JOIN folders f ON f.id = t.folderId';
export const IN_ALBUM_ORDER = 'p.versionRank, t.disc, t.number, t.fileSort, t.track';
export const BY_ALBUM = `a.artistSort, a.year, a.titleSort, a.id, ${IN_ALBUM_ORDER}`;
export const BY_PATH = "f.sort, f.id, t.fileSort, t.file, t.area = 'multichannel', t.track";

/** The key that `descending` turns round, and what settles ties. */
const ORDERS: Record<TrackSort, [string, string]> = {
  artist: ['t.artistSort', `a.year, a.titleSort, a.id, ${IN_ALBUM_ORDER}`],
  album: ['a.titleSort', `a.id, ${IN_ALBUM_ORDER}`],
  title: ['t.titleSort', 't.artistSort'],
  composer: ['t.composer COLLATE NOCASE', BY_ALBUM],
  genre: ['t.genre COLLATE NOCASE', BY_ALBUM],
  year: ['t.year', BY_ALBUM],
  seconds: ['t.seconds', 't.titleSort'],
  format: ["instr('lossy lossless hires dsd', t.quality) * 1e9 + t.rate", BY_ALBUM],
  rating: ['t.rating', BY_ALBUM],
  plays: ['t.plays', BY_ALBUM],
  played: ['t.lastPlayedAt', BY_ALBUM],
  added: ['t.addedAt', `a.id, ${IN_ALBUM_ORDER}`],
  path: ['f.sort', BY_PATH],
};

interface JoinedRow extends TrackRow {
  folder: string;
  albumId: number;
  albumTitle: string;
  albumCredit: string;
  coverId: string | null;
  rating: number;
  favourite: number;
  plays: number;
  lastPlayedAt: number | null;
}

export function refOf({
  folder,
  file,
  track,
  area,
}: {
  folder: string;
  file: string;
  track: number;
  area: string;
}): TrackRef {
  const ref: TrackRef = { path: join(folder, file) };
  if (track) ref.track = track;
  if (area) ref.area = area as TrackRef['area'];
  return ref;
}

function toTrack(row: JoinedRow): Track {
  return {
    id: row.id,
    ref: refOf(row),
    title: row.title,
    artist: row.artist,
    artists: splitNames(row.artist),
    album: row.albumTitle,
    albumArtist: row.albumCredit,
    albumId: row.albumId,
    composer: row.composer,
    composers: splitNames(row.composer ?? ''),
    work: row.work,
    movement: row.movement,
    genre: row.genre,
    year: row.year,
    disc: row.disc,
    number: row.number,
    seconds: row.seconds,
    format: formatSummary(row),
    coverId: row.coverId,
    available: row.lostIn === null,
    rating: row.rating,
    favourite: row.favourite === 1,
    plays: row.plays,
    lastPlayedAt: row.lastPlayedAt,
    addedAt: row.addedAt,
  };
}

/** In the order given, without those that are no longer listed. */
export function tracksById(store: Store, ids: number[]): Track[] {
  const sql = `
    SELECT t.*, f.path AS folder, p.albumId, a.title AS albumTitle, a.artist AS albumCredit, coalesce(p.coverId, a.coverId) AS coverId
    FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value ${TRACK_JOINS} ORDER BY j.key`;
  return store.all<JoinedRow>(sql, JSON.stringify(ids)).map(toTrack);
}

export function trackIds(store: Store, { filter, sort = 'artist', descending = false }: TrackQuery): number[] {
  return store.cached(['tracks', filter, sort, descending], () => {
    const where = trackConditions(filter);
    const [key, ties] = ORDERS[sort];
    const order =
      descending && sort === 'path'
        ? 'f.sort DESC, t.fileSort DESC, t.track DESC'
        : `${key} ${descending ? 'DESC' : ''} NULLS LAST, ${ties}`;
    return store.column(
      `SELECT t.id FROM tracks t ${TRACK_JOINS} WHERE ${where.sql} ORDER BY ${order}, t.id`,
      where.values,
    );
  });
}

export function listTracks(store: Store, query: TrackQuery & Range): Page<Track> {
  return store.read(() => pageOf(trackIds(store, query), query, (ids) => tracksById(store, ids)));
}
