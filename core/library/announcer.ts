import type { LibraryStatus } from './types.ts';

const SHORTEST_GAP_MS = 150;

/** Tells listeners of the library's status: at once after a quiet spell, and a few times a second at most. */
export class Announcer {
  readonly #status: () => LibraryStatus;
  readonly #onFailure: (error: unknown) => void;
  readonly #listeners = new Set<(status: LibraryStatus) => void>();
  #timer: NodeJS.Timeout | undefined;
  #announcedAt = -Infinity;

  constructor(status: () => LibraryStatus, onFailure: (error: unknown) => void) {
    this.#status = status;
    this.#onFailure = onFailure;
  }

  listen(listener: (status: LibraryStatus) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  announce(): void {
    if (this.#listeners.size === 0) return;
    const wait = Math.max(0, this.#announcedAt + SHORTEST_GAP_MS - performance.now());
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#announcedAt = performance.now();
      try {
        const status = this.#status();
        for (const listener of this.#listeners) listener(status);
      } catch (error) {
        this.#onFailure(error);
      }
    }, wait);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#listeners.clear();
  }
}
