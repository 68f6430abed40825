import type { Effects, EqBand } from './effects.ts';
import { analogueBand, analogueGain, isFlat } from './tone/analogue.ts';
import { designBand, digitalGain } from './tone/band-design.ts';

/** A notch's centre is reported as this, not as minus infinity, which JSON cannot hold. */
const FLOOR_DB = -200;
const LOWEST_HZ = 1;
const HIGHEST_HZ = 100_000;
const STEPS_PER_OCTAVE = 24;

function decibels(gain: number): number {
  return Math.max(FLOOR_DB, 20 * Math.log10(gain));
}

/** The response of the filters that run at `rate`. For DSD, give the frames a second: an eighth of its rate. */
export function eqResponseDb(bands: EqBand[], rate: number, frequencies: readonly number[]): number[] {
  const sections = bands.flatMap((band) => (isFlat(band) ? [] : designBand(band, rate)));
  return frequencies.map((hertz) => decibels(digitalGain(sections, 2 * Math.PI * Math.min(0.5, hertz / rate))));
}

/** The gain, 0 dB or less, that brings the highest point of the bands' joint curve down to 0 dB. */
export function headroomDb(bands: EqBand[]): number {
  const filters = bands.flatMap((band) =>
    isFlat(band) ? [] : [{ centre: band.frequency, shape: analogueBand(band) }],
  );
  const gainAt = (hertz: number): number =>
    filters.reduce((gain, { centre, shape }) => gain * analogueGain(shape, hertz / centre), 1);

  // A narrow peak could hide between the steps, but not far from a band's own frequency.
  const steps = Math.ceil(STEPS_PER_OCTAVE * Math.log2(HIGHEST_HZ / LOWEST_HZ));
  const grid = Array.from({ length: steps + 1 }, (_, step) => LOWEST_HZ * 2 ** (step / STEPS_PER_OCTAVE));
  const points = [...grid, ...filters.map(({ centre }) => centre)].sort((a, b) => a - b);
  const gains = points.map(gainAt);

  let highest = Math.max(...gains);
  for (let i = 1; i + 1 < points.length; i++) {
    if (gains[i] <= 1 || gains[i] < gains[i - 1] || gains[i] < gains[i + 1]) continue;
    let [low, high] = [points[i - 1], points[i + 1]];
    while (high - low > 1e-6 * low) {
      const third = (high - low) / 3;
      if (gainAt(low + third) < gainAt(high - third)) low += third;
      else high -= third;
    }
    highest = Math.max(highest, gainAt(low));
  }
  return highest > 1 + 1e-9 ? -decibels(highest) : 0;
}

/** The same for the channel that needs the most, with its own bands and gain. */
export function channelsHeadroomDb(bands: EqBand[], channels: NonNullable<Effects['channels']>): number {
  const needs = Object.values(channels).map((own) => headroomDb([...bands, ...own.bands]) - own.gainDb);
  return Math.min(bands.length > 0 ? headroomDb(bands) : 0, ...needs);
}
