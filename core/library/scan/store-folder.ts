/** Writes what a scan found in one folder. It starts from what is stored now, so two scans at once do no harm. */
import { basename, dirname, join, sep } from 'node:path';
import { bySheetTrust } from '../../formats/cue/trust.ts';
import { fileKind } from '../../formats/file-kinds.ts';
import type { MediaInfo } from '../../formats/types.ts';
import type { Catalogue, FolderRow } from '../catalogue/catalogue.ts';
import { registerCover } from '../catalogue/cover-ids.ts';
import { clearFolderNotes } from '../catalogue/removal.ts';
import type { TrackRow } from '../catalogue/track-rows.ts';
import { fold, naturalKey } from '../model/text.ts';
import { stemOf } from '../model/path-names.ts';
import { READER_VERSION } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import type { FileResult, Listing } from './jobs.ts';
import { contentStamp } from './stamp.ts';

export interface FolderFindings {
  path: string;
  listing: Listing;
  /** Of the files that were new or changed. */
  results: FileResult[];
}

const UNSTORED = {
  id: 0,
  partId: 0,
  lostIn: null,
  albumFavourite: 0,
  corrections: null,
  artistSort: '',
  composerSort: null,
};

function findFolder(store: Store, path: string): FolderRow | undefined {
  return store.get('SELECT id, path, coverId, namedCovers FROM folders WHERE path = ?', path);
}

function insertFolder(store: Store, path: string): FolderRow {
  const sort = naturalKey(path).replaceAll(sep, '\x01');
  const sql = 'INSERT INTO folders (path, parent, realPath, sort, online) VALUES (?, ?, ?, ?, 0)';
  return { id: store.run(sql, path, dirname(path), path, sort), path, coverId: null, namedCovers: null };
}

function noteProblem(store: Store, folderId: number, path: string, severity: string, message: string): void {
  store.run('INSERT OR IGNORE INTO problems VALUES (?, ?, ?, ?)', folderId, path, severity, message);
}

/** The names of the files not to list: audio that a cue sheet plays, and a second sheet over the same audio. */
function applySheets(store: Store, folder: FolderRow, results: FileResult[]): Set<string> {
  const repeats: string[] = [];
  const played = new Set<string>();
  const sheets = results
    .filter(({ name, sheet }) => sheet && fileKind(name) === 'cue')
    .sort((a, b) => bySheetTrust(a.sheet as MediaInfo, b.sheet as MediaInfo));
  for (const { name, audioFiles = [], tracks } of sheets) {
    if (audioFiles.some((file) => played.has(file))) {
      repeats.push(name);
      continue;
    }
    for (const [index, file] of audioFiles.entries()) {
      played.add(file);
      const track = audioFiles.length === tracks.length ? index + 1 : null;
      store.run(
        'INSERT OR IGNORE INTO sheetAudio VALUES (?, ?, ?, ?, ?)',
        folder.id,
        name,
        dirname(file),
        basename(file),
        track,
      );
    }
  }
  const audio = store.column<string>('SELECT file FROM sheetAudio WHERE folder = ?', folder.path);
  for (const file of audio) store.run('INSERT OR IGNORE INTO hiddenFiles VALUES (?, ?)', folder.id, file);
  return new Set([...audio, ...repeats]);
}

function noteProblems(store: Store, folder: FolderRow, results: FileResult[]): void {
  for (const { name, error, warnings } of results) {
    if (error) noteProblem(store, folder.id, join(folder.path, name), 'error', error.message);
    for (const warning of warnings) noteProblem(store, folder.id, join(folder.path, name), 'warning', warning);
  }
}

/** A file that is added to an album which the listener has split off or joined goes along with it. */
function sharedGrouping(stored: TrackRow[], album: string): string | null {
  if (!stored[0]?.grouping) return null;
  const ofAlbum = stored.filter((track) => track.album === album);
  return ofAlbum.every(({ grouping }) => grouping === ofAlbum[0].grouping) ? (ofAlbum[0]?.grouping ?? null) : null;
}

