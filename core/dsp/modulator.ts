import { type FloatFormat, joinSamples } from '../audio.ts';
import type { UpsamplingFilter } from './effects.ts';
import { FlatFilter, type FlatFilterSpec } from './one-bit/flat-filter.ts';
import { Loop } from './one-bit/loop.ts';
import { IDLE_SUMS } from './one-bit/running-sums.ts';
import type { Stage } from './stage.ts';
import { createUpsampler } from './upsampler.ts';

export interface Modulator extends Stage<Float64Array, Uint8Array> {
  /** Samples so far, at one a byte, that lay beyond 80% modulation or were not numbers, and were limited. */
  readonly overloads: number;
}

/** The loop draws straight lines between samples, which alone would lose 0.09 dB at 20 kHz. */
const DROOP_FILTER: FlatFilterSpec = { means: 2, flatness: 4, stopZeros: 0 };
/** Far above any overload that is still audio. The resampler would spread an infinity over a whole block. */
const LARGEST_INPUT = 1000;

/** PCM at any rate to DSD, with no delay. An input of 1 becomes `gain` of full modulation. */
export function createModulator(
  from: FloatFormat,
  dsdRate: number,
  { gain = 0.5, filter = 'linear' }: { gain?: number; filter?: UpsamplingFilter } = {},
): Modulator {
  const { channels } = from;
  const resampler = createUpsampler(channels, from.rate, dsdRate / 8, filter);
  const droop = new FlatFilter(channels, DROOP_FILTER);
  const loop = new Loop(channels);
  for (let channel = 0; channel < channels; channel++) loop.restart(channel, { sums: IDLE_SUMS, lastInput: 0 });

  // The loop wants the level at the end of each byte, which is one frame ahead.
  let unfiltered: Float64Array = new Float64Array((droop.reach - 1) * channels);
  let discarded = 0;

  function scale(input: Float64Array): Float64Array {
    const scaled = new Float64Array(input.length);
    for (let i = 0; i < input.length; i++) {
      if (Math.abs(input[i]) <= LARGEST_INPUT) scaled[i] = gain * input[i];
      else discarded++;
    }
    return scaled;
  }

  function modulate(...blocks: Float64Array[]): Uint8Array {
    const signal = droop.filter(unfiltered, ...blocks);
    const kept = 2 * droop.reach * channels;
    unfiltered = joinSamples([unfiltered, ...blocks.map((block) => block.subarray(-kept))]).subarray(-kept);
    return loop.modulate(signal);
  }

  return {
    get overloads() {
      return loop.overloads + discarded;
    },
    process: (input) => modulate(resampler.process(scale(input))),
    flush: () => modulate(resampler.flush(), new Float64Array((droop.reach + 1) * channels)),
  };
}
