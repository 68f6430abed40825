import type { Item } from './ring-writer.ts';

const MAX_SECONDS = 4;
const MAX_BYTES = 24 * 1024 * 1024;

/** What has been read from the files and not yet processed. It carries the music through a disk or network that stalls. */
export class ReadAhead {
  #items: Item[] = [];
  #changed: PromiseWithResolvers<void> = Promise.withResolvers();

  get empty(): boolean {
    return this.#items.length === 0;
  }

  get full(): boolean {
    let seconds = 0;
    let bytes = 0;
    for (const item of this.#items) {
      if (item.type !== 'audio') continue;
      seconds += item.seconds;
      bytes += item.samples.byteLength;
    }
    return seconds >= MAX_SECONDS || bytes >= MAX_BYTES;
  }

  /** Resolves when an item has been added or taken away. */
  changed(): Promise<void> {
    return this.#changed.promise;
  }

  push(item: Item): void {
    this.#items.push(item);
    this.#announce();
  }

  shift(): Item | undefined {
    this.#announce();
    return this.#items.shift();
  }

  drop(tokens: number[]): void {
    this.#items = this.#items.filter(({ token }) => !tokens.includes(token));
    this.#announce();
  }

  #announce(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }
}
