import { cacheDesigns } from './design-cache.ts';

const ORDER = 12;
const GRID = 1024;
/** The most by which one band counts for less than the ear's best. It bounds the noise put at the top of the band. */
const RANGE_DB = 30;

/** Terhardt's fit to the threshold of hearing, held level in the bass, where a listening room is seldom quiet. */
function thresholdDb(hertz: number): number {
  const kilohertz = Math.max(hertz, 500) / 1000;
  return 3.64 * kilohertz ** -0.8 - 6.5 * Math.exp(-0.6 * (kilohertz - 3.3) ** 2) + 0.001 * kilohertz ** 4;
}

/** The weights of the past errors that leave the least noise as the ear weighs it, for any rate. */
export const designNoiseShaping = cacheDesigns((rate: number): Float64Array => {
  const correlation = new Float64Array(ORDER + 1);
  for (let point = 0; point < GRID; point++) {
    const share = (point + 0.5) / GRID;
    const weight = 10 ** (-(thresholdDb((share * rate) / 2) + 5) / 10) + 10 ** (-RANGE_DB / 10);
    for (let lag = 0; lag <= ORDER; lag++) correlation[lag] += weight * Math.cos(Math.PI * share * lag);
  }
  let filter = [1];
  let power = correlation[0];
  for (let order = 1; order <= ORDER; order++) {
    const reflection = -filter.reduce((sum, value, lag) => sum + value * correlation[order - lag], 0) / power;
    filter = [...filter, 0].map((value, i, longer) => value + reflection * longer[longer.length - 1 - i]);
    power *= 1 - reflection * reflection;
  }
  return Float64Array.from(filter.slice(1));
});
