import { dirname, join } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { fileKind } from '../../formats/file-kinds.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { musicFolderPaths } from '../catalogue/music-folders.ts';
import { dropEmptyFolders } from '../catalogue/removal.ts';
import { reuniteMovedTracks } from '../catalogue/reunite.ts';
import { isWithin } from '../model/path-names.ts';
import { READER_VERSION } from '../model/track-facts.ts';
import { addLargeIndexes } from '../store/large-indexes.ts';
import type { Store } from '../store/store.ts';
import type { ScanProgress } from '../types.ts';
import type { ListedFile, Listing, ScanRequest } from './jobs.ts';
import { ReaderPool } from './reader-pool.ts';
import { foldersAtOddsWithSheets, storeFolder, storeLostFolder } from './store-folder.ts';
import { WriteQueue } from './write-queue.ts';

const FILES_PER_JOB = 32;
const TYPICAL_FOLDER_TRACKS = 12;

interface KnownFolder {
  id: number;
  path: string;
  realPath: string;
  signature: string | null;
  online: number;
}

interface Spot {
  musicFolder: string;
  folder: string;
  realPath: string | undefined;
}

/** One pass over the music folders, or over some of the folders in them. */
export class Scan {
  readonly progress: ScanProgress = { folders: 0, found: 0, done: 0, current: '' };
  readonly #store: Store;
  readonly #request: ScanRequest;
  readonly #pool: ReaderPool;
  readonly #writes: WriteQueue;
  readonly #musicFolders: string[];
  #known: Map<string, KnownFolder>;
  readonly #seen = new Set<string>();
  /** By real path. No folder is entered twice, so loops of links end. */
  readonly #entered = new Set<string>();
  #links: Spot[] = [];
  #stopped: Error | undefined;

  constructor(store: Store, request: ScanRequest) {
    this.#store = store;
    this.#request = request;
    this.#musicFolders = musicFolderPaths(store);
    this.#known = this.#loadKnown();
    this.#pool = new ReaderPool(request.patienceMs);
    this.#writes = new WriteQueue(store, (error) => this.stop(error));
  }

  stop(reason: Error = new OnebitError('cancelled', 'The scan was cancelled')): void {
    this.#stopped ??= reason;
    this.#pool.close(reason);
  }

