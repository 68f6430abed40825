import { Catalogue } from '../catalogue/catalogue.ts';
import { musicFolderPaths } from '../catalogue/music-folders.ts';
import { isWithin } from '../model/path-names.ts';
import type { Store } from '../store/store.ts';

/** Few enough that the user's own writes wait only a moment, and enough that committing costs little. */
const BATCH_TRACKS = 1000;
const BATCH_MS = 300;

/** Gathers the writes of a scan into transactions. */
export class WriteQueue {
  readonly #store: Store;
  readonly #onFailure: (error: Error) => void;
  #writes: { musicFolder: string; write: (catalogue: Catalogue) => void }[] = [];
  #tracks = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(store: Store, onFailure: (error: Error) => void) {
    this.#store = store;
    this.#onFailure = onFailure;
  }

  add(musicFolder: string, trackCount: number, write: (catalogue: Catalogue) => void): void {
    this.#writes.push({ musicFolder, write });
    this.#tracks += trackCount + 1;
    if (this.#tracks >= BATCH_TRACKS) this.#flushOrReport();
    else this.#timer ??= setTimeout(() => this.#flushOrReport(), BATCH_MS);
  }

  /** A full disk is no fault of the folder that happened to fill the batch. */
  #flushOrReport(): void {
    try {
      this.flush();
    } catch (error) {
      this.#onFailure(error as Error);
    }
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#tracks = 0;
    const writes = this.#writes.splice(0);
    if (writes.length === 0) return;
    Catalogue.change(this.#store, (catalogue) => {
      // Another process may have removed a music folder since the scan began.
      const wanted = musicFolderPaths(this.#store);
      for (const { musicFolder, write } of writes)
        if (wanted.some((path) => isWithin(musicFolder, path))) write(catalogue);
    });
  }
}
