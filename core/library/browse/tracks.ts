import { join } from 'node:path';
import type { TrackRef } from '../../formats/types.ts';
import type { TrackRow } from '../catalogue/track-rows.ts';
import { namesIn, trackCredits } from '../model/credits.ts';
import { extrasOf, formatSummary } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import type { Track } from '../types.ts';

export const TRACK_JOINS =
  'JOIN parts p ON p.id = t.partId JOIN albums a ON a.id = p.albumId JOIN folders f ON f.id = t.folderId';
export const IN_ALBUM_ORDER =
  'p.versionRank, t.disc + p.discShift, coalesce(t.sideOrder, t.number), t.fileSort, t.track';
export const BY_ALBUM = `a.artistSort, a.year, a.titleSort, a.id, ${IN_ALBUM_ORDER}`;
export const BY_PATH = "f.sort, f.id, t.fileSort, t.file, t.area = 'multichannel', t.track";

interface JoinedRow extends TrackRow {
  folder: string;
  albumId: number;
  discShift: number;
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
    artists: namesIn(row, 'artist'),
    album: row.albumTitle,
    albumArtist: row.albumCredit,
    albumId: row.albumId,
    composer: row.composer,
    composers: namesIn(row, 'composer'),
    credits: trackCredits(row).map(({ name, role, instrument }) => ({ name, role, ...(instrument && { instrument }) })),
    recordLabel: row.label,
    catalogueNumber: row.catalogueNumber,
    originalDate: row.originalDate,
    work: row.work,
    movement: row.movement,
    genre: row.genre,
    year: row.year,
    disc: row.disc + row.discShift,
    number: row.number,
    position: extrasOf(row).position ?? null,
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
    SELECT t.*, f.path AS folder, p.albumId, p.discShift, a.title AS albumTitle, a.artist AS albumCredit, coalesce(p.coverId, a.coverId) AS coverId
    FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value ${TRACK_JOINS} ORDER BY j.key`;
  return store.all<JoinedRow>(sql, JSON.stringify(ids)).map(toTrack);
}