function mergeTracks(
  catalogue: Catalogue,
  folderId: number,
  stored: TrackRow[],
  found: { results: FileResult[]; unchanged: Set<string>; hidden: Set<string> },
): TrackRow[] {
  const keyOf = ({ file, track, area, sound }: FileResult['tracks'][number] | TrackRow): string =>
    `${file}/${track}/${area}/${sound}`;
  const addedAt = Date.now();
  const asNew = (track: FileResult['tracks'][number]): TrackRow =>
    Object.assign(track, UNSTORED, { addedAt, grouping: sharedGrouping(stored, track.album) });
  const scanned = found.results.flatMap((result) => result.tracks);
  if (stored.length === 0) return scanned.map(asNew);
  const fresh = new Map(scanned.map((track) => [keyOf(track), track]));
  const read = new Set(found.results.filter((result) => !result.error).map((result) => result.name));
  const tracks: TrackRow[] = [];
  for (const track of stored) {
    const update = fresh.get(keyOf(track));
    fresh.delete(keyOf(track));
    // Other audio under the same name may be a new rip or another file renamed. The end of the scan tells which.
    if (!update && (read.has(track.file) || found.hidden.has(track.file))) {
      catalogue.depart({ id: track.id, folderId });
      continue;
    }
    const lostIn = update || found.unchanged.has(track.file) ? null : (track.lostIn ?? catalogue.generation);
    if (lostIn !== track.lostIn) catalogue.store.run('UPDATE tracks SET lostIn = ? WHERE id = ?', lostIn, track.id);
    if (update && track.readBy !== READER_VERSION)
      catalogue.store.run('UPDATE tracks SET readBy = ? WHERE id = ?', READER_VERSION, track.id);
    tracks.push({ ...track, ...update, lostIn });
  }
  return [...tracks, ...fresh.values().map(asNew)];
}

export function storeFolder(catalogue: Catalogue, { path, listing, results: read }: FolderFindings): void {
  const { store } = catalogue;
  const { signature, files, picture, namedPictures, failures } = listing.changed!;
  const known = findFolder(store, path);
  const folder = known ?? insertFolder(store, path);
  const stored = known ? catalogue.tracksIn(folder.id) : [];

  const readNames = new Set(read.map((result) => result.name));
  const unchanged = new Set(files.map((file) => file.name).filter((name) => !readNames.has(name)));
  if (known) {
    const old = store.all<{ path: string; message: string }>('SELECT * FROM problems WHERE folderId = ?', folder.id);
    clearFolderNotes(store, folder.id);
    for (const problem of old)
      if (unchanged.has(basename(problem.path)))
        noteProblem(store, folder.id, problem.path, 'warning', problem.message);
  }
  const hidden = applySheets(store, folder, read);
  const results = read.filter((result) => !hidden.has(result.name));
  // A file that went away during the scan is not at fault. A sheet whose audio is missing is.
  const present = results.filter(({ name, error }) => error?.code !== 'missing' || fileKind(name) === 'cue');
  noteProblems(store, folder, [...failures, ...present]);

  const coverId = picture && registerCover(store, picture.path, contentStamp(picture.stamp));
  const emptied = files.length === 0 && listing.subfolders.length === 0;
  if (coverId !== folder.coverId && (coverId || !emptied)) {
    folder.coverId = coverId;
    if (listing.subfolders.length > 0) catalogue.touchAlbumsUnder(path);
  }
  const named = namedPictures.map(({ path: file, stamp }) => [
    fold(stemOf(basename(file))),
    registerCover(store, file, contentStamp(stamp)),
  ]);
  if (!emptied) folder.namedCovers = named.length > 0 ? JSON.stringify(named) : null;
  const mayMend = results.some(({ error }) => error?.code === 'io' || error?.code === 'missing');
  store.run(
    'UPDATE folders SET realPath = ?, signature = ?, online = 1, coverId = ?, namedCovers = ? WHERE id = ?',
    listing.realPath,
    mayMend ? null : signature,
    folder.coverId,
    folder.namedCovers,
    folder.id,
  );
  catalogue.arrange(folder, mergeTracks(catalogue, folder.id, stored, { results, unchanged, hidden }));
}

/** Marks a folder's tracks as unavailable. `problem` says why, where it is there but cannot be read. */
export function storeLostFolder(catalogue: Catalogue, path: string, problem?: string): void {
  const { store } = catalogue;
  const folder = findFolder(store, path) ?? (problem ? insertFolder(store, path) : undefined);
  if (!folder) return;
  clearFolderNotes(store, folder.id);
  if (problem) noteProblem(store, folder.id, path, 'error', problem);
  store.run('UPDATE folders SET signature = NULL, online = 0 WHERE id = ?', folder.id);
  store.run('UPDATE tracks SET lostIn = ? WHERE folderId = ? AND lostIn IS NULL', catalogue.generation, folder.id);
  catalogue.touchFolder(folder.id);
}

/** Folders in which a cue sheet from elsewhere has begun, or ceased, to play a file. */
export function foldersAtOddsWithSheets(store: Store): string[] {
  return store.column<string>(
    `SELECT f.path FROM sheetAudio s CROSS JOIN folders f ON f.path = s.folder
     WHERE f.online AND NOT EXISTS (SELECT 1 FROM hiddenFiles h WHERE h.folderId = f.id AND h.file = s.file)
     UNION SELECT f.path FROM hiddenFiles h CROSS JOIN folders f ON f.id = h.folderId
     WHERE NOT EXISTS (SELECT 1 FROM sheetAudio s WHERE s.folder = f.path AND s.file = h.file)`,
  );
}
