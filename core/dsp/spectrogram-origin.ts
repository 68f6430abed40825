/** Finds the cliff that the filter of a 44.1 or 48 kHz recording leaves in the spectrum of a higher-rate copy. */
import type { Spectrum } from './spectrogram.ts';

/** No such filter has begun to fall by the first, and all have by the second. */
const SHELF_HZ = 18_000;
const BEYOND_HZ = 26_500;
const STEP_HZ = 100;
/** Music, microphones and the gentle filters of DSD all steepen far less than this within 3 kHz. */
const CLIFF_DB = 15;
const CLIFF_WIDTH_HZ = 3000;
/** Filters are half down by 22.05 kHz for the one rate, and not before 23 kHz for the other. */
const BETWEEN_RATES_HZ = 22_550;
const HALF_DOWN_DB = 6;
/** Below this lies only the arithmetic's own noise, whose shape means nothing. */
const SILENT_DB = -170;

/** The median around a frequency, so that a stray tone changes nothing. */
function levelDb({ binHz, power }: Spectrum, hz: number): number {
  const sorted = power.slice(Math.round((hz - 400) / binHz), Math.round((hz + 400) / binHz) + 1).sort();
  return Math.max(SILENT_DB, 10 * Math.log10(sorted[sorted.length >> 1]));
}

/** The likely rate of the original, from a track's mean spectrum. Undefined where nothing points to one. */
export function likelyOriginRate(spectrum: Spectrum): 44100 | 48000 | undefined {
  if (spectrum.binHz * spectrum.power.length < BEYOND_HZ + CLIFF_WIDTH_HZ) return undefined;
  const fall = (fromHz: number, toHz: number): number => levelDb(spectrum, fromHz) - levelDb(spectrum, toHz);
  // A recording that is merely dull was falling already.
  const dbPerHz = Math.max(0, fall(SHELF_HZ - CLIFF_WIDTH_HZ, SHELF_HZ)) / CLIFF_WIDTH_HZ;
  const extraFall = (fromHz: number, toHz: number): number => fall(fromHz, toHz) - dbPerHz * (toHz - fromHz);

  let steepest = 0;
  for (let hz = SHELF_HZ; hz + CLIFF_WIDTH_HZ <= BEYOND_HZ; hz += STEP_HZ)
    steepest = Math.max(steepest, extraFall(hz, hz + CLIFF_WIDTH_HZ));
  // After a mere notch the level comes back.
  if (steepest < CLIFF_DB || fall(SHELF_HZ, BEYOND_HZ) < CLIFF_DB) return undefined;
  return extraFall(SHELF_HZ, BETWEEN_RATES_HZ) > HALF_DOWN_DB ? 44100 : 48000;
}
