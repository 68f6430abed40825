/** Finds the cliff that the filter of a 44.1 or 48 kHz recording leaves in the spectrum of a higher-rate copy. */
import type { Spectrum } from './spectrogram.ts';

const LOWEST_EDGE_HZ = 19_500;
const HIGHEST_EDGE_HZ = 25_000;
const STEP_HZ = 100;
/** Music, microphones and the gentle filters of DSD all fall far less than this within 3 kHz. */
const CLIFF_DB = 15;
const CLIFF_WIDTH_HZ = 3000;
/** Filters are half down near 21.5 to 22 kHz for the one rate, and 23 to 24 kHz for the other. */
const BETWEEN_RATES_HZ = 22_600;
/** Below this lies only the arithmetic's own noise, whose shape means nothing. */
const SILENT_DB = -170;

/** The median, so that a stray tone changes nothing. */
function levelDb({ binHz, power }: Spectrum, fromHz: number, toHz: number): number {
  const sorted = power.slice(Math.round(fromHz / binHz), Math.round(toHz / binHz) + 1).sort();
  return Math.max(SILENT_DB, 10 * Math.log10(sorted[sorted.length >> 1]));
}

/** The likely rate of the original, from a track's mean spectrum. Undefined where nothing points to one. */
export function likelyOriginRate(spectrum: Spectrum): 44100 | 48000 | undefined {
  if (spectrum.binHz * spectrum.power.length < HIGHEST_EDGE_HZ + 2 * CLIFF_WIDTH_HZ) return undefined;
  const around = (hz: number): number => levelDb(spectrum, hz - 400, hz + 400);
  const fallFrom = (hz: number): number => around(hz) - around(hz + CLIFF_WIDTH_HZ);

  let top = LOWEST_EDGE_HZ - CLIFF_WIDTH_HZ / 2;
  for (let hz = top; hz <= HIGHEST_EDGE_HZ - CLIFF_WIDTH_HZ / 2; hz += STEP_HZ)
    if (fallFrom(hz) > fallFrom(top)) top = hz;

  // A recording that is merely dull was falling already, and a notch comes back up.
  const slopeBefore = Math.max(0, fallFrom(LOWEST_EDGE_HZ - 2 * CLIFF_WIDTH_HZ));
  const shelf = levelDb(spectrum, LOWEST_EDGE_HZ - CLIFF_WIDTH_HZ, LOWEST_EDGE_HZ - CLIFF_WIDTH_HZ / 2);
  const beyond = levelDb(spectrum, HIGHEST_EDGE_HZ, HIGHEST_EDGE_HZ + CLIFF_WIDTH_HZ / 2);
  if (fallFrom(top) < CLIFF_DB + slopeBefore || shelf - beyond < CLIFF_DB) return undefined;

  const expected = shelf - (slopeBefore * (BETWEEN_RATES_HZ - LOWEST_EDGE_HZ)) / CLIFF_WIDTH_HZ;
  const between = levelDb(spectrum, BETWEEN_RATES_HZ - 200, BETWEEN_RATES_HZ + 200);
  return expected - between > 10 ? 44100 : 48000;
}
