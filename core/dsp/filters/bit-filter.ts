import type { DsdFormat } from '../../audio.ts';
import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';
import { cacheDesigns } from './design-cache.ts';
import { designLowPass, halfWidthFor, kaiserWindow, sampleTaps } from './kaiser.ts';
import { type Band, STOP_BAND_DB } from './types.ts';

type Places = [state: number, input: number, stride: number, output: number, outputStride: number, count: number];

interface Kernel {
  filterOnes(...args: [...Places, table: number, chained: boolean]): void;
  filterTwos(...args: [...Places, table: number, span: number]): void;
}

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

/** The outputs that one section of the kernel reaches. */
const SECTION = 10;
const TABLE_LENGTH = 256 * SECTION;
/** Bytes to an output. More would push the tables out of the processor's cache. */
const LONGEST_SPAN = 16;
/** The share of the output rate that a window one section long can keep clear of aliases. */
const CLEAR_SHARE = 1 / 4;
const QUEUE_FRAMES = 16384;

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
      taps,
      droop: Array.from({ length: SECTION / 2 }, (_, frame) => step * taps[sectionHalfWidth + frame * step]),
    };
  }
  const spec = { rate: dsdRate, passHz: band.passHz, stopHz: rate - band.stopHz, attenuationDb: STOP_BAND_DB };
  const halfWidth = Math.ceil(halfWidthFor(spec) / sectionHalfWidth) * sectionHalfWidth;
  return { rate, taps: sampleTaps(designLowPass(spec, halfWidth), step) };
});

const designTables = cacheDesigns((dsdRate: number, band: Band): Float64Array => {
  const { rate, taps } = designBitFilter(dsdRate, band);
  const span = dsdRate / 8 / rate;
  const reach = taps.length / (8 * span);
  const tables = new Float64Array(256 * span * reach);
  for (let lag = 0; lag < reach; lag++) {
    const column = 2 * (lag % (SECTION / 2)) + (lag % SECTION < SECTION / 2 ? 0 : 1);
    for (let byte = 0; byte < span; byte++) {
      const oldestTap = 8 * ((reach - 1 - lag) * span + byte);
      const at = (Math.floor(lag / SECTION) * span + byte) * TABLE_LENGTH + column;
      for (let bit = 0; bit < 8; bit++) tables[at] -= taps[oldestTap + bit];
      // Each value differs from an earlier one in its lowest set bit, which turns a -1 into a +1.
      for (let value = 1; value < 256; value++) {
        const bit = Math.clz32(value & -value) - 24;
        tables[at + value * SECTION] = tables[at + (value & (value - 1)) * SECTION] + 2 * taps[oldestTap + bit];
      }
    }
  }
  return tables;
});

export function createBitFilter({ rate, channels }: DsdFormat, lanes: number, band: Band): BitFilter {
  const design = designBitFilter(rate, band);
  const span = rate / 8 / design.rate;
  const sections = design.taps.length / (8 * span * SECTION);
  const firstFrame = (sections * SECTION) / 2;
  const passes = span === 1 ? sections : span / 2;
  const stateBytes = 8 * SECTION * passes * channels;

  const kernel = loadKernel<Kernel>('bit-filter');
  const arena = new Arena(kernel.memory);
  arena.place(designTables(rate, band));
  const states = arena.reserve(stateBytes);
  const waiting = arena.reserve(QUEUE_FRAMES * channels);
  let filled = 0;
  let unsettled = 0;

  function filter(output: number, count: number): void {
    for (let pass = 0; pass < passes; pass++) {
      for (let channel = 0; channel < channels; channel++) {
        const state = states + 8 * SECTION * (channel * passes + pass);
        const input = waiting + channel + (span === 1 ? 0 : 2 * pass * channels);
        const places: Places = [state, input, channels, output + 8 * channel, 8 * lanes, count];
        if (span === 1) kernel.filterOnes(...places, 8 * (passes - 1 - pass) * TABLE_LENGTH, pass > 0);
        else kernel.filterTwos(...places, 16 * pass * TABLE_LENGTH, span);
      }
    }
  }

  return {
    firstFrame,
    startAt(frame) {
      filled = 0;
      unsettled = 2 * firstFrame - 1;
      return (frame - firstFrame) * span;
    },
    process(input) {
      const output = arena.spare(Math.floor((filled + input.length) / (span * channels)) * 8 * lanes);
      const queue = arena.bytes(waiting, QUEUE_FRAMES * channels);
      let made = 0;
      for (let taken = 0; taken < input.length;) {
        const part = input.subarray(taken, taken + queue.length - filled);
        queue.set(part, filled);
        taken += part.length;
        filled += part.length;
        const count = Math.floor(filled / (span * channels));
        filter(output + 8 * lanes * made, count);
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
