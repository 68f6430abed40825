import { dirname, join } from 'node:path';
import { OnebitError } from '../errors.ts';
import { FileFinder } from './file-finder.ts';
import { LIMITS } from './limits.ts';
import { parsePlaylist, type PlaylistFormat } from './playlists/entries.ts';
import { ImageTracks, type Mention } from './playlists/image-tracks.ts';
import { isNetworkAddress, locate } from './playlists/locate.ts';
import { readSheetText } from './sheet-file.ts';
import type { TrackRef } from './types.ts';

export interface Playlist {
  format: PlaylistFormat;
  /** In order. One with no `track` is a whole file, sheet, folder or playlist. */
  entries: TrackRef[];
  /** Of each entry. */
  paths: string[];
  /** A line for each entry that is left out. */
  problems: string[];
}

/** MPD's entries start from its music folder. So those that are not found are tried from the folder above, and `musicFolders`. */
export async function readPlaylist(path: string, musicFolders: string[] = []): Promise<Playlist> {
  const [format, written] = await parsePlaylist(path, await readSheetText(path));
  if (written.length > LIMITS.playlistEntries)
    throw new OnebitError('limit', `${path}: it has more than the limit of ${LIMITS.playlistEntries} entries`);
  const finder = new FileFinder(dirname(path));
  const elsewhere = [join(path, '..', '..'), ...musicFolders].map((folder) => new FileFinder(folder));
  const problems = new Set<string>();
  const report = (problem: string): void => void problems.add(`${path}: ${problem}`);
  if (written.length === 0) report('the playlist has no entries');

  const mentions: Mention[] = [];
  for (const { locations, ...clues } of written) {
    let found: Mention | undefined;
    for (const location of locations) found ??= await locate(finder, location);
    for (const location of locations.filter((name) => /[\\/]/.test(name)))
      for (const other of elsewhere) found ??= await locate(other, location);
    const shown = (locations[0] || clues.title || '').slice(0, 1000);
    if (found) mentions.push({ ...clues, ...found });
    else if (isNetworkAddress(shown)) report(`${shown} is a network address, and Onebit plays only files`);
    else report(`its entry "${shown}" is missing`);
  }

  const images = new ImageTracks(finder);
  const refs = new Map<Mention, TrackRef | undefined>();
  for (const ofOneFile of Map.groupBy(mentions, (mention) => mention.path).values())
    (await images.resolve(ofOneFile, report)).forEach((ref, index) => refs.set(ofOneFile[index], ref));
  const entries = mentions.flatMap((mention) => refs.get(mention) ?? []);
  return { format, entries, paths: entries.map((entry) => entry.path), problems: [...problems] };
}
