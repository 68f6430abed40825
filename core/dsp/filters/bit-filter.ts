import type { DsdFormat } from '../../audio.ts';
import { createPlainSums, createWindowSums, SECTION, TAP_STEP } from './bit-sums.ts';
import { cacheDesigns } from './design-cache.ts';
import { designLowPass, halfWidthFor, kaiserWindow, sampleTaps } from './kaiser.ts';
import { type Band, STOP_BAND_DB } from './types.ts';

export interface BitFilterDesign {
  /** Of its output. */
  rate: number;
  taps: Float64Array;
  /** Where it is not flat: its response in the band, as taps at `rate` from the centre outwards. */
  droop?: number[];
}

/** The first step from DSD to PCM. It gives only the frames whose taps all lie on real bits. */
export interface BitFilter {
  /** The first frame that it can give. About as many are lacking at the end. */
  readonly firstFrame: number;
  /** Forgets all input. Output will begin at `frame`; the result is the DSD frame where input must begin. */
  startAt(frame: number): number;
  /** The result is a view, valid until the next call. */
  process(input: Uint8Array): Float64Array;
}

/** Bytes to an output. More would push the tables out of the processor's cache. */
const LONGEST_SPAN = 16;
/** The share of the output rate that a window one section long can keep clear of aliases. */
const CLEAR_SHARE = 1 / 4;
const QUEUE_FRAMES = 32768;

/** Rounding each phase's running sum keeps its total and its mirror image, and keeps the error from the lowest notes. */
function roundTaps(taps: Float64Array, phases: number): Float64Array {
  const sums = new Float64Array(phases);
  return taps.map((tap, i) => {
    const before = Math.round(sums[i % phases] / TAP_STEP);
    return (Math.round((sums[i % phases] += tap) / TAP_STEP) - before) * TAP_STEP;
  });
}

/**
 * The filter need only keep what would fold into `band` out of it, as a steep one follows. A bare window does that with
 * a third of the taps of a flat filter, and the steep one undoes its droop at no cost. A band too wide for that even at
 * one frame to a byte gets a flat filter of several sections.
 */
export const designBitFilter = cacheDesigns((dsdRate: number, band: Band): BitFilterDesign => {
  const fits = (span: number): boolean => band.stopHz <= (CLEAR_SHARE * dsdRate) / 8 / span;
  let span = LONGEST_SPAN;
  while (span > 1 && !fits(span)) span /= 2;
  const [step, rate] = [8 * span, dsdRate / 8 / span];
  const sectionHalfWidth = (step * SECTION) / 2;
  // Phases of equal sum put true zeros on the tones of every idle pattern, so that DSD silence gives PCM silence.
  if (fits(span)) {
    const beta = Math.PI * Math.sqrt((SECTION * (1 - CLEAR_SHARE)) ** 2 - 1);
    const taps = sampleTaps(kaiserWindow(beta, sectionHalfWidth), step);
    return {
      rate,
      taps: span > 1 ? roundTaps(taps, step) : taps,
      droop: Array.from({ length: SECTION / 2 }, (_, frame) => step * taps[sectionHalfWidth + frame * step]),
    };
  }
  const spec = { rate: dsdRate, passHz: band.passHz, stopHz: rate - band.stopHz, attenuationDb: STOP_BAND_DB };
  const halfWidth = Math.ceil(halfWidthFor(spec) / sectionHalfWidth) * sectionHalfWidth;
  return { rate, taps: sampleTaps(designLowPass(spec, halfWidth), step) };
});

export function createBitFilter({ rate, channels }: DsdFormat, lanes: number, band: Band): BitFilter {
  const { rate: outputRate, taps } = designBitFilter(rate, band);
  const span = rate / 8 / outputRate;
  const firstFrame = taps.length / (16 * span);
  const sums = (span > 1 ? createWindowSums : createPlainSums)(taps, channels, lanes);
  const { arena } = sums;
  const waiting = arena.reserve(QUEUE_FRAMES * channels + 1);
  let filled = 0;
  let unsettled = 0;

  return {
    firstFrame,
    startAt(frame) {
      filled = 0;
      unsettled = 2 * firstFrame - 1;
      return (frame - firstFrame) * span;
    },
    process(input) {
      const output = arena.spare((Math.floor((filled + input.length) / (span * channels)) + SECTION) * 8 * lanes);
      const queue = arena.bytes(waiting, QUEUE_FRAMES * channels);
      let made = 0;
      for (let taken = 0; taken < input.length;) {
        const part = input.subarray(taken, taken + queue.length - filled);
        queue.set(part, filled);
        taken += part.length;
        filled += part.length;
        const count = Math.floor(filled / (span * channels));
        sums.filter(waiting, output + 8 * lanes * made, count);
        made += count;
        queue.copyWithin(0, count * span * channels, filled);
        filled -= count * span * channels;
      }
      const dropped = Math.min(unsettled, made);
      unsettled -= dropped;
      return arena.doubles(output + 8 * lanes * dropped, (made - dropped) * lanes);
    },
  };
}
