import { windowOf } from '../browse/page.ts';
import { tracksById } from '../browse/tracks.ts';
import type { Store } from '../store/store.ts';
import type { Page, Play, Range } from '../types.ts';

const OF_LISTED_TRACKS = 'FROM plays WHERE trackId NOT IN (SELECT id FROM departed)';

export function recordPlay(store: Store, trackId: number): void {
  const now = Date.now();
  store.write(() => {
    if (store.value('UPDATE tracks SET plays = plays + 1, lastPlayedAt = ? WHERE id = ? RETURNING 1', now, trackId))
      store.run('INSERT INTO plays (trackId, playedAt) VALUES (?, ?)', trackId, now);
  });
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
export function clearHistory(store: Store): void {
  store.write(() => {
    store.run('DELETE FROM plays');
    for (const table of ['tracks', 'departed'])
      store.run(`UPDATE ${table} SET plays = 0, lastPlayedAt = NULL WHERE plays > 0`);
  });
}
