import { basename, isAbsolute, resolve } from 'node:path';
import { Catalogue } from '../catalogue/catalogue.ts';
import { type Identity, matchTracks } from '../catalogue/match.ts';
import { keepMusicFolder } from '../catalogue/music-folders.ts';
import { RATED_BY } from '../catalogue/track-rows.ts';
import type { Store } from '../store/store.ts';
import type { RestoreResult } from '../types.ts';
import type { Backup } from './backup-format.ts';
import { recountPlays } from './history.ts';
import { IntakeLog } from './intake-log.ts';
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

function restoreTrack(catalogue: Catalogue, saved: SavedTrack, { id, folderId }: Known, log: IntakeLog): void {
  const { store } = catalogue;
  const had = new Set(store.column('SELECT playedAt FROM plays WHERE trackId = ?', id));
  for (const playedAt of saved.playedAt.filter((time) => !had.has(time))) {
    store.run('INSERT INTO plays (trackId, playedAt) VALUES (?, ?)', id, playedAt);
    log.plays.push({ trackId: id, playedAt });
  }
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
function restorePlaylists(store: Store, { playlists }: Backup, targets: Known[], log: IntakeLog): void {
  for (const { name, rules, entries } of playlists) {
    const trackIds = rules ? [] : entries.map((place) => targets[place].id);
    const id = insertUnlessPresent(store, name, 'restored', rules, trackIds);
    if (id) log.playlistIds.push(id);
  }
}

function restoreMerges({ store, names }: Catalogue, { merges = [] }: Backup, log: IntakeLog): void {
  for (const { key, target, apart } of merges)
    if (store.value('INSERT OR IGNORE INTO merges VALUES (?, ?, ?) RETURNING 1', key, target, Number(apart)))
      log.mergeKeys.push(key);
  names.regroup(merges.map(({ key }) => key));
}

/** Adds a backup to what is there and removes nothing, so restoring twice is the same as once. */
function restoreUserData(store: Store, backup: Backup, undoName: string | undefined): RestoreResult {
  return Catalogue.change(store, (catalogue) => {
    for (const path of backup.musicFolders) if (isAbsolute(path)) keepMusicFolder(store, resolve(path));
    const known = store.all<Known>(
      `SELECT t.id, folderId, f.path AS folder, ${IDENTITY} FROM tracks t JOIN folders f ON f.id = t.folderId
       UNION ALL SELECT id, NULL, folder, ${IDENTITY} FROM departed`,
    );
    const matches = matchTracks(backup.tracks, known);
    const targets = backup.tracks.map((saved) => matches.get(saved) ?? reserveTrack(catalogue, saved));
    const log = new IntakeLog(store);
    for (const [place, target] of targets.entries())
      log.watchTrack(target.folderId === null ? 'departed' : 'tracks', target.id, () =>
        restoreTrack(catalogue, backup.tracks[place], target, log),
      );
    restoreMerges(catalogue, backup, log);
    restorePlaylists(store, backup, targets, log);
    return {
      tracks: targets.length,
      waiting: targets.filter((target) => target.folderId === null).length,
      playlists: log.playlistIds.length,
      undoId: undoName ? log.save(undoName) : null,
    };
  });
}

/** The checks of the format take several megabytes, and are loaded only here. */
export async function restoreFile(store: Store, path: string, { undoable = true } = {}): Promise<RestoreResult> {
  const backup = (await import('./backup-format.ts')).readBackup(resolve(path));
  return store.writeWhenFree(() => restoreUserData(store, backup, undoable ? `Restored ${basename(path)}` : undefined));
}
