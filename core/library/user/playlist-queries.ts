import { OnebitError } from '../../errors.ts';
import { pageOf } from '../browse/page.ts';
import { orderedTracks } from '../browse/track-order.ts';
import { tracksById } from '../browse/tracks.ts';
import { sortKey } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type { Page, Playlist, PlaylistEntry, Range, SmartRules } from '../types.ts';

const MOSAIC_COVERS = 4;
const MOSAIC_TRACKS = 200;

export type StoredPlaylist = Pick<Playlist, 'id' | 'name' | 'rules' | 'changedAt'>;

export interface Entry {
  entryId: number;
  trackId: number;
}

export function requirePlaylist(store: Store, id: number): StoredPlaylist {
  const row = store.get<Omit<StoredPlaylist, 'rules'> & { rules: string | null }>(
    'SELECT * FROM playlists WHERE id = ?',
    id,
  );
  if (!row) throw new OnebitError('missing', 'That playlist no longer exists');
  return { ...row, rules: row.rules === null ? null : (JSON.parse(row.rules) as SmartRules) };
}

/** The entries of tracks that left the library stay stored, out of sight, until those come back. */
export function visibleEntries(store: Store, { id, rules }: StoredPlaylist): Entry[] {
  if (rules)
    return Array.from(orderedTracks(store, rules).subarray(0, rules.limit), (trackId) => ({
      entryId: trackId,
      trackId,
    }));
  const sql =
    'SELECT id AS entryId, trackId FROM entries WHERE playlistId = ? AND trackId NOT IN (SELECT id FROM departed) ORDER BY position, id';
  return store.cached(['entries', id], () => store.all<Entry>(sql, id));
}

export function playlistTrackIds(store: Store, id: number): number[] {
  return visibleEntries(store, requirePlaylist(store, id)).map((entry) => entry.trackId);
}

export function playlistById(store: Store, id: number): Playlist {
  return store.read(() => {
    const ids = playlistTrackIds(store, id);
    const tracks = 'json_each(?) j CROSS JOIN tracks t ON t.id = j.value';
    return {
      ...requirePlaylist(store, id),
      trackCount: ids.length,
      seconds: store.value(`SELECT total(seconds) FROM ${tracks}`, JSON.stringify(ids)),
      coverIds: store.column<string>(
        `SELECT DISTINCT a.coverId FROM ${tracks} CROSS JOIN parts p ON p.id = t.partId CROSS JOIN albums a ON a.id = p.albumId
         WHERE a.coverId IS NOT NULL LIMIT ${MOSAIC_COVERS}`,
        JSON.stringify(ids.slice(0, MOSAIC_TRACKS)),
      ),
    };
  });
}

/** By name. */
export function listPlaylists(store: Store): Playlist[] {
  return store.read(() =>
    store.cached('playlists', () =>
      store
        .column('SELECT id FROM playlists')
        .map((id) => playlistById(store, id))
        .sort((a, b) => (sortKey(a.name) < sortKey(b.name) ? -1 : 1)),
    ),
  );
}

export function listEntries(store: Store, id: number, range: Range): Page<PlaylistEntry> {
  return store.read(() =>
    pageOf(visibleEntries(store, requirePlaylist(store, id)), range, (entries) => {
      const tracks = tracksById(
        store,
        entries.map((entry) => entry.trackId),
      );
      return entries.map(({ entryId }, index) => ({ entryId, track: tracks[index] }));
    }),
  );
}
