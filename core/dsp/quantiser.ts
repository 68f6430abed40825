import { PCM_FULL_SCALE, type PcmFormat } from '../audio.ts';
import { Arena } from './filters/arena.ts';
import { designNoiseShaping } from './filters/noise-shaping.ts';
import { loadKernel } from './load-kernel.ts';
import type { Stage } from './stage.ts';

export type Dither = 'none' | 'tpdf' | 'shaped';

export interface Quantiser extends Stage<Float64Array, Int32Array> {
  /** Samples so far that lay beyond full scale and were limited. */
  readonly clipped: number;
  /** Says which frame comes next. Unless the dither is shaped, the result then equals that of one long run. */
  startAt(frame: number): void;
}

interface Kernel {
  quantise(input: number, output: number, count: number, bits: number, firstNumber: number, depth: number): number;
  quantiseShaped(
    input: number,
    output: number,
    frames: number,
    channels: number,
    paired: number,
    bits: number,
    firstNumber: number,
    weights: number,
    order: number,
    state: number,
  ): number;
}

/** Rounds to `to.bits`. Dither depends only on a sample's position, so results repeat. Digital silence gets none. */
export function createQuantiser(to: PcmFormat, dither: Dither): Quantiser {
  const { channels, bits } = to;
  const kernel = loadKernel<Kernel>('quantise');
  const arena = new Arena(kernel.memory);
  const shaping = dither === 'shaped' ? designNoiseShaping(to.rate) : new Float64Array(0);
  const weights = arena.place(shaping);
  const states = Array.from({ length: Math.ceil(channels / 2) }, () => arena.reserve(16 * (shaping.length + 2)));
  let sampleNumber = 0;
  let clipped = 0;

  return {
    get clipped() {
      return clipped;
    },
    startAt(frame) {
      sampleNumber = frame * channels;
    },
    process(input) {
      const padded = Math.ceil(input.length / 4) * 4;
      const from = arena.spare(12 * padded);
      const into = from + 8 * padded;
      arena.doubles(from, padded).fill(0, input.length).set(input);
      if (dither === 'shaped') {
        const frames = input.length / channels;
        states.forEach((state, pair) => {
          const channel = 2 * pair;
          const paired = channel + 1 < channels ? 1 : 0;
          const [source, target, number] = [from + 8 * channel, into + 4 * channel, sampleNumber + channel];
          clipped += kernel.quantiseShaped(
            source,
            target,
            frames,
            channels,
            paired,
            bits,
            number,
            weights,
            shaping.length,
            state,
          );
        });
      } else {
        clipped += kernel.quantise(from, into, padded, bits, sampleNumber, dither === 'tpdf' ? 1 : 0);
      }
      sampleNumber += input.length;
      return arena.integers(into, input.length);
    },
    flush: () => new Int32Array(0),
  };
}

/** Exact, as a double holds any 32-bit sample. */
export function createPcmToFloat(): Stage<Int32Array, Float64Array> {
  let output = new Float64Array(0);
  return {
    process(input) {
      if (output.length < input.length) output = new Float64Array(input.length);
      const floats = output.subarray(0, input.length);
      for (let i = 0; i < input.length; i++) floats[i] = input[i] * (1 / PCM_FULL_SCALE);
      return floats;
    },
    flush: () => new Float64Array(0),
  };
}
