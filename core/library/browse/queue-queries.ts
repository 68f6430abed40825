/** What the queue asks of the library. It holds only ids, which travel between threads as typed arrays. */
import type { TrackRef } from '../../formats/types.ts';
import { LIST, type Store } from '../store/store.ts';
import type { TrackSelection } from '../types.ts';
import { playablesById, selectedIds, trackIdOf } from './selection.ts';

function idsOfSelection(store: Store, selection: TrackSelection): Int32Array {
  return Int32Array.from(store.read(() => selectedIds(store, selection)));
}

/** 0 stands for a track that is not in the library. */
function idsOfFiles(store: Store, refs: TrackRef[]): Int32Array {
  return store.read(() => Int32Array.from(refs, (ref) => trackIdOf(store, ref) ?? 0));
}

function albumIdsOfTracks(store: Store, ids: Int32Array): Int32Array {
  const sql = `
    SELECT coalesce(p.albumId, 0) FROM json_each(?) j
    LEFT JOIN tracks t ON t.id = j.value LEFT JOIN parts p ON p.id = t.partId ORDER BY j.key`;
  return Int32Array.from(store.column(sql, `[${ids.join()}]`));
}

/** Tracks by the same artists or in the same genres, at random, one an album. Well-rated ones come more often. */
function similarTracks(store: Store, seedIds: number[], exceptIds: number[], count: number): number[] {
  const sql = `
    WITH seeds AS (SELECT artist, genre FROM tracks WHERE id IN ${LIST}),
    candidates AS (
      SELECT t.id, p.albumId,
        abs(random() % 100) + 40 * (t.artist IN (SELECT artist FROM seeds)) + iif(t.rating, 15 * (t.rating - 3), 0) AS score
      FROM tracks t JOIN parts p ON p.id = t.partId
      WHERE (t.artist IN (SELECT artist FROM seeds) OR t.genre IN (SELECT genre FROM seeds))
        AND t.lostIn IS NULL AND p.versionRank = 0 AND t.id NOT IN ${LIST})
    SELECT id, max(score) AS best FROM candidates GROUP BY albumId ORDER BY best DESC LIMIT ?`;
  return store.column(sql, JSON.stringify(seedIds), JSON.stringify(exceptIds), count);
}

export const queueQueries = { similarTracks, idsOfSelection, idsOfFiles, albumIdsOfTracks, playablesById };
