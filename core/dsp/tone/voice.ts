import type { Cascade } from './cascade.ts';
import type { Crossfeed } from './crossfeed.ts';
import type { Signal } from './signal.ts';

const PRIMING_BLOCK_FRAMES = 16_384;

/** One setting at work, but for its level: a signal, filtered or dry, through the crossfeed and the bands. */
export class Voice {
  readonly source: Signal;
  readonly cascade: Cascade;
  readonly crossfeed: Crossfeed | undefined;
  #position: number;

  /** What lies between `start` and the first frame that is asked for only settles the filters. */
  constructor(source: Signal, cascade: Cascade, crossfeed: Crossfeed | undefined, start: number) {
    this.source = source;
    this.cascade = cascade;
    this.crossfeed = crossfeed;
    this.#position = start;
  }

  /** The caller may change the result, which is valid until the source is next read. */
  render(from: number, to: number): Float64Array {
    while (this.#position < from) this.#advanceTo(Math.min(from, this.#position + PRIMING_BLOCK_FRAMES));
    return this.#advanceTo(to);
  }

  skipTo(frame: number): void {
    this.#position = frame;
  }

  #advanceTo(frame: number): Float64Array {
    const samples = this.source.read(this.#position, frame);
    this.#position = frame;
    this.crossfeed?.filter(samples);
    return this.cascade.filter(samples);
  }
}
