/** Music to go on with: by the people, genres and labels that it shares with what was played, and by its time. */
import { kindOf, type ListedRole, rolesOf } from '../model/credits.ts';
import { LIST, type Store } from '../store/store.ts';
import { IN_ALBUM_ORDER } from './tracks.ts';

const WEIGHTS: Record<string, number> = { artist: 3, composer: 3, soloist: 2.5, conductor: 2, ensemble: 2, genre: 2 };
const PARTS_A_NAME = 200;
const RECENT_MS = 86_400_000;

interface Candidate {
  id: number;
  workKey: string | null;
  work: string | null;
  liking: number;
}

/** A rare name in common says more than a common one. */
function partScores(store: Store, seedIds: number[]): Map<number, number> {
  const seeds = JSON.stringify(seedIds);
  const scores = new Map<number, number>();
  const names = `SELECT DISTINCT role, key FROM credits WHERE partId IN (SELECT partId FROM tracks WHERE id IN ${LIST}) LIMIT 100`;
  for (const { role, key } of store.all<{ role: ListedRole; key: string }>(names, seeds)) {
    const sql = `SELECT DISTINCT partId FROM credits WHERE role IN ${LIST} AND key = ? ORDER BY random() LIMIT ${PARTS_A_NAME}`;
    const parts = store.column(sql, JSON.stringify(rolesOf(kindOf(role))), key);
    const weight = (WEIGHTS[role] ?? 1) / Math.log10(9 + parts.length);
    for (const id of parts) scores.set(id, (scores.get(id) ?? 0) + weight);
  }
  const year = store.value<number | null>(`SELECT avg(year) FROM tracks WHERE id IN ${LIST}`, seeds);
  const playable = store.all<{ id: number; year: number | null; isSeed: number }>(
    `SELECT p.id, a.year, a.id IN (SELECT albumId FROM tracks t JOIN parts s ON s.id = t.partId WHERE t.id IN ${LIST}) AS isSeed
     FROM parts p JOIN albums a ON a.id = p.albumId WHERE p.id IN ${LIST} AND versionRank = 0 AND onlineCount > 0`,
    seeds,
    JSON.stringify([...scores.keys()]),
  );
  const nearness = (other: number | null): number => (year && other ? Math.max(0, 1 - Math.abs(year - other) / 20) : 0);
  return new Map(
    playable.map((part) => [part.id, part.isSeed ? 0 : scores.get(part.id)! + nearness(part.year) + Math.random()]),
  );
}

/** One piece from each album in turn, the nearest first. A work is kept whole, so there may be a few more than `count`. */
export function similarTracks(store: Store, seedIds: number[], exceptIds: number[], count: number): number[] {
  return store.read(() => {
    const except = new Set([...seedIds, ...exceptIds]);
    const nearest = [...partScores(store, seedIds)].sort((a, b) => b[1] - a[1]).map(([id]) => id);
    const piecesOf = (partId: number): number[][] => {
      const tracks = store.all<Candidate>(
        `SELECT t.id, workKey, work, favourite * 2 + iif(rating, rating - 3, 0) - (coalesce(lastPlayedAt, 0) > ?) * 5 AS liking
         FROM tracks t JOIN parts p ON p.id = t.partId WHERE partId = ? AND lostIn IS NULL AND rating != 1 ORDER BY ${IN_ALBUM_ORDER}`,
        Date.now() - RECENT_MS,
        partId,
      );
      return [...Map.groupBy(tracks, ({ id, work, workKey }) => (work && workKey) || id).values()]
        .filter((piece) => !piece.some(({ id }) => except.has(id)))
        .map((piece) => ({ ids: piece.map(({ id }) => id), merit: piece[0].liking + 3 * Math.random() }))
        .sort((a, b) => b.merit - a.merit)
        .map(({ ids }) => ids);
    };
    const albums = nearest
      .values()
      .map(piecesOf)
      .filter((pieces) => pieces.length > 0)
      .take(count)
      .toArray();
    const found: number[] = [];
    for (let round = 0; albums.some((pieces) => pieces.length > round); round++)
      for (const pieces of albums) {
        if (found.length >= count) return found;
        found.push(...(pieces[round] ?? []));
      }
    return found;
  });
}
