import { windowOf } from '../browse/page.ts';
import { tracksById } from '../browse/tracks.ts';
import type { Store } from '../store/store.ts';
import type { Page, Play, Range, Undoable } from '../types.ts';
import { type Row, UndoRecord } from './undo-log.ts';

const OF_LISTED_TRACKS = 'FROM plays WHERE trackId NOT IN (SELECT id FROM departed)';

export function recordPlay(store: Store, trackId: number, playedAt = Date.now()): void {
  const sql =
    'UPDATE tracks SET plays = plays + 1, lastPlayedAt = max(coalesce(lastPlayedAt, 0), ?) WHERE id = ? RETURNING 1';
  store.write(() => {
    if (store.value(sql, playedAt, trackId))
      store.run('INSERT INTO plays (trackId, playedAt) VALUES (?, ?)', trackId, playedAt);
  });
}

/** Counts a track's history again, with what is known of its plays elsewhere. It never lowers either figure. */
export function recountPlays(store: Store, id: number, earlierPlays: number, lastPlayedAt: number | null): void {
  for (const table of ['tracks', 'departed'])
    store.run(
      `UPDATE ${table} SET earlierPlays = max(earlierPlays, @earlierPlays), (plays, lastPlayedAt) = (
         SELECT count(*) + max(earlierPlays, @earlierPlays),
           nullif(max(coalesce(max(playedAt), 0), coalesce(lastPlayedAt, 0), coalesce(@lastPlayedAt, 0)), 0)
         FROM plays WHERE trackId = @id) WHERE id = @id`,
      { id, earlierPlays, lastPlayedAt },
    );
}

/** The latest first. */
export function listHistory(store: Store, range: Range): Page<Play> {
  const { offset, limit } = windowOf(range);
  return store.read(() => {
    const plays = store.all<{ trackId: number; playedAt: number }>(
      `SELECT trackId, playedAt ${OF_LISTED_TRACKS} ORDER BY playedAt DESC, id DESC LIMIT ? OFFSET ?`,
      limit,
      offset,
    );
    const tracks = tracksById(
      store,
      plays.map((play) => play.trackId),
    );
    return {
      total: store.cached('plays', () => store.value(`SELECT count(*) ${OF_LISTED_TRACKS}`)),
      offset,
      items: plays.map(({ playedAt }, index) => ({ playedAt, track: tracks[index] })),
    };
  });
}

/** The play counts go with it. */
export function clearHistory(store: Store): Undoable {
  return store.write(() => {
    const record = new UndoRecord(store, 'Cleared the history');
    const tables = ['tracks', 'departed'];
    const tracks = tables.flatMap((table) =>
      store.all<Row>(`SELECT id, earlierPlays, lastPlayedAt FROM ${table} WHERE plays > 0`),
    );
    record.note('history', { plays: store.all('DELETE FROM plays RETURNING trackId, playedAt'), tracks });
    for (const table of tables)
      store.run(`UPDATE ${table} SET plays = 0, earlierPlays = 0, lastPlayedAt = NULL WHERE plays > 0`);
    return record.result;
  });
}
