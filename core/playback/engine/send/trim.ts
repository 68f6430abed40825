import { framesPerSecond, type Samples } from '../../../audio.ts';
import { KernelLoan } from '../../../dsp/load-kernel.ts';
import { createProcessor, type Processor } from '../../../dsp/processor.ts';
import type { StreamSpec } from '../protocol.ts';
import type { RingReader } from './ring-reader.ts';
import { SampleQueue } from './sample-queue.ts';

/** What is fed at a time while DSD is held back around a splice. */
const PIECE_SECONDS = 0.002;

/**
 * Turns down the music in the ring that was computed before the level fell. It runs just ahead of what is sent, and
 * leaves the ring as it is, so it can be thrown away at any cut.
 */
export class Trim {
  /** The music before the first frame, as it comes out. */
  readonly before: Samples;
  /** The last job that it has read from. */
  token: number | undefined;
  readonly #reader: RingReader;
  readonly #spec: StreamSpec;
  readonly #kernels = new KernelLoan();
  readonly #processor: Processor;
  readonly #ready: SampleQueue;
  /** How far it has read beyond what has been taken. */
  #readFrames = 0;
  /** The frames at the head of the output that are not the ring's. */
  #skippedFrames = 0;
  #flushed = false;

  /** It starts at `gainDb` with no ramp, and runs up over `before`. */
  constructor(reader: RingReader, spec: StreamSpec, gainDb: number, before: Samples) {
    this.#reader = reader;
    this.#spec = spec;
    this.#processor = this.#kernels.cover(() => createProcessor(spec.format, { gainDb, bands: [] }));
    this.#ready = new SampleQueue(spec.format);
    this.#kernels.cover(() => this.#ready.append(this.#processor.process(before)));
    const frames = before.length / spec.format.channels;
    this.#skippedFrames = frames;
    this.before = this.peek(frames).slice();
    this.#ready.removeFirst(frames);
    this.#skippedFrames = 0;
  }

  /** Whether the ring's own frames can follow. */
  get finished(): boolean {
    return this.#readFrames === 0 && (this.#flushed || this.#processor.untouched);
  }

  /** Up to `frames` of what comes next, as a view that lasts until the next call. */
  peek(frames: number): Samples {
    this.#kernels.cover(() => {
      while (this.#ready.frames < frames && this.#read(frames - this.#ready.frames));
    });
    return this.#ready.first(frames);
  }

  remove(frames: number): void {
    this.#ready.removeFirst(frames);
    this.#readFrames -= frames;
  }

  /** It must not be used again. */
  close(): void {
    this.#kernels.end();
  }

  #read(frames: number): boolean {
    if (this.#flushed) return false;
    const { format } = this.#spec;
    const heldBack = this.#skippedFrames + this.#readFrames > this.#ready.frames;
    const wanted = Math.max(frames, heldBack ? Math.round(PIECE_SECONDS * framesPerSecond(format)) : 0);
    const { parts, final } = this.#reader.look(this.#spec, wanted, this.#readFrames);
    for (const { record, samples } of parts) {
      this.token = record.token;
      this.#processor.set({ gainDb: -this.#reader.excessDb(record), bands: [] });
      this.#ready.append(this.#processor.process(samples.slice()));
      this.#readFrames += samples.length / format.channels;
    }
    this.#flushed = parts.length === 0 && final;
    if (this.#flushed) this.#ready.append(this.#processor.flush());
    return parts.length > 0;
  }
}
