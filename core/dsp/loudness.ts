/** Integrated loudness by ITU-R BS.1770, with the gates of EBU R128. */
import { speakersOf, type FloatFormat, type Speaker } from '../audio.ts';

const SURROUND = 1.41;
const WEIGHTS: Partial<Record<Speaker, number>> = {
  LFE: 0,
  BL: SURROUND,
  BR: SURROUND,
  BC: SURROUND,
  SL: SURROUND,
  SR: SURROUND,
};

const STEP_SECONDS = 0.1;
const STEPS_IN_BLOCK = 4;
/** Takes away the K-weighting's gain at 997 Hz. */
const OFFSET_LU = -0.691;
const ABSOLUTE_GATE = 10 ** ((-70 - OFFSET_LU) / 10);
const RELATIVE_GATE = 0.1;
/** A decaying filter would reach denormal numbers, which are many times slower. */
const NEGLIGIBLE = 1e-30;

/** The standard lists coefficients for 48 kHz alone. These analogue filters give them, and serve at any rate. */
const SHELF = { hz: 1681.974450955533, q: 0.7071752369554196, top: 1.584864701130855, middle: 1.258720930232562 };
const HIGH_PASS = { hz: 38.13547087602444, q: 0.5003270373238773 };

function bilinear({ hz, q }: { hz: number; q: number }, rate: number): Record<'k' | 'a0' | 'a1' | 'a2', number> {
  const k = Math.tan((Math.PI * hz) / rate);
  const a0 = 1 + k / q + k * k;
  return { k, a0, a1: (2 * (k * k - 1)) / a0, a2: (1 - k / q + k * k) / a0 };
}

/** K-weights one channel of interleaved samples, and gives the sum of squares from `start` to `end`. */
function createWeighter(rate: number, stride: number): (samples: Float64Array, start: number, end: number) => number {
  const { k, a0, a1, a2 } = bilinear(SHELF, rate);
  const slope = (SHELF.middle * k) / SHELF.q;
  const b0 = (SHELF.top + slope + k * k) / a0;
  const b1 = (2 * (k * k - SHELF.top)) / a0;
  const b2 = (SHELF.top - slope + k * k) / a0;
  const { a1: c1, a2: c2 } = bilinear(HIGH_PASS, rate);
  const state = new Float64Array(4);

  return (samples, start, end) => {
    let [shelf1, shelf2, pass1, pass2] = state;
    let energy = 0;
    for (let i = start; i < end; i += stride) {
      const input = samples[i];
      const shelved = b0 * input + shelf1;
      shelf1 = b1 * input - a1 * shelved + shelf2;
      shelf2 = b2 * input - a2 * shelved;
      const weighted = shelved + pass1;
      pass1 = pass2 - 2 * shelved - c1 * weighted;
      pass2 = shelved - c2 * weighted;
      energy += weighted * weighted;
    }
    state.set([shelf1, shelf2, pass1, pass2].map((value) => (Math.abs(value) > NEGLIGIBLE ? value : 0)));
    return energy;
  };
}

export interface LoudnessMeter {
  add(samples: Float64Array): void;
  /** In LUFS. Null for silence, and for less than 400 ms. */
  integrated(): number | null;
}

export function createLoudnessMeter(format: FloatFormat): LoudnessMeter {
  const { rate, channels } = format;
  const weights = speakersOf(format).map((speaker) => WEIGHTS[speaker] ?? 1);
  const weighters = weights.map(() => createWeighter(rate, channels));
  const stepFrames = Math.round(rate * STEP_SECONDS);
  const stepPowers: number[] = [];
  let energy = 0;
  let missing = stepFrames;
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

  return {
    add(samples) {
      for (let start = 0; start < samples.length;) {
        const end = Math.min(samples.length, start + missing * channels);
        for (let channel = 0; channel < channels; channel++)
          if (weights[channel] > 0) energy += weights[channel] * weighters[channel](samples, start + channel, end);
        missing -= (end - start) / channels;
        start = end;
        if (missing > 0) return;
        stepPowers.push(energy / stepFrames);
        [energy, missing] = [0, stepFrames];
      }
    },
    integrated() {
      const blocks = stepPowers.slice(STEPS_IN_BLOCK - 1).map((_, i) => mean(stepPowers.slice(i, i + STEPS_IN_BLOCK)));
      const audible = blocks.filter((power) => power > ABSOLUTE_GATE);
      if (audible.length === 0) return null;
      const gate = mean(audible) * RELATIVE_GATE;
      return OFFSET_LU + 10 * Math.log10(mean(audible.filter((power) => power > gate)));
    },
  };
}
