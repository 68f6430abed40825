import { joinSamples } from '../../audio.ts';
import { createBlockFilter } from './block-filter.ts';
import { createPolyphase } from './polyphase.ts';
import type { Band, EndlessFilter } from './types.ts';

/** Beyond this, a short polyphase filter raises the rate more cheaply than a longer transform. */
const MOST_BLOCK_UPSAMPLING = 8;
const PADDING_FRAMES = 1024;

/** The band that a rate can carry with no aliasing at all: flat to 20 kHz at 44.1 kHz, and in proportion. */
export function fullBand(rate: number): Band {
  return { passHz: (rate * 20000) / 44100, stopHz: rate / 2 };
}

/** A signal's length at another rate, to the nearest frame. */
export function framesAtRate(frames: number, fromRate: number, toRate: number): number {
  return Number((2n * BigInt(frames) * BigInt(toRate) + BigInt(fromRate)) / (2n * BigInt(fromRate)));
}

/** The steep filter runs first. Where the ratio needs it, it leaves the signal oversampled for a short polyphase one. */
function createFilters(lanes: number, fromRate: number, toRate: number, band: Band): EndlessFilter[] {
  const ratio = toRate / fromRate;
  if (ratio <= MOST_BLOCK_UPSAMPLING && ratio === 2 ** Math.round(Math.log2(ratio)))
    return [createBlockFilter(lanes, fromRate, ratio, band)];
  const innerRatio = 2 ** Math.ceil(Math.log2((3 * band.stopHz) / fromRate));
  const innerRate = fromRate * innerRatio;
  return [
    createBlockFilter(lanes, fromRate, innerRatio, band),
    createPolyphase(lanes, innerRate, toRate, { passHz: band.passHz, stopHz: innerRate - band.stopHz }),
  ];
}

/** Copies frames to a layout with another number of channels, leaving out or leaving empty the last. */
export function changeWidth(samples: Float64Array, from: number, to: number): Float64Array {
  if (from === to) return samples;
  const frames = samples.length / from;
  const result = new Float64Array(frames * to);
  for (let channel = 0; channel < Math.min(from, to); channel++) {
    for (let frame = 0; frame < frames; frame++) result[frame * to + channel] = samples[frame * from + channel];
  }
  return result;
}

/** What the resampler and the decimator share. It takes frames of `lanes` and gives frames of `channels`. */
export class RateChanger {
  readonly lanes: number;
  readonly #channels: number;
  readonly #filters: EndlessFilter[];
  #nextFrame = 0;

  constructor(channels: number, fromRate: number, toRate: number, band: Band) {
    this.lanes = channels + (channels % 2);
    this.#channels = channels;
    this.#filters = createFilters(this.lanes, fromRate, toRate, band);
  }

  /** As for an EndlessFilter: the caller supplies what comes before frame 0. */
  startAt(outputFrame: number): number {
    this.#nextFrame = outputFrame;
    return this.#filters.reduceRight((frame, filter) => filter.startAt(frame), outputFrame);
  }

  process(input: Float64Array): Float64Array {
    const output = this.#filters.reduce((signal, filter) => filter.process(signal), input);
    this.#nextFrame += output.length / this.lanes;
    return changeWidth(output, this.lanes, this.#channels);
  }

  /** Takes `last` and then silence, and gives the rest of the output up to `endFrame`. */
  finish(last: Float64Array, endFrame: number): Float64Array {
    const length = Math.max(0, endFrame - this.#nextFrame) * this.#channels;
    const blocks = [this.process(last).slice()];
    const padding = new Float64Array(PADDING_FRAMES * this.lanes);
    while (this.#nextFrame < endFrame) blocks.push(this.process(padding).slice());
    return joinSamples(blocks).subarray(0, length);
  }
}
