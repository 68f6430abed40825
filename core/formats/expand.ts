import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileError, OnebitError } from '../errors.ts';
import { resolveLinks } from '../folders.ts';
import { isLeftOver } from './cue/left-over.ts';
import { bySheetTrust } from './cue/trust.ts';
import { fileKind, isPassedOver } from './file-kinds.ts';
import { inPlayingOrder } from './folder-order.ts';
import { LIMITS } from './limits.ts';
import { probe, tracksOfArea } from './open.ts';
import { readPlaylist } from './playlist.ts';
import { listFolder, systemPath, withLostBytes } from './raw-names.ts';
import type { MediaInfo, TrackInfo, TrackRef } from './types.ts';

interface Expansion {
  tracks: TrackInfo[];
  problems: string[];
}

/** "2" before "10", whatever the letter case or the user's language. */
const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;

class Expander {
  readonly found: Expansion = { tracks: [], problems: [] };
  /** The folders and playlists being read, by their real paths: meeting one again would never end. */
  readonly #open = new Set<string>();
  readonly #probed = new Map<string, Promise<MediaInfo>>();
  #nestedPlaylists = 0;

  async add({ path, ...within }: TrackRef): Promise<void> {
    await this.#reporting(path, async () => {
      if ((await stat(systemPath(path))).isDirectory()) await this.#inside(path, () => this.#addFolder(path));
      else if (fileKind(path) === 'playlist') await this.#inside(path, () => this.#addPlaylist(path));
      else this.#addFile(await this.#probe(path), within);
    });
  }

  async #reporting(path: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.found.problems.push(fileError(path, error).message);
    }
  }

  async #inside(path: string, work: () => Promise<void>): Promise<void> {
    const { dev, ino } = await stat(systemPath(path), { bigint: true });
    // Node cannot resolve a name that is not UTF-8, but the systems that allow one number their files.
    const real = systemPath(path) === path ? await resolveLinks(path) : `${dev}:${ino}`;
    if (this.#open.has(real)) throw new OnebitError('invalid', `${path}: it includes itself`);
    this.#open.add(real);
    await work().finally(() => this.#open.delete(real));
  }

  #probe(path: string): Promise<MediaInfo> {
    if (!this.#probed.has(path)) this.#probed.set(path, probe(path));
    return this.#probed.get(path)!;
  }

  #addFile(info: MediaInfo, { track, area }: Omit<TrackRef, 'path'> = {}): void {
    const { path } = info;
    this.found.tracks.push(...tracksOfArea(info, area).filter(({ ref }) => track === undefined || ref.track === track));
    // A sheet's tracks that are left out are never opened, so this is the only chance to say why.
    if (info.audioFiles) this.found.problems.push(...info.warnings.filter((line) => line.startsWith(`${path}: `)));
  }

  async #addPlaylist(path: string): Promise<void> {
    // Playlists that name each other several times would otherwise multiply without bound.
    if (this.#open.size > 1 && ++this.#nestedPlaylists > LIMITS.nestedPlaylists)
      throw new OnebitError(
        'limit',
        `${path}: it is one more than the limit of ${LIMITS.nestedPlaylists} playlists within playlists`,
      );
    const { entries, problems } = await readPlaylist(path);
    for (const problem of problems) this.found.problems.push(problem);
    for (const entry of entries) await this.add(entry);
  }

  /** Of two sheets over the same audio, as rippers leave in two encodings, the better is enough. */
  async #chooseSheets(paths: string[], covered: Set<string>): Promise<void> {
    const sheets: MediaInfo[] = [];
    for (const path of paths) {
      const sheet = await this.#probe(path).catch(() => undefined);
      if (sheet) sheets.push(sheet);
      else if (await isLeftOver(path)) covered.add(path);
    }
    for (const { path, audioFiles = [] } of sheets.sort(bySheetTrust)) {
      if (audioFiles.some((file) => covered.has(file))) covered.add(path);
      else for (const file of audioFiles) covered.add(file);
    }
  }

  /** A folder's own files come before its subfolders. Playlists in it would only repeat them. */
  async #addFolder(folder: string, covered = new Set<string>()): Promise<void> {
    const files: string[] = [];
    const folders: string[] = [];
    for (const { name, entry } of (await listFolder(folder)).sort((a, b) => naturalOrder(a.name, b.name))) {
      const path = join(folder, name);
      const target = entry.isSymbolicLink() ? await stat(systemPath(path)).catch(() => entry) : entry;
      if (!target.isDirectory()) files.push(path);
      else if (!isPassedOver(name)) folders.push(path);
    }
    await this.#chooseSheets(
      files.filter((path) => fileKind(path) === 'cue'),
      covered,
    );
    const playable: MediaInfo[] = [];
    for (const path of files) {
      const kind = fileKind(path);
      if (kind && kind !== 'playlist' && !covered.has(path))
        await this.#reporting(path, async () => void playable.push(await this.#probe(path)));
    }
    for (const info of inPlayingOrder(playable)) this.#addFile(info);
    for (const path of folders)
      await this.#reporting(path, () => this.#inside(path, () => this.#addFolder(path, covered)));
  }
}

/** The tracks of files, folders, cue sheets, images and playlists, in order, and a line for each that failed. */
export async function expandPaths(paths: string[]): Promise<Expansion> {
  const expander = new Expander();
  const { tracks, problems } = expander.found;
  for (const path of paths.map((given) => resolve(given))) {
    const before = tracks.length + problems.length;
    await expander.add({ path: await withLostBytes(path) });
    if (tracks.length + problems.length === before) problems.push(`${path}: there is no audio in it`);
  }
  return { tracks, problems: [...new Set(problems)] };
}
