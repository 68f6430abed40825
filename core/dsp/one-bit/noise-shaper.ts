/**
 * The design of the modulator's loop. The error, input less output, passes down a chain of three plain integrators and
 * three resonators; the next bit is the sign of the input plus a weighted sum of all nine states.
 *
 * The plain integrators hold the first three running sums of the error exactly, which the splice depends on.
 * Polynomials here are in powers of (z - 1), where the small coefficients keep their precision.
 */
import { evaluate, productOf } from '../polynomial.ts';

export const ORDER = 9;
export const PLAIN_SUMS = 3;
/** The top of the band that is kept clear, in radians a bit: 20 kHz at DSD64, and in proportion at higher rates. */
export const BAND_EDGE = (2 * Math.PI * 20_000) / 2_822_400;

/** Up to this modulation the quietest loop runs. Above it, gentler ones give up depth to stay stable. */
export const CALM_LEVEL = 0.52;
/** The limiter starts here, above the 71% (+3.1 dB) that an SACD may reach and the ultrasonic noise that rides on it. */
export const KNEE_LEVEL = 0.8;
export const TOP_LEVEL = 0.86;
export const RUNGS_PER_LEVEL = 100;

/** The noise's gain far out of band, at the calm level and at the top. Each is stable to 5 points more modulation. */
const BOLDEST_GAIN = 1.44;
const GENTLEST_GAIN = 1.16;

/**
 * The share of the input that reaches the quantiser directly. A one-bit quantiser has a gain of about 2, so with a half
 * the states need not carry the signal, and a steep edge does not throw the loop.
 */
const INPUT_SHARE = 0.5;

function bisect(low: number, high: number, isHigh: (value: number) => boolean): number {
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (isHigh(middle)) high = middle;
    else low = middle;
  }
  return low;
}

/**
 * The zeros that leave the least noise in the band, given three at DC. Their squares are the roots of the cubic that is
 * orthogonal on 0 to 1 under the weight t^2.5, a Jacobi polynomial.
 */
function resonatorGains(): number[] {
  const cubic = [1];
  for (let k = 0; k < 3; k++)
    cubic.push((cubic[k] * (k - 3) * (k + PLAIN_SUMS + 3.5)) / ((k + PLAIN_SUMS + 0.5) * (k + 1)));
  const gains: number[] = [];
  for (let low = 0; low < 1; low += 1 / 16) {
    const hasCrossed = (t: number): boolean => evaluate(cubic, t) * evaluate(cubic, low) < 0;
    if (!hasCrossed(low + 1 / 16)) continue;
    const frequency = BAND_EDGE * Math.sqrt(bisect(low, low + 1 / 16, hasCrossed));
    gains.push(4 * Math.sin(frequency / 2) ** 2);
  }
  return gains;
}

/** The poles of a Butterworth high-pass, by the bilinear transform. */
function butterworth(corner: number): number[] {
  const factors = [[(2 * corner) / (1 + corner), 1]];
  for (let pair = 1; 2 * pair < ORDER; pair++) {
    const damping = corner * Math.cos((Math.PI * pair) / ORDER);
    const scale = 4 / (1 + 2 * damping + corner * corner);
    factors.push([scale * corner * corner, scale * (damping + corner * corner), 1]);
  }
  return productOf(factors);
}

function weightsFor(outOfBandGain: number, resonators: number[]): number[] {
  const gainOf = (corner: number): number => (-2) ** ORDER / evaluate(butterworth(corner), -2);
  const poles = butterworth(bisect(0, 1, (corner) => gainOf(corner) > outOfBandGain));

  // What each state passes on, times the loop's whole denominator: one monic polynomial of each lower degree.
  const stages = [...Array.from({ length: PLAIN_SUMS }, () => [0, 1]), ...resonators.map((gain) => [gain, gain, 1])];
  const responses = stages.flatMap((stage, index) => {
    const later = productOf(stages.slice(index + 1));
    return stage.length === 3 ? [[0, ...later], later] : [later];
  });
  const lacking = productOf(stages).map((coefficient, power) => poles[power] - coefficient);
  return responses.map((response) => {
    const weight = lacking[response.length - 1];
    response.forEach((coefficient, power) => (lacking[power] -= weight * coefficient));
    return weight / INPUT_SHARE;
  });
}

export interface LoopDesign {
  resonators: number[];
  /** The weights of the states, for each step of modulation from the calm level up. */
  ladder: number[][];
}

export function designLoop(): LoopDesign {
  const resonators = resonatorGains();
  const topRung = Math.round((TOP_LEVEL - CALM_LEVEL) * RUNGS_PER_LEVEL);
  // The spare rung is for the splice's offset, which is added after the limiter.
  const ladder = Array.from({ length: topRung + 2 }, (_, rung) =>
    weightsFor(BOLDEST_GAIN + ((GENTLEST_GAIN - BOLDEST_GAIN) * rung) / topRung, resonators),
  );
  return { resonators, ladder };
}
