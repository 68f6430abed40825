import type { DsdFormat } from '../../audio.ts';
import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';
import { cacheDesigns } from './design-cache.ts';
import { designLowPass, halfWidthFor, type LowPassSpec, sampleTaps } from './kaiser.ts';
import { type Band, STOP_BAND_DB } from './types.ts';

interface Kernel {
  filterBits(
    tables: number,
    span: number,
    state: number,
    input: number,
    inputStride: number,
    output: number,
    outputStride: number,
    count: number,
    chained: boolean,
  ): void;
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
const SECTION = 16;
const TABLE_LENGTH = 256 * SECTION;
/** Bytes to an output. More would push the tables out of the processor's cache. */
const LONGEST_SPAN = 16;
const QUEUE_FRAMES = 8192;

/** It need only keep what would fold into `band` out of it: the steep filter that follows removes the rest. */
function specFor(dsdRate: number, span: number, band: Band): LowPassSpec {
  return { rate: dsdRate, passHz: band.passHz, stopHz: dsdRate / 8 / span - band.stopHz, attenuationDb: STOP_BAND_DB };
}

function sectionsFor(dsdRate: number, span: number, band: Band): number {
  const spec = specFor(dsdRate, span, band);
  return spec.stopHz > spec.passHz ? Math.ceil(halfWidthFor(spec) / (4 * span * SECTION)) : Infinity;
}

/** The lowest rate that one section can reach, or else one frame to a byte. */
export function bitFilterRate(dsdRate: number, band: Band): number {
  let span = LONGEST_SPAN;
  while (span > 1 && (sectionsFor(dsdRate, span, band) > 1 || dsdRate % (8 * span) !== 0)) span /= 2;
  return dsdRate / 8 / span;
}

const designTables = cacheDesigns((dsdRate: number, span: number, band: Band): Float64Array => {
  const reach = SECTION * sectionsFor(dsdRate, span, band);
  // Phases of equal sum put true zeros on the tones of every idle pattern, so that DSD silence gives PCM silence.
  const taps = sampleTaps(designLowPass(specFor(dsdRate, span, band), 4 * span * reach), 8 * span);
  const tables = new Float64Array(256 * span * reach);
  for (let lag = 0; lag < reach; lag++) {
    const column = 2 * (lag % 8) + ((lag >> 3) & 1);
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
  const span = rate / 8 / bitFilterRate(rate, band);
  const sections = sectionsFor(rate, span, band);
  const firstFrame = (sections * SECTION) / 2;
  const stateBytes = 8 * SECTION * sections * channels;

  const kernel = loadKernel<Kernel>('bit-filter');
  const arena = new Arena(kernel.memory);
  const tables = arena.place(designTables(rate, span, band));
  const states = arena.reserve(stateBytes);
  const waiting = arena.reserve(QUEUE_FRAMES * channels);
  let filled = 0;
  let unsettled = 0;

  function filter(output: number, count: number): void {
    for (let channel = 0; channel < channels; channel++) {
      for (let section = sections - 1; section >= 0; section--) {
        const table = tables + 8 * section * span * TABLE_LENGTH;
        const state = states + 8 * SECTION * (channel * sections + section);
        const chained = section < sections - 1;
        kernel.filterBits(
          table,
          span,
          state,
          waiting + channel,
          channels,
          output + 8 * channel,
          8 * lanes,
          count,
          chained,
        );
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
