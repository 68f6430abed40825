import { OnebitError } from '../../errors.ts';
import type { Effects, EqBand } from '../effects.ts';
import { blend } from '../ramp.ts';
import { isFlat } from './analogue.ts';
import { Cascade } from './cascade.ts';

const RAMP_SECONDS = 0.04;

interface Setting {
  gain: number;
  bands: EqBand[];
}

function settingOf({ gainDb, bands }: Effects): Setting {
  const gain = 10 ** (gainDb / 20);
  if (!Number.isFinite(gain)) throw new OnebitError('invalid', `A gain of ${gainDb} dB cannot be applied`);
  const audible = bands.filter((band) => !isFlat(band));
  return { gain, bands: audible.map(({ type, frequency, q, gainDb }) => ({ type, frequency, q, gainDb })) };
}

function sameBands(a: Setting, b: Setting): boolean {
  return JSON.stringify(a.bands) === JSON.stringify(b.bands);
}

function amplify(samples: Float64Array, gain: number): Float64Array {
  if (gain !== 1) for (let i = 0; i < samples.length; i++) samples[i] *= gain;
  return samples;
}

/**
 * Gain and bands in double precision. A change is a crossfade from the old setting's output to the new one's, so no
 * filter ever runs with coefficients in between. One that comes during a ramp waits for its end, to keep the curve smooth.
 */
export class ToneControl {
  readonly #channels: number;
  readonly #rate: number;
  readonly #rampFrames: number;
  #current: Setting;
  #wanted: Setting;
  #ramp: { target: Setting; newBands: boolean; done: number } | undefined;
  /** The filters of the current bands, and those of the next. */
  #cascades: Cascade[];

  constructor(channels: number, rate: number, effects: Effects) {
    this.#channels = channels;
    this.#rate = rate;
    this.#rampFrames = Math.round(RAMP_SECONDS * rate);
    this.#current = this.#wanted = settingOf(effects);
    this.#cascades = [new Cascade(channels), new Cascade(channels)];
    this.#cascades[0].load(this.#current.bands, rate);
  }

  /** Whether the signal would pass unchanged from here on. */
  get neutral(): boolean {
    return !this.#ramp && [this.#current, this.#wanted].every(({ gain, bands }) => gain === 1 && bands.length === 0);
  }

  set(effects: Effects): void {
    this.#wanted = settingOf(effects);
  }

  /** Works in place, and gives the part that it has changed: all, unless it became neutral on the way. */
  apply(samples: Float64Array): Float64Array {
    let done = 0;
    while (done < samples.length && !this.neutral) {
      if (!this.#ramp) this.#startRamp();
      done += this.#applyToStart(samples.subarray(done));
    }
    return samples.subarray(0, done);
  }

  #startRamp(): void {
    const target = this.#wanted;
    const newBands = !sameBands(target, this.#current);
    if (newBands) this.#cascades[1].load(target.bands, this.#rate, this.#cascades[0]);
    if (newBands || target.gain !== this.#current.gain) this.#ramp = { target, newBands, done: 0 };
  }

  /** Goes no further than the end of a ramp. Gives the number of samples done. */
  #applyToStart(samples: Float64Array): number {
    const ramp = this.#ramp;
    const [cascade, nextCascade] = this.#cascades;
    if (!ramp) return amplify(cascade.filter(samples), this.#current.gain).length;

    const old = samples.subarray(0, (this.#rampFrames - ramp.done) * this.#channels);
    const refiltered = ramp.newBands ? nextCascade.filter(old.slice()) : undefined;
    cascade.filter(old);
    const next = amplify(refiltered ?? old.slice(), ramp.target.gain);
    blend(amplify(old, this.#current.gain), next, this.#channels, ramp.done, this.#rampFrames);

    ramp.done += old.length / this.#channels;
    if (ramp.done === this.#rampFrames) {
      if (ramp.newBands) this.#cascades = [nextCascade, cascade];
      this.#current = ramp.target;
      this.#ramp = undefined;
    }
    return old.length;
  }
}
