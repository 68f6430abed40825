/** A queue of records in shared memory, from the decode thread to the output thread. Neither ever waits for a lock. */
import { copyBytes } from '../../memory.ts';

const KINDS = ['wrap', 'begin', 'preroll', 'audio', 'end'] as const;

export interface RingRecord {
  /**
   * `begin` holds a TrackStart as JSON. `preroll` is the music before a starting point: it shapes the fade-in and is
   * not played. `end` says that the queue has run out.
   */
  kind: Exclude<(typeof KINDS)[number], 'wrap'>;
  token: number;
  /** Where in its track the audio starts. */
  seconds: number;
  /** Whether the audio is the file's own bits. */
  untouched: boolean;
  /** The level at which the audio was computed. */
  gainDb?: number;
  bytes: Uint8Array;
}

/** Its `bytes` are a view of the ring, valid until it is released. */
export interface HeldRecord extends RingRecord {
  gainDb: number;
  endOffset: number;
}

export const LARGEST_RECORD_BYTES = 1024 * 1024;

const WRITTEN = 0;
const RELEASED = 1;
const NUDGES = 2;
const CONTROL_BYTES = 16;
/** Records are multiples of this too, so a header always fits before the end of the ring. */
const HEADER_BYTES = 32;

export class Ring {
  readonly memory: SharedArrayBuffer;
  readonly capacity: number;
  /** The offsets only grow, and wrap at 2^32. */
  readonly #control: Int32Array;
  readonly #view: DataView;
  readonly #bytes: Uint8Array;
  #taken: number;

  /** `capacity` must be a power of two. */
  static create(capacity: number): Ring {
    return new Ring(new SharedArrayBuffer(CONTROL_BYTES + capacity));
  }

  constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
    this.capacity = memory.byteLength - CONTROL_BYTES;
    this.#control = new Int32Array(memory, 0, CONTROL_BYTES / 4);
    this.#view = new DataView(memory, CONTROL_BYTES);
    this.#bytes = new Uint8Array(memory, CONTROL_BYTES);
    this.#taken = Atomics.load(this.#control, RELEASED);
  }

  /** Below this there is always room for a record of `LARGEST_RECORD_BYTES`, even across the end of the ring. */
  get fillBytes(): number {
    return this.capacity - 2 * (LARGEST_RECORD_BYTES + HEADER_BYTES);
  }

  get usedBytes(): number {
    return (Atomics.load(this.#control, WRITTEN) - Atomics.load(this.#control, RELEASED)) >>> 0;
  }

  get hasNew(): boolean {
    return this.#taken !== Atomics.load(this.#control, WRITTEN);
  }

  /** A record shows only once it is whole, so a writer that dies leaves nothing broken. The caller sees to the room. */
  write(record: RingRecord): void {
    const size = recordSize(record.bytes.length);
    const offset = Atomics.load(this.#control, WRITTEN);
    let at = offset & (this.capacity - 1);
    const skipped = at + size > this.capacity ? this.capacity - at : 0;
    if (this.usedBytes + skipped + size > this.capacity)
      throw new RangeError('The ring buffer has no room for this record');
    if (skipped > 0) {
      this.#view.setUint8(at, KINDS.indexOf('wrap'));
      at = 0;
    }
    this.#view.setUint8(at, KINDS.indexOf(record.kind));
    this.#view.setUint8(at + 1, Number(record.untouched));
    this.#view.setUint32(at + 4, record.bytes.length);
    this.#view.setFloat64(at + 8, record.token);
    this.#view.setFloat64(at + 16, record.seconds);
    this.#view.setFloat64(at + 24, record.gainDb ?? -Infinity);
    copyBytes(record.bytes, this.#bytes, at + HEADER_BYTES);
    Atomics.store(this.#control, WRITTEN, offset + skipped + size);
  }

  /** The records written since the last call. Their room stays in use until `release`. */
  takeNew(): HeldRecord[] {
    const records: HeldRecord[] = [];
    const written = Atomics.load(this.#control, WRITTEN);
    while (this.#taken !== written) {
      const at = this.#taken & (this.capacity - 1);
      const kind = KINDS[this.#view.getUint8(at)];
      if (kind === 'wrap') {
        this.#taken = (this.#taken + this.capacity - at) | 0;
        continue;
      }
      const length = this.#view.getUint32(at + 4);
      this.#taken = (this.#taken + recordSize(length)) | 0;
      records.push({
        kind,
        untouched: this.#view.getUint8(at + 1) === 1,
        token: this.#view.getFloat64(at + 8),
        seconds: this.#view.getFloat64(at + 16),
        gainDb: this.#view.getFloat64(at + 24),
        bytes: this.#bytes.subarray(at + HEADER_BYTES, at + HEADER_BYTES + length),
        endOffset: this.#taken,
      });
    }
    return records;
  }

  /** Frees this record and all before it. */
  release(record: HeldRecord): void {
    Atomics.store(this.#control, RELEASED, record.endOffset);
  }

  /** Ends a `rest` on any thread. */
  nudge(): void {
    Atomics.add(this.#control, NUDGES, 1);
    Atomics.notify(this.#control, NUDGES);
  }

  /** Waits, without blocking the thread, while `needed` says so, for a nudge or at most `milliseconds`. */
  async rest(milliseconds: number, needed: () => boolean): Promise<void> {
    const nudges = Atomics.load(this.#control, NUDGES);
    if (needed()) await Atomics.waitAsync(this.#control, NUDGES, nudges, milliseconds).value;
  }
}

function recordSize(payloadBytes: number): number {
  return HEADER_BYTES + Math.ceil(payloadBytes / HEADER_BYTES) * HEADER_BYTES;
}
