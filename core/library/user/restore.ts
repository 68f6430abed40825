import { isAbsolute, resolve } from 'node:path';
import { Catalogue } from '../catalogue/catalogue.ts';
import { type Identity, matchTracks } from '../catalogue/match.ts';
import { keepMusicFolder } from '../catalogue/music-folders.ts';
import { RATED_BY } from '../catalogue/track-rows.ts';
import type { Store } from '../store/store.ts';
import type { RestoreResult } from '../types.ts';
import type { Backup } from './backup-format.ts';
import { recountPlays } from './history.ts';
import { insertUnlessPresent } from './playlists.ts';

type SavedTrack = Backup['tracks'][number];
/** The folder's id is null for a departed track. */
type Known = Identity & { id: number; folderId: number | null };

const IDENTITY = 'file, track, area, stamp, sound, names';

/** Takes an id from the tracks' own sequence, for the track to have when it is found. */
function reserveTrack({ store, generation }: Catalogue, saved: SavedTrack): Known {
  if (!store.value("SELECT 1 FROM sqlite_sequence WHERE name = 'tracks'"))
    store.run("INSERT INTO sqlite_sequence VALUES ('tracks', 0)");
  const id = store.value("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'tracks' RETURNING seq");
  store.run(
    'INSERT INTO departed VALUES (@id, @folder, @file, @track, @area, @stamp, @sound, @names, @generation, @addedAt, 0, 0, 0, 0, NULL, 0, 0, NULL, NULL)',
    { ...saved, id, generation },
  );
  return { ...saved, id, folderId: null };
}

function restoreTrack(catalogue: Catalogue, saved: SavedTrack, { id, folderId }: Known): void {
  const { store } = catalogue;
  const had = new Set(store.column('SELECT playedAt FROM plays WHERE trackId = ?', id));
  for (const time of saved.playedAt)
    if (!had.has(time)) store.run('INSERT INTO plays (trackId, playedAt) VALUES (?, ?)', id, time);
  recountPlays(store, id, saved.earlierPlays ?? 0, saved.lastPlayedAt ?? null);
  // A rating that was taken away stands against the tags, but removes none that was given since.
  const isNewer = '@ratedBy >= ratedBy AND @ratedBy AND (@rating OR NOT ratedBy)';
  store.run(
    `UPDATE ${folderId === null ? 'departed' : 'tracks'} SET addedAt = min(addedAt, @addedAt),
       rating = iif(${isNewer}, @rating, rating), ratedBy = iif(${isNewer}, @ratedBy, ratedBy),
       favourite = favourite | @favourite, albumFavourite = albumFavourite | @albumFavourite,
       corrections = coalesce(corrections, @corrections), grouping = coalesce(grouping, @grouping) WHERE id = @id`,
    {
      ...saved,
      id,
      ratedBy: saved.ratedBy ?? (saved.rating ? RATED_BY.listener : RATED_BY.tags),
      favourite: Number(saved.favourite),
      albumFavourite: Number(saved.albumFavourite),
      corrections: saved.corrections?.length ? JSON.stringify(saved.corrections) : null,
      grouping: saved.grouping ?? null,
    },
  );
  if (folderId === null) return;
  if (saved.corrections) catalogue.touchTrack({ id, folderId });
  else catalogue.touchFolder(folderId);
}

/** A playlist that has changed since the backup stays, and the saved one is added beside it. */
function restorePlaylists(store: Store, { playlists }: Backup, trackIds: number[]): number {
  return playlists.filter(({ name, rules, entries }) =>
    insertUnlessPresent(store, name, 'restored', rules, rules ? [] : entries.map((place) => trackIds[place])),
  ).length;
}

function restoreMerges({ store, names }: Catalogue, { merges = [] }: Backup): void {
  for (const { key, target, apart } of merges)
    store.run('INSERT OR IGNORE INTO merges VALUES (?, ?, ?)', key, target, Number(apart));
  names.regroup(merges.map(({ key }) => key));
}

/** Adds a backup to what is there and removes nothing, so restoring twice is the same as once. */
function restoreUserData(store: Store, backup: Backup): RestoreResult {
  return Catalogue.change(store, (catalogue) => {
    for (const path of backup.musicFolders) if (isAbsolute(path)) keepMusicFolder(store, resolve(path));
    const known = store.all<Known>(
      `SELECT t.id, folderId, f.path AS folder, ${IDENTITY} FROM tracks t JOIN folders f ON f.id = t.folderId
       UNION ALL SELECT id, NULL, folder, ${IDENTITY} FROM departed`,
    );
    const matches = matchTracks(backup.tracks, known);
    const targets = backup.tracks.map((saved) => matches.get(saved) ?? reserveTrack(catalogue, saved));
    for (const [place, saved] of backup.tracks.entries()) restoreTrack(catalogue, saved, targets[place]);
    restoreMerges(catalogue, backup);
    return {
      tracks: targets.length,
      waiting: targets.filter((target) => target.folderId === null).length,
      playlists: restorePlaylists(
        store,
        backup,
        targets.map((target) => target.id),
      ),
    };
  });
}

/** The checks of the format take several megabytes, and are loaded only here. */
export async function restoreFile(store: Store, path: string): Promise<RestoreResult> {
  const backup = (await import('./backup-format.ts')).readBackup(resolve(path));
  return store.writeWhenFree(() => restoreUserData(store, backup));
}
