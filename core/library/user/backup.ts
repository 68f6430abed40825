import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { extensionOf } from '../../formats/file-kinds.ts';
import { writeJsonFile } from '../../json-file.ts';
import type { Identity } from '../catalogue/match.ts';
import { musicFolderPaths } from '../catalogue/music-folders.ts';
import { HAS_USER_DATA } from '../catalogue/track-rows.ts';
import type { Store } from '../store/store.ts';
import type { Backup } from './backup-format.ts';
import { requirePlaylist } from './playlist-queries.ts';
import { entryTrackIds } from './playlists.ts';

const COLUMNS =
  'file, track, area, stamp, sound, names, addedAt, rating, favourite, albumFavourite, ratedBy, earlierPlays, lastPlayedAt, corrections, grouping';

type Row = Identity &
  Record<'id' | 'addedAt' | 'rating' | 'favourite' | 'albumFavourite' | 'ratedBy' | 'earlierPlays', number> & {
    lastPlayedAt: number | null;
    corrections: string | null;
    grouping: string | null;
  };

export function userData(store: Store): Backup {
  const rows = store.all<Row>(
    `SELECT t.id, f.path AS folder, ${COLUMNS} FROM tracks t CROSS JOIN folders f ON f.id = t.folderId WHERE ${HAS_USER_DATA}
     UNION ALL SELECT id, folder, ${COLUMNS} FROM departed t WHERE ${HAS_USER_DATA}`,
  );
  const placeOf = new Map(rows.map(({ id }, place) => [id, place]));
  return {
    format: 'onebit-library',
    version: 1,
    savedAt: Date.now(),
    libraryId: store.value<string>('SELECT libraryId FROM state'),
    musicFolders: musicFolderPaths(store),
    tracks: rows.map(({ id, ratedBy, earlierPlays, lastPlayedAt, corrections, grouping, ...row }) => ({
      ...row,
      area: row.area as Backup['tracks'][number]['area'],
      rating: ratedBy ? row.rating : 0,
      ratedBy: ratedBy || undefined,
      earlierPlays: earlierPlays || undefined,
      lastPlayedAt: (earlierPlays && lastPlayedAt) || undefined,
      corrections: corrections ? JSON.parse(corrections) : undefined,
      grouping: grouping ?? undefined,
      favourite: row.favourite === 1,
      albumFavourite: row.albumFavourite === 1,
      playedAt: store.column('SELECT playedAt FROM plays WHERE trackId = ? ORDER BY playedAt', id),
    })),
    merges: store
      .all<{ key: string; target: string | null; apart: number }>('SELECT * FROM merges')
      .map((merge) => ({ ...merge, apart: merge.apart === 1 })),
    playlists: store.column('SELECT id FROM playlists').map((id) => {
      const { name, rules } = requirePlaylist(store, id);
      return {
        name,
        rules: rules ?? undefined,
        entries: entryTrackIds(store, id).map((trackId) => placeOf.get(trackId)!),
      };
    }),
  };
}

/** Saves all that a scan cannot bring back, as JSON that does not depend on the database's ids or layout. */
export function exportUserData(store: Store, path: string): void {
  if (extensionOf(path) !== 'json') throw new OnebitError('invalid', `${path}: the name of a backup must end in .json`);
  for (let above = dirname(resolve(path)); above !== dirname(above); above = dirname(above))
    if (existsSync(above) && !statSync(above).isDirectory())
      throw new OnebitError('invalid', `${path}: ${above} is a file, not a folder`);
  writeJsonFile(
    resolve(path),
    store.read(() => userData(store)),
  );
}
