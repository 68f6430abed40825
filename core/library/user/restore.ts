import { isAbsolute, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Catalogue } from '../catalogue/catalogue.ts';
import { type Identity, matchTracks } from '../catalogue/match.ts';
import { keepMusicFolder } from '../catalogue/music-folders.ts';
import type { Store } from '../store/store.ts';
import type { RestoreResult } from '../types.ts';
import type { Backup } from './backup-format.ts';
import { entryTrackIds } from './backup.ts';
import { requirePlaylist } from './playlist-queries.ts';
import { insertPlaylist } from './playlists.ts';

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
    'INSERT INTO departed VALUES (@id, @folder, @file, @track, @area, @stamp, @sound, @names, @generation, @addedAt, 0, 0, 0, 0, NULL)',
    { ...saved, id, generation },
  );
  return { ...saved, id, folderId: null };
}

function restoreTrack(catalogue: Catalogue, saved: SavedTrack, { id, folderId }: Known): void {
  const { store } = catalogue;
  const had = new Set(store.column('SELECT playedAt FROM plays WHERE trackId = ?', id));
  for (const time of saved.playedAt)
    if (!had.has(time)) store.run('INSERT INTO plays (trackId, playedAt) VALUES (?, ?)', id, time);
  store.run(
    `UPDATE ${folderId === null ? 'departed' : 'tracks'} SET addedAt = min(addedAt, @addedAt), rating = iif(@rating, @rating, rating),
       favourite = favourite | @favourite, albumFavourite = albumFavourite | @albumFavourite,
       (plays, lastPlayedAt) = (SELECT count(*), max(playedAt) FROM plays WHERE trackId = @id) WHERE id = @id`,
    { ...saved, id, favourite: Number(saved.favourite), albumFavourite: Number(saved.albumFavourite) },
  );
  if (folderId !== null) catalogue.touchFolder(folderId);
}

/** A playlist that has changed since the backup stays, and the saved one is added beside it. */
function restorePlaylists(store: Store, backup: Backup, trackIds: number[]): number {
  const present = store.column('SELECT id FROM playlists').map((id) => {
    const { name, rules } = requirePlaylist(store, id);
    return { name, contents: rules ?? entryTrackIds(store, id) };
  });
  let added = 0;
  for (const { name, rules, entries } of backup.playlists) {
    const ids = rules ? [] : entries.map((place) => trackIds[place]);
    const otherName = `${name.slice(0, 480)} (restored)`;
    const namesakes = present.filter((playlist) => playlist.name === name || playlist.name === otherName);
    if (namesakes.some(({ contents }) => isDeepStrictEqual(contents, rules ?? ids))) continue;
    insertPlaylist(store, namesakes.some((playlist) => playlist.name === name) ? otherName : name, rules, ids);
    added++;
  }
  return added;
}

/** Adds a backup to what is there and removes nothing, so restoring twice is the same as once. */
export function restoreUserData(store: Store, backup: Backup): RestoreResult {
  return Catalogue.change(store, (catalogue) => {
    for (const path of backup.musicFolders) if (isAbsolute(path)) keepMusicFolder(store, resolve(path));
    const known = store.all<Known>(
      `SELECT t.id, folderId, f.path AS folder, ${IDENTITY} FROM tracks t JOIN folders f ON f.id = t.folderId
       UNION ALL SELECT id, NULL, folder, ${IDENTITY} FROM departed`,
    );
    const matches = matchTracks(backup.tracks, known);
    const targets = backup.tracks.map((saved) => matches.get(saved) ?? reserveTrack(catalogue, saved));
    for (const [place, saved] of backup.tracks.entries()) restoreTrack(catalogue, saved, targets[place]);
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
