import { joinSamples, silence, type Samples } from '../../../audio.ts';
import type { StreamSpec, TrackStart } from '../protocol.ts';
import type { HeldRecord, Ring } from '../ring.ts';

type StreamFormat = StreamSpec['format'];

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
  /** How much of the first record has been taken. */
  #takenFrames = 0;

  constructor(ring: Ring) {
    this.#ring = ring;
  }

  /** The next record, after looking for new ones. */
  head(): HeldRecord | undefined {
    this.#records.push(...this.#ring.takeNew());
    let freed = false;
    for (; this.#records.length > 0 && this.#dropped.has(this.#records[0].token); freed = true) this.advance();
    if (freed) this.#ring.nudge();
    return this.#records[0];
  }

  advance(): void {
    const record = this.#records.shift() as HeldRecord;
    this.#ring.release(record);
    this.#takenFrames = 0;
    // The decode thread had heard of these drops before it began a later job.
    if (record.kind === 'begin')
      for (const token of this.#dropped) if (token < record.token) this.#dropped.delete(token);
  }

  drop(tokens: number[]): void {
    for (const token of tokens) this.#dropped.add(token);
    this.head();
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

  /** Up to `frames` of the music that comes next on this stream, and whether the stream ends with them. */
  peek(spec: StreamSpec, frames: number): { samples: Samples; final: boolean } {
    const { format } = spec;
    const blocks = [silence(format, 0)];
    let missing = frames * format.channels;
    let final = false;
    for (const [index, record] of this.#records.entries()) {
      if (this.#dropped.has(record.token)) continue;
      final = record.kind === 'end' || (record.kind === 'begin' && !sameStream(trackStartOf(record).spec, spec));
      if (final || missing === 0) break;
      if (record.kind !== 'audio') continue;
      const start = index === 0 ? this.#takenFrames * format.channels : 0;
      const block = samplesOf(record.bytes, format).subarray(start, start + missing);
      blocks.push(block);
      missing -= block.length;
    }
    return { samples: joinSamples(blocks), final };
  }
}
