import { basename, dirname, parse, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { OnebitError } from '../../errors.ts';
import { resolveLinks } from '../../folders.ts';
import { extensionOf } from '../../formats/file-kinds.ts';
import { playlistLines } from '../../formats/playlist-track.ts';
import type { TrackRef } from '../../formats/types.ts';
import { IN_FIRST_AREA, trackIdOf } from '../browse/selection.ts';
import { tracksById } from '../browse/tracks.ts';
import { libraryPath, musicFolderPaths } from '../catalogue/music-folders.ts';
import { isWithin } from '../model/path-names.ts';
import { replaceFile } from '../../replace-file.ts';
import type { Store } from '../store/store.ts';
import type { Playlist, Track } from '../types.ts';
import { playlistById, playlistTrackIds, requirePlaylist } from './playlist-queries.ts';
import { insertPlaylist } from './playlists.ts';

/** Those of the file itself, or of the cue sheet that the library lists in its place. */
function tracksOfFile(store: Store, path: string): number[] {
  const place = [dirname(path), basename(path)];
  const own = store.column(
    `SELECT t.id FROM folders f JOIN tracks t ON t.folderId = f.id WHERE f.path = ? AND t.file = ? AND ${IN_FIRST_AREA} ORDER BY t.track`,
    place,
  );
  if (own.length > 0) return own;
  return store.column(
    `SELECT t.id FROM sheetAudio s JOIN tracks t ON t.folderId = s.folderId AND t.file = s.sheet
     WHERE s.folder = ? AND s.file = ? AND t.track = coalesce(s.track, t.track) ORDER BY t.track`,
    place,
  );
}

function tracksOfEntry(store: Store, ref: TrackRef): number[] {
  if (!ref.track) return tracksOfFile(store, ref.path);
  const id = trackIdOf(store, ref) ?? tracksOfFile(store, ref.path)[ref.track - 1];
  return id ? [id] : [];
}

/** Makes a playlist of another player's, with a line for each entry that is left out. */
export async function importPlaylist(store: Store, given: string): Promise<{ playlist: Playlist; problems: string[] }> {
  const path = resolve(given);
  const { readPlaylist } = await import('../../formats/playlist.ts');
  const { entries, problems } = await readPlaylist(path, musicFolderPaths(store));
  const found: number[][] = [];
  for (const entry of entries) {
    let ids = tracksOfEntry(store, entry);
    if (ids.length === 0) {
      const known = libraryPath(store, await resolveLinks(entry.path).catch(() => entry.path));
      if (known) ids = tracksOfEntry(store, { ...entry, path: known });
    }
    if (ids.length === 0) problems.push(`${path}: its entry ${entry.path} is not in the library`);
    found.push(ids);
  }
  const trackIds = found.flat();
  if (trackIds.length === 0) throw new OnebitError('invalid', problems[0]);
  const id = await store.writeWhenFree(() =>
    insertPlaylist(store, parse(path).name.trim() || 'Playlist', undefined, trackIds),
  );
  return { playlist: playlistById(store, id), problems };
}

/** Relative where the playlist will travel with the music, and an address where a line could not hold the name. */
function entryFor(path: string, folder: string, musicFolders: string[]): string {
  if (/\p{Cc}/u.test(path)) return pathToFileURL(path).href;
  const together =
    isWithin(path, folder) || musicFolders.some((music) => isWithin(folder, music) && isWithin(path, music));
  const entry = together ? relative(folder, path) : path;
  return /^[#\s"]/.test(entry) ? `.${sep}${entry}` : entry;
}

/** Tracks of one image or sheet that follow one another share a line. */
function runsOf(tracks: Track[]): Track[][] {
  const runs: Track[][] = [];
  for (const track of tracks) {
    const last = runs.at(-1)?.at(-1)?.ref;
    if (last?.path === track.ref.path && (last.track ?? 0) < (track.ref.track ?? 0)) runs.at(-1)!.push(track);
    else runs.push([track]);
  }
  return runs;
}

/** Writes extended M3U in UTF-8. */
export async function exportM3u(store: Store, id: number, given: string): Promise<{ problems: string[] }> {
  const path = resolve(given);
  if (!['m3u', 'm3u8'].includes(extensionOf(path)))
    throw new OnebitError('invalid', `${path}: the name of a playlist must end in .m3u8 or .m3u`);
  const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  const musicFolders = musicFolderPaths(store);
  const lines = ['#EXTM3U', `#PLAYLIST:${oneLine(requirePlaylist(store, id).name)}`];
  const problems = new Set<string>();
  for (const run of runsOf(tracksById(store, playlistTrackIds(store, id)))) {
    const [{ ref }] = run;
    const isWhole = !ref.track || tracksOfFile(store, ref.path).join() === run.map((track) => track.id).join();
    if (!isWhole)
      problems.add(`${ref.path}: M3U cannot name single tracks of it, so other players will play the whole file`);
    for (const tracks of isWhole ? [run] : run.map((track) => [track])) {
      const [first] = tracks;
      const seconds = Math.round(tracks.reduce((sum, track) => sum + track.seconds, 0));
      lines.push(
        `#EXTINF:${seconds},${oneLine(`${first.artist} - ${ref.track && isWhole ? first.album : first.title}`)}`,
      );
      lines.push(...(isWhole ? [] : playlistLines(first.ref)), entryFor(ref.path, dirname(path), musicFolders));
    }
  }
  await replaceFile(path, `${lines.join('\n')}\n`);
  return { problems: [...problems] };
}
