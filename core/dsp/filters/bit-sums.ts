// The two kernels that sum a filter's taps over DSD, each with its tables.
import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';

/** The outputs that one table reaches. */
export const SECTION = 10;
/** The packed tables hold only whole multiples of this. */
export const TAP_STEP: number = 1 / (15 * 2 ** 33);

export interface BitSums {
  /** With the tables at its start. */
  arena: Arena;
  /** Makes `count` frames of doubles from DSD. It may write up to a section past their end. */
  filter(input: number, output: number, count: number): void;
}

interface WindowKernel {
  makeTables(taps: number, span: number): void;
  filterPair(
    state: number,
    input: number,
    channels: number,
    span: number,
    output: number,
    stride: number,
    count: number,
  ): void;
}

interface PlainKernel {
  filterOnes(
    state: number,
    input: number,
    stride: number,
    output: number,
    outputStride: number,
    count: number,
    table: number,
    chained: boolean,
  ): void;
}

const PACKED_TABLE_BYTES = 256 * 48;
const HALF_MADE_FRAMES = 8;
const TABLE_LENGTH = 256 * SECTION;

/** For a window one section long, with two or more bytes to an output. A lane beyond the channels gets no real signal. */
export function createWindowSums(taps: Float64Array, channels: number, lanes: number): BitSums {
  const span = taps.length / 8 / SECTION;
  const kernel = loadKernel<WindowKernel>('bit-window');
  const arena = new Arena(kernel.memory);
  arena.reserve(span * PACKED_TABLE_BYTES);
  kernel.makeTables(arena.place(taps), span);
  const stateBytes = 64 * Math.ceil(span / 4);
  const states = arena.reserve((stateBytes * lanes) / 2);
  const stride = 8 * lanes;
  const halfMade = arena.reserve(HALF_MADE_FRAMES * stride);
  return {
    arena,
    filter(input, output, count) {
      arena.copy(halfMade, output, HALF_MADE_FRAMES * stride);
      for (let lane = 0; lane < lanes; lane += 2)
        kernel.filterPair(
          states + (stateBytes * lane) / 2,
          input + lane,
          channels,
          span,
          output + 8 * lane,
          stride,
          count,
        );
      arena.copy(output + count * stride, halfMade, HALF_MADE_FRAMES * stride);
    },
  };
}

function fillTables(tables: Float64Array, taps: Float64Array): void {
  const reach = taps.length / 8;
  for (let lag = 0; lag < reach; lag++) {
    const column = 2 * (lag % (SECTION / 2)) + (lag % SECTION < SECTION / 2 ? 0 : 1);
    const oldestTap = 8 * (reach - 1 - lag);
    const at = Math.floor(lag / SECTION) * TABLE_LENGTH + column;
    for (let bit = 0; bit < 8; bit++) tables[at] -= taps[oldestTap + bit];
    // Each value differs from an earlier one in its lowest set bit, which turns a -1 into a +1.
    for (let value = 1; value < 256; value++) {
      const bit = Math.clz32(value & -value) - 24;
      tables[at + value * SECTION] = tables[at + (value & (value - 1)) * SECTION] + 2 * taps[oldestTap + bit];
    }
  }
}

/** For any taps in whole sections, with one byte to an output. */
export function createPlainSums(taps: Float64Array, channels: number, lanes: number): BitSums {
  const sections = taps.length / 8 / SECTION;
  const kernel = loadKernel<PlainKernel>('bit-filter');
  const arena = new Arena(kernel.memory);
  fillTables(arena.doubles(arena.reserve(8 * sections * TABLE_LENGTH), sections * TABLE_LENGTH), taps);
  const states = arena.reserve(8 * SECTION * sections * channels);
  return {
    arena,
    filter(input, output, count) {
      for (let pass = 0; pass < sections; pass++) {
        const table = 8 * (sections - 1 - pass) * TABLE_LENGTH;
        for (let channel = 0; channel < channels; channel++) {
          const state = states + 8 * SECTION * (channel * sections + pass);
          kernel.filterOnes(state, input + channel, channels, output + 8 * channel, 8 * lanes, count, table, pass > 0);
        }
      }
    },
  };
}
