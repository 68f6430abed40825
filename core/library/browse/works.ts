import { OnebitError } from '../../errors.ts';
import { nameKey, sortKey } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type { ComposerDetail, Work, WorkDetail } from '../types.ts';
import { albumsById } from './albums.ts';
import { trackConditions } from './conditions.ts';
import { requireName } from './names.ts';
import { BY_ALBUM, TRACK_JOINS, tracksById } from './tracks.ts';

/** A track that names no work is a work of one movement. */
interface Movement {
  id: number;
  work: string;
  workKey: string;
  albumId: number;
  versionId: number;
  coverId: string | null;
}

const MOVEMENTS = `
  SELECT t.id, coalesce(t.work, t.title) AS work, t.workKey, p.albumId, p.versionId, a.coverId
  FROM tracks t ${TRACK_JOINS}`;

/** One for each album, from the first of its versions that has the work. */
function recordingsIn(movements: Movement[]): Movement[][] {
  return [...Map.groupBy(movements, (movement) => movement.albumId).values()].map((inAlbum) =>
    inAlbum.filter((movement) => movement.versionId === inAlbum[0].versionId),
  );
}

export function recordingsOf(store: Store, composer: string, title: string): Movement[][] {
  const sql = `${MOVEMENTS} WHERE t.workKey = ? AND isCredited(t.composer, ?) ORDER BY ${BY_ALBUM}`;
  return recordingsIn(store.all<Movement>(sql, nameKey(title), nameKey(composer)));
}

export function summariseWork(composer: string, recordings: Movement[][]): Work {
  return {
    composer,
    title: recordings[0][0].work,
    recordingCount: recordings.length,
    movementCount: Math.max(...recordings.map((movements) => movements.length)),
    coverId: recordings.find(([first]) => first.coverId)?.[0].coverId ?? null,
  };
}

export function composerDetail(store: Store, name: string): ComposerDetail {
  return store.read(() => {
    const composer = requireName(store, 'composer', name);
    const where = trackConditions({ composer: name });
    const movements = store.all<Movement>(`${MOVEMENTS} WHERE ${where.sql} ORDER BY ${BY_ALBUM}`, where.values);
    const works = [...Map.groupBy(movements, (movement) => `${sortKey(movement.workKey)}\n${movement.workKey}`)]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, ofWork]) => summariseWork(composer.name, recordingsIn(ofWork)));
    return { ...composer, works };
  });
}

export function workDetail(store: Store, composer: string, title: string): WorkDetail {
  return store.read(() => {
    const recordings = recordingsOf(store, composer, title);
    if (recordings.length === 0)
      throw new OnebitError('missing', `The library has no work called ${title} by ${composer}`);
    return {
      ...summariseWork(requireName(store, 'composer', composer).name, recordings),
      recordings: recordings.map((movements) => ({
        album: albumsById(store, [movements[0].albumId])[0],
        movements: tracksById(
          store,
          movements.map((movement) => movement.id),
        ),
      })),
    };
  });
}
