import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { messageOf } from '../../errors.ts';
import { resolveLinks } from '../../folders.ts';
import { isCompanion, isPassedOver } from '../../formats/file-kinds.ts';
import { isWithin } from '../model/path-names.ts';
import { isMusic } from './list-folder.ts';
import { ARTWORK_FOLDER, isPicture } from './pictures.ts';
import { type Subscribe, type Subscription, watchTree } from './watch-tree.ts';

/** A copy in progress is left to finish, though not for ever. */
const QUIET_MS = 1000;
const LONGEST_WAIT_MS = 30_000;
/** No system reports a drive being mounted to a watcher of its folder. */
const MOUNT_CHECK_MS = 5000;
/** Beyond this many folders, looking at all of them is as quick. */
const MOST_FOLDERS = 500;

interface Watched {
  /** Device and inode, or empty while the folder is away. Undefined before the first look. */
  identity?: string;
  subscription?: Subscription;
  /** The watch must be made again, as on Windows an overflow ends it. */
  hasGaps?: boolean;
  /** A look at a dead share may never return, and a second would take another thread of the pool. */
  looking?: Promise<void>;
}

export interface WatcherOptions {
  /** The music folders, and the folders that links lead to. */
  scanRoots(): string[];
  /** Onebit's own files change all the time, and may lie inside a music folder. */
  dataFolder: string;
  /** Undefined stands for all of them. */
  onChange(folders: string[] | undefined): void;
  onNotice(message: string): void;
  subscribe?: Subscribe;
}

function folderToScan(path: string): string {
  if (isMusic(path) || isCompanion(path)) return dirname(path);
  if (!isPicture(basename(path))) return path;
  return ARTWORK_FOLDER.test(basename(dirname(path))) ? dirname(dirname(path)) : dirname(path);
}

/** Says which folders to scan again, as files change and drives come and go. */
export class Watcher {
  readonly #options: WatcherOptions;
  readonly #watched = new Map<string, Watched>();
  readonly #changed = new Set<string>();
  readonly #mountTimer = setInterval(() => this.refresh(), MOUNT_CHECK_MS);
  #quietTimer: NodeJS.Timeout | undefined;
  #firstChangeAt = 0;
  #closed = false;

  constructor(options: WatcherOptions) {
    this.#options = options;
  }

  /** Takes up the music folders that were added, and lets go of those that were removed. */
  refresh(): void {
    this.#follow().catch((error: unknown) => this.#options.onNotice(messageOf(error)));
  }

  async #follow(): Promise<void> {
    const wanted = new Set(this.#closed ? [] : this.#options.scanRoots());
    const work: Promise<void>[] = [];
    for (const [path, watched] of this.#watched) {
      if (wanted.has(path)) continue;
      this.#watched.delete(path);
      work.push(this.#unsubscribe(watched));
    }
    for (const path of wanted) {
      const watched = this.#watched.get(path) ?? {};
      this.#watched.set(path, watched);
      work.push(this.#lookOnce(path, watched));
    }
    await Promise.all(work);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#mountTimer);
    clearTimeout(this.#quietTimer);
    await this.#follow();
  }

  async #unsubscribe(watched: Watched): Promise<void> {
    const { subscription } = watched;
    watched.subscription = undefined;
    // It fails where the system dropped the watch along with the folder.
    await subscription?.unsubscribe().catch(() => {});
  }

  #lookOnce(path: string, watched: Watched): Promise<void> {
    return (watched.looking ??= this.#look(path, watched).finally(() => (watched.looking = undefined)));
  }

  async #look(path: string, watched: Watched): Promise<void> {
    const identity = await stat(path).then(
      ({ dev, ino, birthtimeMs }) => `${dev} ${ino} ${birthtimeMs}`,
      () => '',
    );
    if (identity === watched.identity) return;
    const isNews = watched.identity !== undefined;
    watched.identity = identity;
    await this.#unsubscribe(watched);
    if (identity) await this.#subscribe(path, watched);
    if (this.#watched.get(path) !== watched) await this.#unsubscribe(watched);
    else if (isNews) this.#note(path);
  }

  async #subscribe(path: string, watched: Watched): Promise<void> {
    try {
      const subscribe = this.#options.subscribe ?? watchTree;
      const realPath = await resolveLinks(path);
      const dataFolder = await resolveLinks(this.#options.dataFolder);
      const isOwn = (changed: string): boolean => isWithin(dataFolder, realPath) && isWithin(changed, dataFolder);
      watched.subscription = await subscribe(realPath, (error, events) => {
        if (error) {
          watched.hasGaps = true;
          this.#note(path);
        }
        for (const event of events) {
          const inside = relative(realPath, event.path);
          if (inside.split(sep).some(isPassedOver) || isOwn(event.path)) continue;
          this.#note(inside ? folderToScan(join(path, inside)) : path);
        }
      });
    } catch (error) {
      this.#options.onNotice(
        `${path}: changes will show only after a scan, as it cannot be watched: ${messageOf(error)}`,
      );
    }
  }

  #note(folder: string): void {
    if (this.#closed) return;
    if (this.#changed.size === 0) this.#firstChangeAt = Date.now();
    this.#changed.add(folder);
    if (Date.now() - this.#firstChangeAt > LONGEST_WAIT_MS) return;
    clearTimeout(this.#quietTimer);
    this.#quietTimer = setTimeout(() => void this.#announce(), QUIET_MS);
  }

  /** The scan comes after any new watch, so that it sees what happened before that. */
  async #announce(): Promise<void> {
    const folders = [...this.#changed];
    this.#changed.clear();
    for (const [path, watched] of this.#watched) {
      if (!watched.hasGaps) continue;
      watched.hasGaps = false;
      while (watched.looking) await watched.looking;
      watched.identity = undefined;
      await this.#lookOnce(path, watched);
    }
    if (!this.#closed) this.#options.onChange(folders.length > MOST_FOLDERS ? undefined : folders);
  }
}
