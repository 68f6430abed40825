import { basename, dirname, resolve } from 'node:path';
import type { TrackInfo, TrackRef } from '../../formats/types.ts';
import { correctedTags, correctionsOf } from '../catalogue/corrections.ts';
import { remembering } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import type { Filter, PlayableTrack, TrackSelection } from '../types.ts';
import { playlistTrackIds } from '../user/playlist-queries.ts';
import { versionTrackIds } from './albums.ts';
import { trackConditions } from './conditions.ts';
import { requireFolder } from './folders.ts';
import { BY_ALBUM, BY_PATH, IN_ALBUM_ORDER, refOf, TRACK_JOINS } from './tracks.ts';
import { orderedTracks } from './track-order.ts';
import { recordingsOf } from './works.ts';

const BATCH = 500;

/** An image lists its music twice, and its first area is the one that plays unless the other is asked for. */
export const IN_FIRST_AREA = `(t.area != 'multichannel' OR NOT EXISTS (
  SELECT 1 FROM tracks s WHERE s.folderId = t.folderId AND s.file = t.file AND s.area = 'stereo'))`;

/** Of each album, only the first version in which the filter finds anything, so that no music comes twice. */
function oneVersionEach(store: Store, filter: Filter): number[] {
  const where = trackConditions(store, filter);
  const rows = store.all<{ id: number; albumId: number; versionId: number }>(
    `SELECT t.id, p.albumId, p.versionId FROM tracks t ${TRACK_JOINS} WHERE ${where.sql} ORDER BY ${BY_ALBUM}`,
    where.values,
  );
  const chosen = new Map(rows.toReversed().map((row) => [row.albumId, row.versionId]));
  return rows.filter((row) => chosen.get(row.albumId) === row.versionId).map((row) => row.id);
}

/** In play order, unavailable tracks included. */
export function selectedIds(store: Store, selection: TrackSelection): number[] {
  switch (selection.kind) {
    case 'tracks':
      return store.column(
        'SELECT t.id FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value ORDER BY j.key',
        JSON.stringify(selection.ids),
      );
    case 'albums':
      return store.column(
        `SELECT t.id FROM json_each(?) j CROSS JOIN parts p ON p.albumId = j.value JOIN tracks t ON t.partId = p.id
         WHERE p.versionRank = 0 ORDER BY j.key, ${IN_ALBUM_ORDER}`,
        JSON.stringify(selection.ids),
      );
    case 'version':
      return versionTrackIds(store, selection.id);
    case 'disc':
      return versionTrackIds(store, selection.versionId, selection.disc);
    case 'person':
      return selection.name ? oneVersionEach(store, { person: selection.name, role: selection.role }) : [];
    case 'label':
    case 'artist':
    case 'composer':
    case 'genre':
      return selection.name ? oneVersionEach(store, { [selection.kind]: selection.name }) : [];
    case 'work': {
      const recordings = recordingsOf(store, selection.composer, selection.title, selection.versionId);
      const chosen = recordings.find(([first]) => first.albumId === (selection.albumId ?? first.albumId));
      return chosen?.map((movement) => movement.id) ?? [];
    }
    case 'folder':
      return store.column(
        `SELECT t.id FROM folders f CROSS JOIN tracks t ON t.folderId = f.id WHERE ${IN_SUBTREE} AND ${IN_FIRST_AREA} ORDER BY ${BY_PATH}`,
        subtree(requireFolder(store, selection.id).path),
      );
    case 'playlist':
      return playlistTrackIds(store, selection.id);
    case 'query': {
      const ids = orderedTracks(store, selection.query);
      return selection.rows?.flatMap(({ start, end }) => Array.from(ids.subarray(start, end))) ?? Array.from(ids);
    }
  }
}

interface PlayableRow extends Omit<PlayableTrack, 'info' | 'corrections'> {
  folder: string;
  file: string;
  track: number;
  area: string;
  container: string;
  seconds: number;
  hasCover: number;
  title: string;
  artist: string;
  album: string;
  corrections: string | null;
  info: string;
}

/** The tags are the file's own as corrected, with the library's names where it has none. */
export function playablesById(store: Store, ids: number[]): PlayableTrack[] {
  const sql = `
    SELECT t.id, p.albumId, coalesce(p.coverId, a.coverId) AS coverId, f.path AS folder, t.file, t.track, t.area,
      t.container, t.seconds, t.hasCover, t.title, t.artist, t.album, t.corrections, d.info
    FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value ${TRACK_JOINS} JOIN details d ON d.trackId = t.id ORDER BY j.key`;
  // A queue may hold the whole library, so rows are loaded a few at a time and what repeats is shared.
  const sharedText = remembering((text) => text);
  const sharedFormat = remembering((json) => JSON.parse(json) as TrackInfo['format']);
  const playables: PlayableTrack[] = [];
  for (let at = 0; at < ids.length; at += BATCH)
    for (const row of store.all<PlayableRow>(sql, JSON.stringify(ids.slice(at, at + BATCH)))) {
      const { codec, lossless, format, preEmphasis, tags: own } = JSON.parse(row.info) as TrackInfo;
      const { other: _other, several: _several, ...tags } = correctedTags(own, row.corrections);
      tags.title ||= row.title;
      tags.artist = sharedText(tags.artist || row.artist);
      tags.album = sharedText(tags.album || row.album);
      const info: TrackInfo = {
        ref: refOf(row),
        container: sharedText(row.container),
        codec,
        lossless,
        format: sharedFormat(JSON.stringify(format)),
        seconds: row.seconds,
        tags,
        hasCover: row.hasCover === 1,
        ...(preEmphasis && { preEmphasis }),
      };
      playables.push({
        id: row.id,
        albumId: row.albumId,
        coverId: row.coverId && sharedText(row.coverId),
        info,
        ...(row.corrections && { corrections: correctionsOf(row.corrections) }),
      });
    }
  return playables;
}

export function trackIdOf(store: Store, { path, track = 0, area }: TrackRef): number | undefined {
  const file = resolve(path);
  return store.value(
    `SELECT t.id FROM folders f JOIN tracks t ON t.folderId = f.id
     WHERE f.path = ? AND t.file = ? AND t.track = ? AND t.area = coalesce(?, t.area) ORDER BY t.area DESC`,
    dirname(file),
    basename(file),
    track,
    area ?? null,
  );
}
