import { OnebitError } from '../../errors.ts';
import { type Credited, hasCredit, namesIn } from '../model/credits.ts';
import { nameKey, remembering, sortKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { ComposerDetail, Filter, Work, WorkDetail } from '../types.ts';
import { creditsOfTracks } from './album-detail.ts';
import { albumsById } from './albums.ts';
import { HAS_CREDIT, keysOf, trackConditions } from './conditions.ts';
import { requireName } from './names.ts';
import { BY_ALBUM, TRACK_JOINS, tracksById } from './tracks.ts';

const PERFORMING = ['artist', 'conductor', 'ensemble', 'soloist'];

/** A track that names no work is a work of one movement. */
interface Movement extends Credited {
  id: number;
  work: string;
  workKey: string;
  albumId: number;
  versionId: number;
  coverId: string | null;
}

const MOVEMENTS = `
  SELECT t.id, coalesce(t.work, t.title) AS work, t.workKey, t.credits, t.artist, t.albumArtist, t.composer,
    p.albumId, p.versionId, a.coverId
  FROM tracks t ${TRACK_JOINS}`;

/** One for each album, from the first of its versions that has the work. */
function recordingsIn(movements: Movement[]): Movement[][] {
  return [...Map.groupBy(movements, (movement) => movement.albumId).values()].map((inAlbum) =>
    inAlbum.filter((movement) => movement.versionId === inAlbum[0].versionId),
  );
}

export function recordingsOf(store: Store, composer: string, title: string, versionId?: number): Movement[][] {
  const ofWork = `SELECT id FROM tracks INDEXED BY tracksByWork WHERE workKey = ? AND partId IN (
    SELECT partId FROM credits WHERE role = 'composer' AND key IN ${LIST})`;
  const sql = `${MOVEMENTS} WHERE t.id IN (${ofWork}) AND ${HAS_CREDIT} AND coalesce(p.versionId = ?, 1) ORDER BY ${BY_ALBUM}`;
  const keys = keysOf(store, 'person', composer);
  return recordingsIn(
    store.all<Movement>(sql, nameKey(title), JSON.stringify(keys), 'composer', keys.join('\n'), versionId ?? null),
  );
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

function movementsWhere(store: Store, filter: Filter): Movement[] {
  const where = trackConditions(store, filter);
  return store.all<Movement>(
    `${MOVEMENTS} WHERE ${where.sql} AND +t.workKey IS NOT NULL ORDER BY ${BY_ALBUM}`,
    where.values,
  );
}

/** A composer's main spelling, and their place in the alphabet. */
export function composerNamed(store: Store, name: string): { name: string; sort: string } {
  const sql = `SELECT m.name, m.sort FROM names n JOIN names m ON m.kind = n.kind AND m.key = n.main WHERE n.kind = 'person' AND n.key = ?`;
  return store.get(sql, nameKey(name)) ?? { name, sort: sortKey(name) };
}

function worksIn(movements: Movement[], composerOf: (movement: Movement) => { name: string; sort: string }): Work[] {
  const orderOf = remembering(sortKey);
  return [...Map.groupBy(movements, (one) => [composerOf(one).sort, orderOf(one.workKey), one.workKey].join('\n'))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, ofWork]) => summariseWork(composerOf(ofWork[0]).name, recordingsIn(ofWork)));
}

export function worksComposedBy(store: Store, name: string): Work[] {
  const composer = composerNamed(store, name);
  return worksIn(movementsWhere(store, { composer: name }), () => composer);
}

function performs(store: Store, name: string): (movement: Movement) => boolean {
  const [roles, keys] = [PERFORMING.join('\n'), keysOf(store, 'person', name).join('\n')];
  return ({ credits, artist, albumArtist, composer }) =>
    hasCredit(credits, artist, albumArtist, composer, roles, keys) === 1;
}

/** The composer of a work is often tagged as its artist too, which is no sign of having played it. */
export function worksPerformedBy(store: Store, name: string): Work[] {
  const named = remembering((composer) => composerNamed(store, composer));
  const composerOf = (movement: Movement): ReturnType<typeof named> => named(namesIn(movement, 'composer')[0] ?? '');
  const isPlayer = (movement: Movement): boolean =>
    composerOf(movement).name !== name ||
    PERFORMING.slice(1).some((role) => namesIn(movement, role as 'soloist').includes(name));
  return worksIn(movementsWhere(store, { person: name }).filter(performs(store, name)).filter(isPlayer), composerOf);
}

export function composerDetail(store: Store, name: string): ComposerDetail {
  return store.read(() => ({ ...requireName(store, 'composer', name), works: worksComposedBy(store, name) }));
}

/** With a `person`, only the recordings that they perform in. */
export function workDetail(store: Store, composer: string, title: string, person?: string): WorkDetail {
  return store.read(() => {
    const isWanted = person ? performs(store, person) : () => true;
    const recordings = recordingsOf(store, composer, title).filter((movements) => movements.some(isWanted));
    if (recordings.length === 0)
      throw new OnebitError('missing', `The library has no work called ${title} by ${composer}`);
    return {
      ...summariseWork(composerNamed(store, composer).name, recordings),
      recordings: recordings.map((ofAlbum) => {
        const [{ albumId, versionId }] = ofAlbum;
        const movements = tracksById(
          store,
          ofAlbum.map(({ id }) => id),
        );
        const credits = creditsOfTracks(movements).map(({ trackIds: _ids, ...credit }) => credit);
        return { album: albumsById(store, [albumId])[0], versionId, credits, movements };
      }),
    };
  });
}
