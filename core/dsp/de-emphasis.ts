import { Convolver, onEveryChannel } from './convolution/convolver.ts';
import { powerOfTwoFrom, Transform } from './convolution/spectra.ts';
import { cacheDesigns } from './filters/design-cache.ts';
import { ramp } from './ramp.ts';
import type { Stage } from './stage.ts';

/** The time constants of IEC 60908. */
const [ZERO_SECONDS, POLE_SECONDS] = [15e-6, 50e-6];
const LENGTH_SECONDS = 0.02;
/** A sampled filter has no phase at half its rate, so above this share of the rate the phase is let go. */
const TRUE_PHASE_SHARE = 20_000 / 44_100;

const design = cacheDesigns((rate: number): Float64Array => {
  const transform = new Transform(powerOfTwoFrom(LENGTH_SECONDS * rate));
  return transform.tapsWith((share, bin) => {
    const [zero, pole] = [ZERO_SECONDS, POLE_SECONDS].map((seconds) => 2 * Math.PI * share * rate * seconds);
    const phase = (Math.atan(zero) - Math.atan(pole)) * ramp((0.5 - share) / (0.5 - TRUE_PHASE_SHARE));
    return [Math.hypot(1, zero) / Math.hypot(1, pole), phase - Math.PI * (bin % 2)];
  });
});

/** Undoes the treble boost with which some early CDs were made, in gain and in phase. */
export function createDeEmphasis(channels: number, rate: number): Stage<Float64Array, Float64Array> {
  const taps = design(rate);
  return new Convolver(channels, onEveryChannel(channels, taps), taps.length / 2);
}