  /** What was read before a stop is kept. Only a whole pass concludes that a folder is gone or a file has moved. */
  async run(): Promise<void> {
    try {
      const starts = this.#starts();
      const inScope = (path: string): boolean => starts.some(({ folder }) => isWithin(path, folder));
      const expected = [...this.#known.values()].filter((folder) => folder.online);
      for (const { path, realPath } of expected) if (!inScope(path)) this.#entered.add(realPath);

      await Promise.all(starts.map((start) => this.#walk(start)));
      // Links come last and one at a time, so that a folder reached both ways is always listed under the same path.
      while (this.#links.length > 0)
        for (const link of this.#links.splice(0).sort((a, b) => (a.folder < b.folder ? -1 : 1))) await this.#walk(link);

      for (const { path } of expected) if (!this.#seen.has(path) && inScope(path)) this.#lose(this.#spotOf(path)!);
      this.#writes.flush();
      await this.#settleSheets();
      this.#conclude();
    } finally {
      this.stop();
      this.#writes.flush();
    }
  }

  #loadKnown(): Map<string, KnownFolder> {
    const rows = this.#store.all<KnownFolder>('SELECT id, path, realPath, signature, online FROM folders');
    return new Map(rows.map((row) => [row.path, row]));
  }

  #spotOf(folder: string): Spot | undefined {
    const musicFolder = this.#musicFolders.find((path) => isWithin(folder, path));
    return musicFolder === undefined ? undefined : { musicFolder, folder, realPath: undefined };
  }

  /** A new folder is entered from the highest new one above it, so that the tree has no gaps. */
  #starts(): Spot[] {
    const spots = (this.#request.folders ?? this.#musicFolders).flatMap((folder) => this.#spotOf(folder) ?? []);
    for (const spot of spots)
      while (spot.folder !== spot.musicFolder && !this.#known.get(dirname(spot.folder))?.online)
        spot.folder = dirname(spot.folder);
    const starts: Spot[] = [];
    for (const spot of spots.sort((a, b) => a.folder.length - b.folder.length))
      if (!starts.some(({ folder }) => isWithin(spot.folder, folder))) starts.push(spot);
    return starts;
  }

  async #walk(spot: Spot): Promise<void> {
    if (spot.realPath && this.#entered.has(spot.realPath)) return;
    await this.#unlessUnreadable(spot, async () => {
      const signature = this.#request.reread ? null : (this.#known.get(spot.folder)?.signature ?? null);
      const listing = await this.#pool.run({ kind: 'list', ...spot, signature });
      if (this.#entered.has(listing.realPath)) return;
      this.#entered.add(listing.realPath);
      this.#seen.add(spot.folder);
      this.progress.folders++;
      this.progress.current = spot.folder;
      this.progress.found += listing.fileCount;

      const work = [this.#unlessUnreadable(spot, () => this.#update(spot, listing))];
      for (const { name, linkTarget } of listing.subfolders) {
        const below = {
          ...spot,
          folder: join(spot.folder, name),
          realPath: linkTarget ?? join(listing.realPath, name),
        };
        if (!linkTarget) work.push(this.#walk(below));
        // A link to a folder above would draw in everything beside the music folder.
        else if (!isWithin(listing.realPath, linkTarget)) this.#links.push(below);
      }
      await Promise.all(work);
    });
  }

  async #unlessUnreadable(spot: Spot, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (this.#stopped || !(error instanceof OnebitError)) throw this.#stopped ?? error;
      this.#seen.add(spot.folder);
      this.#lose(spot, error.code === 'missing' ? undefined : error.message);
    }
  }

  #lose({ musicFolder, folder }: Spot, problem?: string): void {
    this.#writes.add(musicFolder, TYPICAL_FOLDER_TRACKS, (catalogue) => storeLostFolder(catalogue, folder, problem));
  }

  async #update({ musicFolder, folder }: Spot, listing: Listing): Promise<void> {
    const toRead = listing.changed ? this.#changedFiles(folder, listing.changed.files) : [];
    this.progress.done += listing.fileCount - toRead.length;
    if (!listing.changed) return;
    const jobs = Array.from({ length: Math.ceil(toRead.length / FILES_PER_JOB) }, async (_, index) => {
      const files = toRead.slice(index * FILES_PER_JOB, (index + 1) * FILES_PER_JOB);
      const results = await this.#pool.run({ kind: 'read', musicFolder, folder, files });
      this.progress.done += files.length;
      this.progress.current = folder;
      return results;
    });
    const findings = { path: folder, listing, results: (await Promise.all(jobs)).flat() };
    this.#writes.add(musicFolder, listing.fileCount, (catalogue) => storeFolder(catalogue, findings));
  }

  /** A cue sheet is read whenever anything beside it changes, since its tracks depend on the audio. */
  #changedFiles(folder: string, files: ListedFile[]): ListedFile[] {
    const known = this.#known.get(folder);
    if (!known || this.#request.reread) return files;
    const sql = "SELECT file || '/' || stamp FROM tracks WHERE folderId = ? AND readBy = ?";
    const stamps = new Set(this.#store.column<string>(sql, known.id, READER_VERSION));
    return files.filter(({ name, stamp }) => !stamps.has(`${name}/${stamp}`) || fileKind(name) === 'cue');
  }

  async #settleSheets(): Promise<void> {
    const spots = foldersAtOddsWithSheets(this.#store).flatMap((folder) => this.#spotOf(folder) ?? []);
    if (spots.length === 0) return;
    this.#known = this.#loadKnown();
    for (const spot of spots)
      await this.#unlessUnreadable(spot, async () => {
        const listing = await this.#pool.run({ kind: 'list', ...spot, signature: null });
        this.progress.found += listing.fileCount;
        await this.#update(spot, listing);
      });
    this.#writes.flush();
  }

  #conclude(): void {
    if (this.#stopped) throw this.#stopped;
    this.#store.write(() => {
      Catalogue.change(this.#store, reuniteMovedTracks);
      dropEmptyFolders(this.#store);
      this.#store.run('UPDATE state SET generation = generation + 1');
    });
    addLargeIndexes(this.#store);
  }
}
