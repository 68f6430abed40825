import { statfsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { removeAbandonedDrafts } from '../drafts.ts';
import { messageOf, OnebitError } from '../errors.ts';
import type { TrackRef } from '../formats/types.ts';
import { Announcer } from './announcer.ts';
import { libraryCounts } from './browse/facets.ts';
import { playablesById, selectedIds, trackIdOf } from './browse/selection.ts';
import { addMusicFolder, scanRoots } from './catalogue/music-folders.ts';
import { forgetUnavailable, removeMusicFolder } from './catalogue/removal.ts';
import { Covers } from './covers.ts';
import { TagEditor } from './edit/tag-editor.ts';
import { Scanner, type ScanOptions } from './scan/scanner.ts';
import { Watcher } from './scan/watcher.ts';
import { backupFolder, isDiskFull } from './store/connect.ts';
import { Store } from './store/store.ts';
import type { LibraryStatus, PlayableTrack, RestoreResult, TrackSelection, Undoable } from './types.ts';
import { PlayRecorder } from './user/play-recorder.ts';
import { restoreFile } from './user/restore.ts';
import { dailyBackups, recoverDatabase, saveDailyBackup } from './user/safekeeping.ts';
import { undo } from './user/undo.ts';

/** Long enough for a sleeping disk to spin up. */
const PATIENCE_MS = 20_000;
/** How often the writes of a scan, or of another process, make the windows ask for their lists again. */
const OUTSIDE_CHECK_MS = 1000;
const BACKUP_DELAY_MS = 60_000;
const ROOM_BYTES = 2 ** 20;

export interface LibraryOptions {
  onNotice?: (message: string) => void;
  /** How long a scan waits for one file before it goes on without it. */
  patienceMs?: number;
}

/** The library's life: its database, scans and watching. The queries in `browse/` and `user/` take its `store`. */
export class Library {
  readonly store: Store;
  readonly tagEditor: TagEditor;
  readonly covers: Covers;
  readonly #notice: (message: string) => void;
  readonly #scanner: Scanner;
  readonly #plays: PlayRecorder;
  readonly #announcer: Announcer;
  readonly #outsideTimer: NodeJS.Timeout;
  #watcher: Watcher | undefined;
  #backupTimer: NodeJS.Timeout | undefined;
  #recovery: Promise<void> | undefined;
  #counted: Pick<LibraryStatus, 'revision' | 'counts'> | undefined;
  #revision = 1;
  #outsideVersion = 0;
  #state: 'opening' | 'open' | 'closed' = 'opening';

  constructor(dataFolder: string, { onNotice = () => {}, patienceMs = PATIENCE_MS }: LibraryOptions) {
    const databaseFile = resolve(dataFolder, 'library.db');
    this.#notice = onNotice;
    this.#announcer = new Announcer(() => this.status(), this.#report);
    this.store = new Store(databaseFile, {
      onWrite: () => this.#written(),
      onDamage: () => this.#state === 'open' && void this.#recover().catch(this.#report),
    });
    this.#scanner = new Scanner({ databaseFile, patienceMs }, () => this.#announcer.announce());
    this.#plays = new PlayRecorder(this.store, this.#report);
    this.covers = new Covers(this.store, join(dataFolder, 'cache', 'covers'));
    this.tagEditor = new TagEditor(this.store, (folders) => this.scan({ folders }));
    this.#open();
    this.#quietly(() => this.#plays.start(this.status().libraryId));
    this.#outsideTimer = setInterval(() => this.#quietly(() => this.#checkOutside()), OUTSIDE_CHECK_MS).unref();
  }

  status(): LibraryStatus {
    const libraryId = this.store.value<string>('SELECT libraryId FROM state');
    // A scan writes many times in each revision, and counting after each write would slow it.
    if (!this.isScanning || this.#counted?.revision !== this.#revision)
      this.#counted = { revision: this.#revision, counts: libraryCounts(this.store) };
    return { libraryId, revision: this.#revision, scan: this.#scanner.progress, counts: this.#counted.counts };
  }

  /** Ends once a damaged database has been replaced, if that is under way. */
  async ready(): Promise<void> {
    await this.#recovery?.catch(() => {});
  }

  get isScanning(): boolean {
    return this.#scanner.progress !== null;
  }

  onChange(listener: (status: LibraryStatus) => void): () => void {
    return this.#announcer.listen(listener);
  }

  /** Keeps the library up to date from now on. */
  start(): void {
    this.#watcher ??= new Watcher({
      scanRoots: () => scanRoots(this.store).map(({ path }) => path),
      dataFolder: dirname(this.store.file),
      onChange: (folders) => this.scanInBackground({ folders }),
      onNotice: this.#notice,
    });
    void removeAbandonedDrafts(backupFolder(this.store.file));
    if (this.status().counts.musicFolders > 0 && !this.store.isCopy) this.scanInBackground({ verify: true });
  }

  addFolder(path: string): Promise<void> {
    return addMusicFolder(this.store, path);
  }

  async removeFolder(path: string): Promise<Undoable> {
    const wasScanning = this.isScanning;
    await this.#scanner.cancel();
    try {
      return await this.store.writeWhenFree(() => removeMusicFolder(this.store, resolve(path)));
    } finally {
      if (wasScanning) this.scanInBackground();
    }
  }

  forgetUnavailable(): number {
    return forgetUnavailable(this.store);
  }

  async undo(undoId?: number, mayAddFolders = true): Promise<void> {
    const { needsScan } = await this.store.writeWhenFree(() => undo(this.store, undoId, mayAddFolders));
    if (needsScan) this.scanInBackground();
  }

  /** Ends when the library is up to date, or the scan was cancelled. */
  async scan(options: ScanOptions = {}): Promise<void> {
    if (this.#recovery) await this.ready();
    if (this.#state === 'closed') return;
    this.#watcher?.refresh();
    try {
      await this.#scanner.scan(options);
    } catch (error) {
      if (!(error instanceof OnebitError && error.code === 'damaged')) throw error;
      await this.#recover();
      if (this.#state === 'open') await this.#scanner.scan({});
    } finally {
      this.#quietly(() => this.#checkOutside());
    }
  }

  /** A failure becomes a notice. */
  scanInBackground(options?: ScanOptions): void {
    this.scan(options).catch(this.#report);
  }

  cancelScan(): Promise<void> {
    return this.#scanner.cancel();
  }

  restore(path: string): Promise<RestoreResult> {
    return restoreFile(this.store, path);
  }

  playable(selection: TrackSelection): PlayableTrack[] {
    return this.store.read(() => playablesById(this.store, selectedIds(this.store, selection)));
  }

  findTrack(ref: TrackRef): PlayableTrack | undefined {
    const id = trackIdOf(this.store, ref);
    return id === undefined ? undefined : playablesById(this.store, [id])[0];
  }

  recordPlay(trackId: number): void {
    this.#plays.record(trackId);
  }

  coverFile(coverId: string, size: number): Promise<string | undefined> {
    return this.covers.file(coverId, size);
  }

  coverIdFor(path: string): Promise<string | null> {
    return this.covers.idFor(path);
  }

  async close(): Promise<void> {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    clearInterval(this.#outsideTimer);
    this.#announcer.close();
    await Promise.all([this.#watcher?.close(), this.tagEditor.close(), this.#scanner.cancel()]);
    await this.ready();
    this.#quietly(() => this.#plays.close());
    if (this.#backupTimer) this.#backUp();
    this.store.close();
  }

  #open(): void {
    // SQLite would take a file that was cut to nothing for a new database.
    let damaged =
      statSync(this.store.file, { throwIfNoEntry: false })?.size === 0 && dailyBackups(this.store).length > 0;
    try {
      if (!damaged) {
        this.store.open();
        libraryCounts(this.store);
      }
    } catch (error) {
      damaged = error instanceof OnebitError && error.code === 'damaged';
      if (!damaged) {
        this.store.close();
        if (!isDiskFull(error as Error)) throw error;
        this.store.openCopy();
        this.#notice(`${this.store.file}: the disk is full, so the library can be played but not changed`);
      }
    }
    if (damaged) this.#startRecovery(recoverDatabase(this.store).then(this.#notice)).catch(this.#report);
    this.#outsideVersion = this.store.outsideVersion();
    this.#state = 'open';
  }

  #reopen(): void {
    this.store.close();
    this.store.open();
  }

  #recover(): Promise<void> {
    const replace = async (): Promise<void> => {
      await this.#scanner.cancel();
      if (this.store.wasReplaced()) this.#reopen();
      else this.#notice(await recoverDatabase(this.store));
    };
    return this.#recovery ?? this.#startRecovery(replace());
  }

  #startRecovery(replacing: Promise<void>): Promise<void> {
    return (this.#recovery = replacing
      .then(() => {
        this.#written();
        if (this.#watcher) this.scanInBackground();
      })
      .finally(() => (this.#recovery = undefined)));
  }

  #changed(): void {
    this.#revision++;
    this.#announcer.announce();
  }

  #written(): void {
    this.#changed();
    this.#backupTimer ??= setTimeout(() => this.#backUp(), BACKUP_DELAY_MS).unref();
  }

  #backUp(): void {
    clearTimeout(this.#backupTimer);
    this.#backupTimer = undefined;
    this.#quietly(() => saveDailyBackup(this.store));
  }

  #checkOutside(): void {
    if (this.#state !== 'open' || this.#recovery) return;
    if (this.store.isCopy) return this.#leaveCopy();
    const replaced = this.store.wasReplaced();
    if (replaced) this.#reopen();
    const version = this.store.outsideVersion();
    if (replaced || version !== this.#outsideVersion) this.#changed();
    this.#outsideVersion = version;
  }

  #leaveCopy(): void {
    const { bavail, bsize } = statfsSync(dirname(this.store.file));
    // A migration needs room for a copy of the database, and as much again for its log.
    if (bavail * bsize < ROOM_BYTES + 2 * (statSync(this.store.file, { throwIfNoEntry: false })?.size ?? 0)) return;
    this.store.close();
    this.#open();
    this.#changed();
    if (this.#watcher && !this.store.isCopy) this.scanInBackground();
  }

  #quietly(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#report(error);
    }
  }

  readonly #report = (error: unknown): void => this.#notice(messageOf(error));
}

export function openLibrary(dataFolder: string, options: LibraryOptions = {}): Library {
  return new Library(dataFolder, options);
}
