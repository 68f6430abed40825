/** What a version of an album has on the disk: its audio files, and the booklets and scans beside them. */
import { hash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { openByteFile } from '../../formats/byte-file.ts';
import { extensionOf } from '../../formats/file-kinds.ts';
import { listFolder, readableName, systemPath } from '../../formats/raw-names.ts';
import type { Covers } from '../covers.ts';
import { placeOf, stemOf } from '../model/path-names.ts';
import { fold, naturalKey } from '../model/text.ts';
import { chooseCover, isPicture } from '../scan/pictures.ts';
import type { Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import type { AlbumFiles, Booklet, Track } from '../types.ts';
import { versionTrackIds } from './albums.ts';
import { tracksById } from './tracks.ts';

const ARTWORK = /\b(art|artworks?|covers?|scans?|images?|booklets?|libretto|docs?|pdfs?|pictures|extras?)\b/i;
const DEEPEST_ARTWORK = 2;
const MOST_BOOKLETS = 500;
const LARGEST_PDF_BYTES = 300 * 2 ** 20;
const DEFAULT_SCAN_SIZE = 2048;

function tracksOfVersion(store: Store, versionId: number): Track[] {
  const tracks = tracksById(store, versionTrackIds(store, versionId));
  if (tracks.length === 0) throw new OnebitError('missing', 'That album is no longer in the library');
  return tracks;
}

/** The tracks' folders, and the one above them if it holds no other album. */
function foldersOf(store: Store, tracks: Track[]): string[] {
  const own = [...new Set(tracks.filter((track) => track.available).map(({ ref }) => dirname(ref.path)))];
  const others = `SELECT 1 FROM folders f JOIN parts p ON p.folderId = f.id WHERE ${IN_SUBTREE} AND albumId != ?`;
  const isAlbumsOwn = (folder: string): boolean =>
    store.value('SELECT 1 FROM folders WHERE path = ? AND path NOT IN musicFolders', folder) === 1 &&
    !store.value(others, subtree(folder), tracks[0].albumId);
  const homes = own
    .map((folder) => placeOf(folder).home)
    .filter((home) => store.value('SELECT 1 FROM folders WHERE path = ?', home));
  return [...new Set([...(own.length > 1 ? own.map(dirname).filter(isAlbumsOwn) : []), ...homes, ...own])];
}

/** Links are not followed, so that nothing is served from outside the music. */
async function papersIn(folder: string, depth = 0): Promise<string[]> {
  const found: string[] = [];
  for (const { name, entry } of await listFolder(folder).catch(() => [])) {
    if (name.startsWith('.')) continue;
    if (entry.isFile() && (isPicture(name) || extensionOf(name) === 'pdf')) found.push(join(folder, name));
    else if (entry.isDirectory() && depth < DEEPEST_ARTWORK && (depth > 0 || ARTWORK.test(name)))
      found.push(...(await papersIn(join(folder, name), depth + 1)));
  }
  return found;
}

/** Where images share a folder, a paper that is named after another is not this one's. */
function namedAfterOthers(store: Store, folder: string, tracks: Track[]): (path: string) => boolean {
  const sql = `SELECT DISTINCT file, albumId = ? AS isOwn FROM folders f JOIN tracks t ON t.folderId = f.id
    JOIN parts p ON p.id = t.partId WHERE f.path = ? AND t.track > 0`;
  const images = store
    .all<{ file: string; isOwn: number }>(sql, tracks[0].albumId, folder)
    .sort((a, b) => b.file.length - a.file.length);
  return (path) => images.find(({ file }) => fold(basename(path)).startsWith(fold(stemOf(file))))?.isOwn === 0;
}

/** PDFs come first, then the front, and then the pictures by name. */
async function bookletsOf(store: Store, versionId: number): Promise<(Booklet & { path: string })[]> {
  const tracks = tracksOfVersion(store, versionId);
  const folders = foldersOf(store, tracks);
  const paths = new Set<string>();
  for (const folder of folders) {
    const isOthers = namedAfterOthers(store, folder, tracks);
    for (const path of await papersIn(folder)) if (!isOthers(path)) paths.add(path);
  }
  const pictures = [...paths].filter(isPicture).map((path) => basename(path));
  const front = chooseCover(pictures);
  const orderOf = (path: string): string =>
    `${isPicture(path) ? (basename(path) === front ? 1 : 2) : 0}${naturalKey(path)}`;
  return [...paths]
    .filter((path) => pictures.length > 1 || basename(path) !== front)
    .sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1))
    .slice(0, MOST_BOOKLETS)
    .map((path) => ({
      id: `${versionId}-${hash('sha1', path).slice(0, 16)}`,
      name: readableName(relative(folders[0], path).replace(/^(\.\.[/\\])+/, '')),
      kind: isPicture(path) ? 'image' : 'pdf',
      path,
    }));
}

export async function albumFiles(store: Store, versionId: number): Promise<AlbumFiles> {
  const files: AlbumFiles['files'] = [];
  for (const [path, [{ id, format, available }]] of Map.groupBy(
    tracksOfVersion(store, versionId),
    ({ ref }) => ref.path,
  )) {
    const { codec, stamp, folderId } = store.get<{ codec: string; stamp: string; folderId: number }>(
      "SELECT info ->> 'codec' AS codec, stamp, folderId FROM tracks JOIN details ON trackId = id WHERE id = ?",
      id,
    )!;
    const sql = 'SELECT folder, file FROM sheetAudio WHERE folderId = ? AND sheet = ? ORDER BY track, file';
    const played = store
      .all<{ folder: string; file: string }>(sql, folderId, basename(path))
      .map(({ folder, file }) => join(folder, file));
    if (played.length === 0) files.push({ path, bytes: parseInt(stamp), codec, format });
    for (const audio of played) {
      const stats = available ? await stat(systemPath(audio)).catch(() => undefined) : undefined;
      files.push({ path: audio, bytes: stats?.size ?? 0, codec, format });
    }
  }
  const booklets = (await bookletsOf(store, versionId)).map(({ id, name, kind }) => ({ id, name, kind }));
  return { bytes: files.reduce((sum, file) => sum + file.bytes, 0), files, booklets };
}

async function isPdf(path: string): Promise<boolean> {
  const file = await openByteFile(path);
  try {
    return file.size <= LARGEST_PDF_BYTES && (await file.read(0, Math.min(1024, file.size))).includes('%PDF-');
  } finally {
    await file.close();
  }
}

/** The file to send. An id names no path: it is looked for among the album's own. A scan is sent as a JPEG that is made of it. */
export async function bookletFile(
  store: Store,
  covers: Covers,
  id: string,
  size = DEFAULT_SCAN_SIZE,
): Promise<{ path: string; type: 'application/pdf' | 'image/jpeg' } | undefined> {
  const booklet = (await bookletsOf(store, parseInt(id) || 0).catch(() => [])).find((one) => one.id === id);
  if (!booklet) return undefined;
  if (booklet.kind === 'pdf')
    return (await isPdf(booklet.path).catch(() => false)) ? { path: booklet.path, type: 'application/pdf' } : undefined;
  const path = await covers.file((await covers.idOfPicture(booklet.path)) ?? '', size);
  return path ? { path, type: 'image/jpeg' } : undefined;
}
