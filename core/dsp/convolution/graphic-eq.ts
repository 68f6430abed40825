import { ramp } from '../ramp.ts';
import { powerOfTwoFrom, Transform } from './spectra.ts';

export interface GraphicPoint {
  hertz: number;
  gainDb: number;
}

const LENGTH_SECONDS = 0.3;

/** Straight lines over the logarithm of frequency. Beyond the points, which ascend, the end gains hold. */
export function graphicGainDb(points: GraphicPoint[], hertz: number): number {
  let [low, high] = [0, points.length - 1];
  if (hertz <= points[low].hertz) return points[low].gainDb;
  if (hertz >= points[high].hertz) return points[high].gainDb;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle].hertz <= hertz) low = middle;
    else high = middle;
  }
  const share = Math.log(hertz / points[low].hertz) / Math.log(points[high].hertz / points[low].hertz);
  return points[low].gainDb + share * (points[high].gainDb - points[low].gainDb);
}

/** A minimum-phase filter with the sum of the curves. */
export function designGraphicEq(curves: GraphicPoint[][], rate: number): Float64Array {
  const length = powerOfTwoFrom(LENGTH_SECONDS * rate);
  const gainAt = (share: number): number =>
    10 ** (curves.reduce((sum, points) => sum + graphicGainDb(points, share * rate), 0) / 20);
  const taps = new Transform(4 * length).minimumPhase(gainAt).slice(0, length);
  return taps.map((tap, at) => tap * ramp((4 * (length - at)) / length));
}
