import { DSD_SILENCE, joinSamples } from '../../audio.ts';
import { predictFrames } from '../filters/prediction.ts';
import { Reel } from '../reel.ts';
import { BIT_MEANS, BYTES_AFTER, BYTES_BEFORE, FlatFilter, type FlatFilterSpec } from './flat-filter.ts';

/** At DSD64 this is within 0.0001 dB to 20 kHz and 6 dB down at 57 kHz, where the recording's noise would overload. */
const SIGNAL_FILTER: FlatFilterSpec = { means: BIT_MEANS + 2, flatness: 8, stopZeros: 25 };

/** The signal at a frame depends on the bits this many frames to each side. */
export const MARGIN = SIGNAL_FILTER.flatness + SIGNAL_FILTER.stopZeros + BYTES_AFTER;
/** The frames from which the signal past an end is predicted. */
const KNOWN_FRAMES = 1024;
/** The frames that a tape keeps behind the one in use. */
export const HISTORY = KNOWN_FRAMES + 2 * MARGIN;

/** The recent part of a DSD stream, addressed by frame, as its own bits or as a signal for the loop. */
export class Tape {
  readonly channels: number;
  readonly #reel: Reel<Uint8Array>;
  #filter: FlatFilter | undefined;

  constructor(channels: number) {
    this.channels = channels;
    this.#reel = new Reel<Uint8Array>(Uint8Array, channels);
  }

  static idle(channels: number, frames: number): Tape {
    return new Tape(channels).append(new Uint8Array(frames * channels).fill(DSD_SILENCE));
  }

  /** The oldest frame that it still holds. */
  get start(): number {
    return this.#reel.start;
  }

  get end(): number {
    return this.#reel.end;
  }

  /** The signal is settled up to this frame: no bits that are yet to come can change it. */
  get settled(): number {
    return this.end < HISTORY ? 0 : this.end - MARGIN;
  }

  append(bits: Uint8Array): this {
    this.#reel.append(bits);
    return this;
  }

  /** Says that nothing before `frame` will be asked for again. */
  moveTo(frame: number): void {
    this.#reel.dropBefore(frame - HISTORY);
  }

  /** A copy of as much of the range as there is. */
  bits(from: number, to: number): Uint8Array {
    return this.#reel.copy(Math.max(from, this.start), Math.min(to, this.end));
  }

  /** The same range as a tape of its own, on which `from` is at frame `lead`, after as much idle pattern as that takes. */
  excerpt(from: number, to: number, lead: number): Tape {
    const excerpt = Tape.idle(this.channels, lead + Math.max(0, this.start - from));
    excerpt.#filter = this.#signalFilter();
    return excerpt.append(this.bits(from, to));
  }

  #signalFilter(): FlatFilter {
    return (this.#filter ??= new FlatFilter(this.channels, SIGNAL_FILTER));
  }

  #means(from: number, to: number): Float64Array {
    return this.#signalFilter().meansOf(this.bits(from - BYTES_BEFORE, to + BYTES_AFTER));
  }

  /**
   * One sample for each byte, without most of the noise. Past the ends of the stream, noise and all are predicted, as
   * any fixed pattern there would click. The caller may change the result, which is valid until the next call.
   */
  signal(from: number, to: number): Float64Array {
    const { channels } = this;
    const filter = this.#signalFilter();
    const [first, last] = [from - filter.reach, to + filter.reach];
    const [firstKnown, lastKnown] = [BYTES_BEFORE, this.end - BYTES_AFTER];
    if (first >= firstKnown && last <= lastKnown) return filter.filter(this.#means(first, last));
    if (lastKnown <= firstKnown) return new Float64Array((to - from) * channels);

    const start = Math.min(first, lastKnown);
    const parts: Float64Array[] = [this.#means(start, last).slice()];
    if (first < firstKnown) {
      parts.unshift(predictFrames(this.#means(firstKnown, KNOWN_FRAMES), channels, firstKnown - first, 'before'));
    }
    if (last > lastKnown) {
      parts.push(predictFrames(this.#means(lastKnown - KNOWN_FRAMES, lastKnown), channels, last - lastKnown, 'after'));
    }
    return filter.filter(joinSamples(parts).subarray((first - start) * channels));
  }
}
