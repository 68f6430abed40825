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
  /** Like `process`, but gives little-endian samples of `bits`, which must be whole bytes. Not for shaped dither. */
  pack(input: Float64Array): Uint8Array;
}

interface Kernel {
  configure(settings: number, bits: number, depth: number, gain: number): void;
  quantise(settings: number, input: number, output: number, count: number, firstNumber: number, width: number): number;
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

/** With the kernel's own scratch. */
const SETTINGS_BYTES = 2048;
/** Few enough samples to stay in the processor's cache, and enough to be worth a call. */
const STRETCH = 8192;

/**
 * Rounds to `to.bits`. Dither depends only on a sample's position, so results repeat. Digital silence gets none.
 * `gain` is not for shaped dither.
 */
export function createQuantiser(to: PcmFormat, dither: Dither, gain = 1): Quantiser {
  const { channels, bits } = to;
  const kernel = loadKernel<Kernel>('quantise');
  const arena = new Arena(kernel.memory);
  const shaping = dither === 'shaped' ? designNoiseShaping(to.rate) : new Float64Array(0);
  const weights = arena.place(shaping);
  const states = Array.from({ length: Math.ceil(channels / 2) }, () => arena.reserve(16 * (shaping.length + 2)));
  const settings = arena.reserve(SETTINGS_BYTES);
  const stretch = arena.reserve(8 * STRETCH);
  kernel.configure(settings, bits, dither === 'tpdf' ? 1 : 0, gain);
  let sampleNumber = 0;
  let clipped = 0;

  /** Gives the address of the results, each `width` bytes. */
  function round(input: Float64Array, width: number): number {
    const output = arena.spare(width * input.length + 32);
    const samples = arena.doubles(stretch, STRETCH);
    for (let at = 0; at < input.length; at += STRETCH) {
      const part = input.subarray(at, at + STRETCH);
      const padded = (part.length + 3) & ~3;
      samples.set(part);
      if (padded > part.length) samples.fill(0, part.length, padded);
      clipped += kernel.quantise(settings, stretch, output + width * at, padded, sampleNumber + at, width);
    }
    sampleNumber += input.length;
    return output;
  }

  function roundShaped(input: Float64Array): number {
    const from = arena.spare(12 * input.length);
    const into = from + 8 * input.length;
    const frames = input.length / channels;
    arena.doubles(from, input.length).set(input);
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
    sampleNumber += input.length;
    return into;
  }

  return {
    get clipped() {
      return clipped;
    },
    startAt(frame) {
      sampleNumber = frame * channels;
    },
    process: (input) => arena.integers(dither === 'shaped' ? roundShaped(input) : round(input, 4), input.length),
    pack: (input) => arena.bytes(round(input, bits / 8), (input.length * bits) / 8),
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
