import { setImmediate as giveWay } from 'node:timers/promises';
import { songWriter, type Song } from './song.ts';
import { USUAL_TAGS } from './types.ts';

const PAGE_SONGS = 1024;

/** Each song's usual description, as bytes. Most long replies are only these, one after the other. */
export class Descriptions {
  readonly #pages: Buffer[] = [];
  readonly #rowOf = new Map<number, number>();
  /** Within the song's page. */
  readonly #ends: Uint32Array;

  static async of(songs: Song[], known: (song: Song) => Buffer | undefined): Promise<Descriptions> {
    const made = new Descriptions(songs.length);
    const write = songWriter(USUAL_TAGS);
    for (let first = 0; first < songs.length; first += PAGE_SONGS) {
      let end = 0;
      const parts = songs.slice(first, first + PAGE_SONGS).map((song, at) => {
        const bytes = known(song) ?? Buffer.from(write(song));
        made.#rowOf.set(song.id, first + at);
        made.#ends[first + at] = end += bytes.length;
        return bytes;
      });
      made.#pages.push(Buffer.concat(parts));
      await giveWay();
    }
    return made;
  }

  private constructor(count: number) {
    this.#ends = new Uint32Array(count);
  }

  bytesOf(id: number): Buffer {
    const row = this.#rowOf.get(id)!;
    return this.#pages[Math.floor(row / PAGE_SONGS)].subarray(this.#startOf(row), this.#ends[row]);
  }

  /** The bytes of these songs and finished lines, or undefined if a song is not here. */
  join(items: (number | string)[]): Uint8Array | undefined {
    let size = 0;
    const parts: (string | { page: Buffer; start: number; end: number })[] = [];
    for (const item of items) {
      if (typeof item === 'string') {
        size += Buffer.byteLength(item);
        parts.push(item);
        continue;
      }
      const row = this.#rowOf.get(item);
      if (row === undefined) return undefined;
      const page = this.#pages[Math.floor(row / PAGE_SONGS)];
      const [start, end] = [this.#startOf(row), this.#ends[row]];
      const last = parts.at(-1);
      if (typeof last === 'object' && last.page === page && last.end === start) last.end = end;
      else parts.push({ page, start, end });
      size += end - start;
    }
    // Not from the shared pool, all of which would be copied to the other thread.
    const bytes = Buffer.allocUnsafeSlow(size);
    let at = 0;
    for (const part of parts)
      at += typeof part === 'string' ? bytes.write(part, at) : part.page.copy(bytes, at, part.start, part.end);
    return bytes;
  }

  #startOf(row: number): number {
    return row % PAGE_SONGS === 0 ? 0 : this.#ends[row - 1];
  }
}
