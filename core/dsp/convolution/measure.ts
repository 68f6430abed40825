import {
  COMMON_SHARE,
  CURVE_HERTZ,
  lengthOf,
  STEPS_PER_THIRD,
  type FilterCurve,
  type FilterRoute,
  type Response,
} from './filter.ts';
import { powerOfTwoFrom, Transform } from './spectra.ts';

const FLOOR_DB = -200;
const HALF_STEP = Math.sqrt(CURVE_HERTZ[1] / CURVE_HERTZ[0]);

const powerDb = (power: number): number => Math.max(FLOOR_DB, Math.round(1000 * Math.log10(power)) / 100);

/** For each bin: the most that a tone can gain by these routes, and the power that music does. */
function binsOf(routes: FilterRoute[], transform: Transform): { bounds: Float64Array; powers: Float64Array } {
  const [bounds, powers, sumRe, sumIm] = Array.from({ length: 4 }, () => new Float64Array(transform.size / 2 + 1));
  for (const { taps } of routes) {
    const spectrum = transform.spectrumOf(taps);
    for (let bin = 0; bin < bounds.length; bin++) {
      const power = spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
      bounds[bin] += Math.sqrt(power);
      powers[bin] += (1 - COMMON_SHARE) * power;
      sumRe[bin] += spectrum[2 * bin];
      sumIm[bin] += spectrum[2 * bin + 1];
    }
  }
  for (let bin = 0; bin < powers.length; bin++) powers[bin] += COMMON_SHARE * (sumRe[bin] ** 2 + sumIm[bin] ** 2);
  return { bounds, powers };
}

/** Where, in bins, a parabola through three of them rises highest. */
function summitOf(gains: Float64Array): number {
  let summit = { bin: 0, gain: 0 };
  for (let bin = 1; bin < gains.length - 1; bin++) {
    const [rise, fall] = [gains[bin] - gains[bin - 1], gains[bin] - gains[bin + 1]];
    const gain = rise >= 0 && fall > 0 ? gains[bin] + (rise - fall) ** 2 / (8 * (rise + fall)) : 0;
    if (gain > summit.gain) summit = { bin: bin + (rise - fall) / (2 * (rise + fall)), gain };
  }
  return summit.bin;
}

function gainAt(taps: Float64Array, share: number): number {
  let [re, im] = [0, 0];
  for (let at = 0; at < taps.length; at++) {
    re += taps[at] * Math.cos(2 * Math.PI * share * at);
    im += taps[at] * Math.sin(2 * Math.PI * share * at);
  }
  return Math.hypot(re, im);
}

/** The highest point may lie between two bins. */
function highest(routes: FilterRoute[], bounds: Float64Array): number {
  const share = summitOf(bounds) / (2 * (bounds.length - 1));
  const between = routes.reduce((sum, { taps }) => sum + gainAt(taps, share), 0);
  return bounds.reduce((top, gain) => Math.max(top, gain), between);
}

/** The mean power about each of `CURVE_HERTZ`. Above the filter's band it goes on as it ended. */
function alongCurve(powers: Float64Array, binHz: number): number[] {
  return CURVE_HERTZ.map((hertz) => {
    const [first, last] = [hertz / HALF_STEP, hertz * HALF_STEP].map((edge) =>
      Math.min(powers.length - 1, Math.round(edge / binHz)),
    );
    return powers.subarray(first, last + 1).reduce((sum, power) => sum + power) / (last + 1 - first);
  });
}

export function measureResponse({ rate, speakers, routes }: Response): {
  peakDb: number;
  curves: FilterCurve[];
  thirdsDb: number[];
} {
  const taps = lengthOf(routes);
  const transform = new Transform(powerOfTwoFrom(Math.max(rate, taps * (taps > 2 ** 18 ? 2 : 4))));
  const outputs = (speakers.length > 0 ? speakers : [null]).map((speaker, output) => {
    const own = routes.filter((route) => route.output === output);
    const { bounds, powers } = binsOf(own, transform);
    return { speaker, peak: highest(own, bounds), powers: alongCurve(powers, rate / transform.size) };
  });
  const thirdsDb = Array.from({ length: 31 }, (_, third) => {
    const from = (third - 0.5) * STEPS_PER_THIRD;
    const front = outputs.slice(0, 2).flatMap(({ powers }) => powers.slice(Math.max(0, from), from + STEPS_PER_THIRD));
    return powerDb(front.reduce((sum, power) => sum + power) / front.length);
  });
  return {
    peakDb: Math.max(FLOOR_DB, 20 * Math.log10(Math.max(...outputs.map(({ peak }) => peak)))),
    curves: outputs.map(({ speaker, powers }) => ({ speaker, db: powers.map(powerDb) })),
    thirdsDb,
  };
}
