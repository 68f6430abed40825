/**
 * Digital filters with the magnitude of analogue ones, right up to 20 kHz.
 *
 * An analogue filter's squared gain is a function of ω², and a digital one's of sin²(ω/2). The bilinear transform puts
 * 4 tan²(ω/2) for ω², which cramps the top octave. Here ω² is replaced by a ratio of polynomials in sin²(ω/2) that
 * follows it closely; each analogue root then gives one digital root, or two where the band is most of the rate.
 *
 * Sections are in powers of (z - 1). In powers of z, the coefficients of a low band differ from 1 and 2 only in their
 * last digits, which is how a 60 Hz filter loses its frequency.
 */
import type { EqBand } from '../effects.ts';
import { evaluate } from '../polynomial.ts';
import { analogueBand, analogueGain, type Section } from './analogue.ts';
import { add, type Complex, real, rootsOf, size, times } from './complex.ts';

const TOP_HZ = 20_000;
/** At lower rates the fit ends at this share of the rate, as 20 kHz does at 44.1 kHz. */
const TOP_SHARE = TOP_HZ / 44_100;
/** From here up, one section follows the analogue curve as well as two. */
const ONE_SECTION_RATE = 176_400;
/** The shares of the band at which the fit of two sections is exact. */
const FIT_POINTS = [0.55, 0.87, 0.99];
/** It moves a notch's zeros just off the axis, to where each has only one stable image. */
const LEAST_DAMPING = 1e-10;

/** ω² as `above / below`, both polynomials in sin²(ω/2). */
interface Warp {
  above: number[];
  below: number[];
}

function sineSquared(angle: number): number {
  return Math.sin(angle / 2) ** 2;
}

function fitWarp(top: number, sections: number): Warp {
  // The fit is of 4 sin²(ω/2) / ω², which is 1 at DC.
  const droop = (angle: number): number => (4 * sineSquared(angle)) / angle ** 2;
  const fall = (angle: number): number => sineSquared(angle) / (droop(angle) - 1);
  if (sections === 1) return { above: [0, 4], below: [1, 1 / fall(0.85 * top)] };

  const angles = FIT_POINTS.map((share) => share * top);
  const [x0, x1, x2] = angles.map(sineSquared);
  const [y0, y1, y2] = angles.map((angle) => 1 / fall(angle));
  // Through these three points passes y = (p + q x) / (1 + r x).
  const [slope1, slope2] = [(y1 - y0) / (x1 - x0), (y2 - y0) / (x2 - x0)];
  const r = (slope1 - slope2) / (x2 * slope2 - x1 * slope1);
  const q = slope1 * (1 + r * x1) + r * y0;
  const p = y0 * (1 + r * x0) - q * x0;
  return { above: [0, 4, 4 * r], below: [1, r + p, q] };
}

/** The stable root, as z - 1, at which sin²(ω/2) has this value. */
function stableRoot(sineSquare: Complex): Complex {
  const fourfold = add(real(0), sineSquare, 4);
  const [a, b] = rootsOf([fourfold, fourfold, real(1)]);
  const growth = (root: Complex): number => 2 * root.re + size(root) ** 2;
  return growth(a) <= growth(b) ? a : b;
}

/** The digital quadratics, one for each section, that stand for an analogue one. */
function mapQuadratic([constant, linear, square]: number[], { above, below }: Warp): number[][] {
  const imagesOf = (coefficients: Complex[]): Complex[] => rootsOf(coefficients).map(stableRoot);
  const damped = [constant, constant === 0 ? linear : Math.max(linear, LEAST_DAMPING), square];
  // A low-pass has both zeros at infinity.
  const [first, second] =
    square === 0
      ? [below, below].map((polynomial) => imagesOf(polynomial.map(real)))
      : rootsOf(damped.map(real)).map((root) =>
          imagesOf(above.map((coefficient, power) => add(real(coefficient), times(root, root), below[power]))),
        );

  const roots = [...first, ...second];
  const isComplex = (root: Complex): boolean => Math.abs(root.im) > 1e-9 * size(root);
  const quadratics = roots
    .filter((root) => isComplex(root) && root.im > 0)
    .map((root) => [size(root) ** 2, -2 * root.re, 1]);
  const reals = roots
    .filter((root) => !isComplex(root))
    .map((root) => root.re)
    .sort((a, b) => b - a);
  for (let i = 0; i < reals.length; i += 2) quadratics.push([reals[i] * reals[i + 1], -reals[i] - reals[i + 1], 1]);
  return quadratics.sort((a, b) => a[0] - b[0]);
}

/** The gain of sections at an angle in radians a sample. */
export function digitalGain(sections: Section[], angle: number): number {
  const step: Complex = { re: -2 * sineSquared(angle), im: Math.sin(angle) };
  const sizeOf = (polynomial: number[]): number =>
    size(polynomial.reduceRight((value, coefficient) => add(times(value, step), real(coefficient)), real(0)));
  return sections.reduce((gain, { zeros, poles }) => (gain * sizeOf(zeros)) / sizeOf(poles), 1);
}

export function designBand(band: EqBand, rate: number): Section[] {
  const top = 2 * Math.PI * Math.min(TOP_HZ / rate, TOP_SHARE);
  const centre = (2 * Math.PI * band.frequency) / rate;
  const { above, below } = fitWarp(top, rate >= ONE_SECTION_RATE ? 1 : 2);

  // Scaled so that the band's own frequency is met exactly.
  const matched = Math.min(centre, top);
  const atMatch = evaluate(above, sineSquared(matched)) / evaluate(below, sineSquared(matched));
  const warp = { above: above.map((coefficient) => (coefficient / atMatch) * (matched / centre) ** 2), below };

  const analogue = analogueBand(band);
  const poles = mapQuadratic(analogue.poles, warp);
  const sections = mapQuadratic(analogue.zeros, warp).map((zeros, index) => ({ zeros, poles: poles[index] }));
  const reference = band.type === 'high-pass' ? matched : 0;
  const gain = analogueGain(analogue, reference / centre) / digitalGain(sections, reference);
  sections[0].zeros = sections[0].zeros.map((coefficient) => gain * coefficient);
  return sections;
}
