import { joinSamples, silence, type Samples } from '../../../audio.ts';
import type { StreamSpec, TrackStart } from '../protocol.ts';
import type { HeldRecord, Ring } from '../ring.ts';

type StreamFormat = StreamSpec['format'];

const SILENCING_DB = 300;
/** A block of processed audio, and a ramp. */
const RISE_LEAD_SECONDS = 0.15;

export interface Upcoming {
  /** Views of the ring. */
  parts: { record: HeldRecord; samples: Samples }[];
  frames: number;
  /** Whether the stream ends with them. */
  final: boolean;
}

export function trackStartOf(record: HeldRecord): TrackStart {
  // TextDecoder refuses shared memory.
  return JSON.parse(Buffer.from(record.bytes).toString()) as TrackStart;
}

/** Whether one open stream can serve both. */
export function sameStream(a: StreamSpec, b: StreamSpec): boolean {
  const identity = ({ device, wire, bufferSeconds }: StreamSpec): string =>
    [device.id, wire.mode, wire.rate, wire.channels, wire.bits, bufferSeconds].join();
  return identity(a) === identity(b);
}

function samplesOf(bytes: Uint8Array, format: StreamFormat): Samples {
  return format.kind === 'dsd' ? bytes : new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

/** The output thread's view of the ring: the records still to be played, without those of dropped jobs. */
export class RingReader {
  readonly #ring: Ring;
  readonly #records: HeldRecord[] = [];
  readonly #dropped = new Set<number>();
  /** By token: the level that is now asked of a job, where that has changed since it was handed over. */
  readonly #levels = new Map<number, number>();
  /** How much of the first record has been taken. */
  #takenFrames = 0;

  constructor(ring: Ring) {
    this.#ring = ring;
  }

  /** The next record, after looking for new ones. */
  head(): HeldRecord | undefined {
    if (this.#ring.hasNew) this.#refresh();
    return this.#records[0];
  }

  advance(): void {
    const record = this.#records.shift() as HeldRecord;
    this.#ring.release(record);
    this.#takenFrames = 0;
    // The decode thread had heard of these drops before it began a later job.
    if (record.kind !== 'begin') return;
    for (const known of [this.#dropped, this.#levels])
      for (const token of known.keys()) if (token < record.token) known.delete(token);
  }

  setLevel(token: number, gainDb: number): void {
    this.#levels.set(token, gainDb);
  }

  /** How much louder than is now asked a record was computed. A rise counts early, as a ramp down cannot cancel it. */
  excessDb({ token, gainDb, seconds }: HeldRecord): number {
    const askedDb = this.#levels.get(token);
    if (askedDb === undefined) return 0;
    const soon = this.#records.filter(
      (record) => record.token === token && record.seconds > seconds && record.seconds < seconds + RISE_LEAD_SECONDS,
    );
    const highestDb = Math.max(gainDb, ...soon.map((record) => record.gainDb));
    return highestDb > askedDb ? Math.min(highestDb - askedDb, SILENCING_DB) : 0;
  }

  drop(tokens: number[]): void {
    for (const token of tokens) this.#dropped.add(token);
    this.#refresh();
  }

  /**
   * Takes the new records, and discards those of dropped jobs, which would keep the decode thread from writing more.
   * The ring is freed only from its front, so what is still wanted before them is copied out.
   */
  #refresh(): void {
    this.#records.push(...this.#ring.takeNew());
    const isDropped = ({ token }: HeldRecord): boolean => this.#dropped.has(token);
    const last = this.#records.findLast(isDropped);
    if (!last) return;
    if (isDropped(this.#records[0])) this.#takenFrames = 0;
    const kept = this.#records.splice(0, this.#records.indexOf(last) + 1).filter((record) => !isDropped(record));
    for (const record of kept) {
      if (record.bytes.buffer === this.#ring.memory) record.bytes = record.bytes.slice();
      record.endOffset = last.endOffset;
    }
    this.#records.unshift(...kept);
    this.#ring.release(last);
    this.#ring.nudge();
  }

  /** Lends `consume` up to `maxFrames` of the first record. `offset` is how many of its frames came before them. */
  take(format: StreamFormat, maxFrames: number, consume: (samples: Samples, offset: number) => void): void {
    const all = samplesOf(this.#records[0].bytes, format);
    const offset = this.#takenFrames;
    const samples = all.subarray(offset * format.channels, (offset + maxFrames) * format.channels);
    consume(samples, offset);
    this.#takenFrames += samples.length / format.channels;
    if (this.#takenFrames * format.channels === all.length) this.advance();
  }

  /** What has yet to be taken of the first record. */
  framesInHead({ kind, channels }: StreamFormat): number {
    return this.#records[0].bytes.length / channels / (kind === 'dsd' ? 1 : 4) - this.#takenFrames;
  }

  /** Up to `maxFrames` of the music that comes next on this stream, after `skipFrames` of it. */
  look(spec: StreamSpec, maxFrames: number, skipFrames = 0): Upcoming {
    const { channels } = spec.format;
    const found: Upcoming = { parts: [], frames: 0, final: false };
    let skip = (this.#takenFrames + skipFrames) * channels;
    for (const record of this.#records) {
      const { kind } = record;
      found.final = kind === 'end' || (kind === 'begin' && !sameStream(trackStartOf(record).spec, spec));
      if (found.final || found.frames === maxFrames) break;
      if (kind !== 'audio') continue;
      const all = samplesOf(record.bytes, spec.format);
      const samples = all.subarray(skip, skip + (maxFrames - found.frames) * channels);
      if (samples.length > 0) found.parts.push({ record, samples });
      found.frames += samples.length / channels;
      if (skip + samples.length < all.length) break;
      skip = Math.max(0, skip - all.length);
    }
    return found;
  }

  /** A copy of up to `frames` of the music that comes next. */
  peek(spec: StreamSpec, frames: number): Samples {
    return joinSamples([silence(spec.format, 0), ...this.look(spec, frames).parts.map(({ samples }) => samples)]);
  }
}
