import { ramp } from '../ramp.ts';
import { Reel } from '../reel.ts';
import { createResampler } from '../resampler.ts';
import type { Stage } from '../stage.ts';
import type { DrySignal, Signal } from '../tone/signal.ts';
import { Convolver } from './convolver.ts';
import type { FittedFilter } from './fit-filter.ts';

/** Longer than the rate changers ring. */
const MARGIN_SECONDS = 0.012;
const FEED_FRAMES = 16_384;

/** A signal through a filter, with no delay: it reads ahead instead. */
export class FilteredSignal implements Signal {
  readonly tailFrames: number;
  /** How far before a frame it may still read the dry signal. */
  readonly pastFrames: number;
  readonly #dry: DrySignal;
  readonly #channels: number;
  readonly #echoes: FittedFilter['echoes'];
  readonly #stages: Stage<Float64Array, Float64Array>[];
  readonly #output: Reel<Float64Array>;
  /** Where the past is not known as far back as the filter rings, it is faded in over these frames. */
  readonly #fadeIn: { from: number; frames: number } | undefined;
  #fed: number;

  /** From `start` on, it is as if the filter had always been running. */
  constructor(dry: DrySignal, channels: number, rate: number, filter: FittedFilter, start: number) {
    const margin = Math.ceil(MARGIN_SECONDS * rate);
    const wanted = Math.max(start - filter.tailFrames, 0) - margin;
    this.tailFrames = filter.tailFrames;
    this.pastFrames = Math.max(0, ...filter.echoes.map(({ lag }) => lag));
    this.#dry = dry;
    this.#channels = channels;
    this.#echoes = filter.echoes;
    this.#fed = Math.max(wanted, dry.oldest);
    if (this.#fed > wanted) this.#fadeIn = { from: this.#fed, frames: 2 * margin };
    this.#output = new Reel<Float64Array>(Float64Array, channels, this.#fed);
    this.#stages = [
      createResampler(channels, rate, filter.rate),
      new Convolver(channels, filter.routes, filter.delay),
      createResampler(channels, filter.rate, rate),
    ];
  }

  /** The first frame of the dry signal that it has yet to take in. */
  get fed(): number {
    return this.#fed;
  }

  reach(frame: number): number {
    while (this.#output.end < frame) {
      const to = this.#dry.reach(this.#fed + FEED_FRAMES);
      if (to <= this.#fed) break;
      const input = this.#fadedIn(this.#dry.read(this.#fed, to));
      this.#fed = to;
      const output = this.#stages.reduce((signal, stage) => stage.process(signal), input);
      for (let at = 0; at < output.length; at += FEED_FRAMES * this.#channels)
        this.#output.append(this.#withEchoes(output.subarray(at, at + FEED_FRAMES * this.#channels)));
    }
    return Math.min(frame, this.#output.end);
  }

  read(from: number, to: number): Float64Array {
    return this.#output.copy(from, to);
  }

  forget(frame: number): void {
    this.#output.dropBefore(frame);
  }

  #fadedIn(input: Float64Array): Float64Array {
    const fade = this.#fadeIn;
    if (!fade || this.#fed >= fade.from + fade.frames) return input;
    const done = this.#fed - fade.from;
    return input.map((value, at) => value * ramp((done + Math.floor(at / this.#channels)) / fade.frames));
  }

  /** Adds to the block that comes next. Echoes that lie close together share one reading of the dry signal. */
  #withEchoes(block: Float64Array): Float64Array {
    const channels = this.#channels;
    const from = this.#output.end;
    const to = from + block.length / channels;
    for (const echoes of Map.groupBy(this.#echoes, ({ lag }) => Math.round(lag / FEED_FRAMES)).values()) {
      const lags = echoes.map(({ lag }) => lag);
      const latest = Math.max(...lags);
      const dry = this.#dry.read(from - latest, to - Math.min(...lags));
      for (const { input, output, gain, lag } of echoes) {
        const offset = (latest - lag) * channels + input - output;
        for (let at = output; at < block.length; at += channels) block[at] += gain * dry[at + offset];
      }
    }
    return block;
  }
}
