import type { Store } from '../store/store.ts';
import type { Album, Home } from '../types.ts';
import { albumsById, versionTrackIds, WITH_LAST_PLAYED } from './albums.ts';

const ALBUMS_A_ROW = 24;
const RECENT_PLAYS = 1000;
const DAY_MS = 86_400_000;
const FORGOTTEN_AFTER_MS = 90 * DAY_MS;

/** Another order each day, and the same all day. */
const shuffledToday = (): string => `(a.id * ${1 + ((Math.floor(Date.now() / DAY_MS) * 7919) % 10_006)}) % 10007`;

function unfinished(store: Store): Home['continue'] {
  const latest = store.all<{ albumId: number; versionId: number; trackId: number }>(
    `SELECT albumId, versionId, trackId, max(place) FROM (
       SELECT trackId, row_number() OVER (ORDER BY playedAt, id) AS place FROM (
         SELECT * FROM plays ORDER BY playedAt DESC LIMIT ${RECENT_PLAYS}))
     CROSS JOIN tracks t ON t.id = trackId CROSS JOIN parts p ON p.id = t.partId
     GROUP BY albumId ORDER BY 4 DESC LIMIT ${ALBUMS_A_ROW}`,
  );
  return latest.map(({ albumId, versionId, trackId }) => {
    const ids = versionTrackIds(store, versionId);
    const next = ids.indexOf(trackId) + 1;
    return { ...albumsById(store, [albumId])[0], resumeIndex: next < ids.length ? next : null };
  });
}

export function home(store: Store): Home {
  const row = (rest: string, ...values: unknown[]): Album[] =>
    albumsById(store, store.column(`SELECT a.id FROM albums a ${rest} LIMIT ${ALBUMS_A_ROW}`, ...values));
  return store.read(() => ({
    continue: unfinished(store),
    added: row('WHERE online ORDER BY addedAt DESC, a.id DESC'),
    // What was once played or liked comes before what never was.
    forgotten: row(
      `${WITH_LAST_PLAYED} WHERE online AND coalesce(heard.value, addedAt) < ?
       ORDER BY heard.value IS NULL AND NOT favourite, ${shuffledToday()}`,
      Date.now() - FORGOTTEN_AFTER_MS,
    ),
    favourites: row(`WHERE online AND favourite ORDER BY ${shuffledToday()}`),
  }));
}
