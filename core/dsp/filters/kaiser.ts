/** Low-pass design by Kaiser's window, wholly in double precision. */

export interface LowPassSpec {
  /** The rate at which the taps are spaced. */
  rate: number;
  /** The response is flat up to here. */
  passHz: number;
  /** It is `attenuationDb` down from here on. */
  stopHz: number;
  attenuationDb: number;
}

/** A symmetric impulse response in continuous time, measured in taps from its centre. */
export interface LowPass {
  /** The response is zero this far from the centre, and beyond. */
  halfWidth: number;
  at(offset: number): number;
}

/**
 * The modified Bessel function I0, from its series. The usual polynomial fit is good to only seven digits, too few for
 * a 24-bit result. The sum runs from the last term to the first, so that the small ones are not lost.
 */
export function besselI0(x: number): number {
  const quarterSquare = (x * x) / 4;
  let sum = 1;
  for (let k = Math.ceil(Math.abs(x)) + 20; k > 0; k--) sum = 1 + sum * (quarterSquare / (k * k));
  return sum;
}

/** Kaiser's own fit falls short above 100 dB, by about a tenth of the excess, which is made up here. */
function kaiserBeta(attenuationDb: number): number {
  return 0.1102 * (attenuationDb + Math.max(0, attenuationDb - 100) / 10 - 8.7);
}

/** The least half-width, in taps, at which the window's main lobe fits the transition band. */
export function halfWidthFor({ rate, passHz, stopHz, attenuationDb }: LowPassSpec): number {
  return Math.ceil((Math.hypot(kaiserBeta(attenuationDb) / Math.PI, 1) * rate) / (stopHz - passHz));
}

/** The window is itself a low-pass, which droops all the way to its first zero. */
export function kaiserWindow(beta: number, halfWidth: number): LowPass {
  const peak = besselI0(beta);
  return {
    halfWidth,
    at: (offset) =>
      Math.abs(offset) >= halfWidth ? 0 : besselI0(beta * Math.sqrt(1 - (offset / halfWidth) ** 2)) / peak,
  };
}

/** For attenuations of 50 dB and more. A `halfWidth` above the least narrows the transition about its middle. */
export function designLowPass(spec: LowPassSpec, halfWidth: number = halfWidthFor(spec)): LowPass {
  const window = kaiserWindow(kaiserBeta(spec.attenuationDb), halfWidth);
  const bandwidth = (spec.passHz + spec.stopHz) / spec.rate;
  return {
    halfWidth,
    at(offset) {
      const angle = Math.PI * bandwidth * offset;
      return bandwidth * (angle === 0 ? 1 : Math.sin(angle) / angle) * window.at(offset);
    },
  };
}

/**
 * The taps from `-halfWidth` up to `halfWidth - 1`, delayed by `delay` of a tap. They sum to 1, and each of the `phases`
 * interleaved subsets has an equal share: unequal phases would modulate the signal and put sidebands around it.
 */
export function sampleTaps(filter: LowPass, phases = 1, delay = 0): Float64Array {
  const taps = new Float64Array(2 * filter.halfWidth);
  const sums = new Float64Array(phases);
  for (let i = 0; i < taps.length; i++) {
    taps[i] = filter.at(i - filter.halfWidth - delay);
    sums[i % phases] += taps[i];
  }
  for (let i = 0; i < taps.length; i++) taps[i] /= sums[i % phases] * phases;
  return taps;
}
