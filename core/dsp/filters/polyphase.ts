import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';
import { cacheDesigns } from './design-cache.ts';
import { designLowPass, halfWidthFor, sampleTaps } from './kaiser.ts';
import { type Band, type EndlessFilter, STOP_BAND_DB } from './types.ts';

interface Kernel {
  resample(
    table: number,
    taps: number,
    spans: number,
    scratch: number,
    phases: number,
    step: number,
    phase: number,
    input: number,
    stride: number,
    output: number,
    count: number,
  ): void;
}

/** So short a filter has the ripples of all its images close together, and they add up. */
export const POLYPHASE_DB = STOP_BAND_DB + 16;
/** A ratio with more phases than this has them interpolated, so that the table stays small. */
const MOST_EXACT_PHASES = 640;
/** Cubics over this many spans stay within -190 dB of the true taps. */
const SPANS = 192;
const QUEUE_FRAMES = 4096;

export function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Each span's cubics pass through four true rows. As every row sums to 1, so does every point between them. */
function fitCubics(rowAt: (fraction: number) => Float64Array, taps: number): Float64Array {
  const table = new Float64Array(4 * taps * SPANS);
  const rows = Array.from({ length: 3 * SPANS + 1 }, (_, third) => rowAt(third / (3 * SPANS)));
  for (let span = 0; span < SPANS; span++) {
    const [a, b, c, d] = rows.slice(3 * span, 3 * span + 4);
    for (let tap = 0, at = 4 * taps * span; tap < taps; tap++, at++) {
      table[at] = a[tap];
      table[at + taps] = -5.5 * a[tap] + 9 * b[tap] - 4.5 * c[tap] + d[tap];
      table[at + 2 * taps] = 9 * a[tap] - 22.5 * b[tap] + 18 * c[tap] - 4.5 * d[tap];
      table[at + 3 * taps] = 4.5 * (d[tap] - a[tap]) + 13.5 * (b[tap] - c[tap]);
    }
  }
  return table;
}

const design = cacheDesigns((rate: number, phases: number, band: Band) => {
  const spec = { rate, ...band, attenuationDb: POLYPHASE_DB };
  const filter = designLowPass(spec, Math.ceil(halfWidthFor(spec) / 2) * 2);
  const taps = 2 * filter.halfWidth;
  const rowAt = (fraction: number): Float64Array => sampleTaps(filter, 1, fraction - 1);
  if (phases > MOST_EXACT_PHASES) return { taps, spans: SPANS, table: fitCubics(rowAt, taps) };
  const table = new Float64Array(phases * taps);
  for (let phase = 0; phase < phases; phase++) table.set(rowAt(phase / phases), phase * taps);
  return { taps, spans: 0, table };
});

/** Changes the rate by any ratio, keeping time in whole numbers so that it never drifts. It suits a wide transition. */
export function createPolyphase(lanes: number, fromRate: number, toRate: number, band: Band): EndlessFilter {
  // A rate halved by the stage before may be a binary fraction, which Euclid's method takes exactly.
  const divisor = greatestDivisor(fromRate, toRate);
  const [step, phases] = [fromRate / divisor, toRate / divisor];
  const { taps, spans, table: rows } = design(fromRate, phases, band);
  const stride = 8 * lanes;

  const kernel = loadKernel<Kernel>('polyphase');
  const arena = new Arena(kernel.memory);
  const table = arena.place(rows);
  const scratch = arena.reserve(8 * taps);
  const waiting = arena.reserve(QUEUE_FRAMES * stride);
  let frames = 0;
  let phase = 0;

  return {
    startAt(outputFrame) {
      const time = BigInt(outputFrame) * BigInt(step);
      frames = 0;
      phase = Number(time % BigInt(phases));
      return Number(time / BigInt(phases)) - taps / 2 + 1;
    },
    process(input) {
      const output = arena.spare((Math.ceil(((frames + input.length / lanes) * phases) / step) + 1) * stride);
      const queue = arena.doubles(waiting, QUEUE_FRAMES * lanes);
      let made = 0;
      for (let taken = 0; taken < input.length;) {
        const part = input.subarray(taken, taken + (QUEUE_FRAMES - frames) * lanes);
        queue.set(part, frames * lanes);
        taken += part.length;
        frames += part.length / lanes;
        const count = Math.max(0, Math.ceil(((frames - taps + 1) * phases - phase) / step));
        kernel.resample(
          table,
          taps,
          spans,
          scratch,
          phases,
          step,
          phase,
          waiting,
          stride,
          output + made * stride,
          count,
        );
        made += count;
        const passed = Math.floor((phase + count * step) / phases);
        phase = (phase + count * step) % phases;
        queue.copyWithin(0, passed * lanes, frames * lanes);
        frames -= passed;
      }
      return arena.doubles(output, made * lanes);
    },
  };
}
