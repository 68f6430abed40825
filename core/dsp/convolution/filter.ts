/** A convolution filter as plain data. */
import type { Speaker } from '../../audio.ts';
import type { FilterRef } from '../effects.ts';

/** What one channel gives to one channel. Routes into the same output add up. */
export interface FilterRoute {
  input: number;
  output: number;
  taps: Float64Array;
}

/** A filter for one rate and one layout. */
export interface Response {
  rate: number;
  /** What the routes' numbers stand for. With none, the one route serves every channel. */
  speakers: Speaker[];
  routes: FilterRoute[];
}

export interface Filter {
  ref: FilterRef;
  responses: Response[];
  curves: FilterCurve[];
}

/** The gain into one speaker, or into all, at each of `CURVE_HERTZ`. */
export interface FilterCurve {
  speaker: Speaker | null;
  db: number[];
}

/** Ten steps to each third of an octave, from 20 Hz to 20 kHz. */
export const CURVE_HERTZ: number[] = Array.from({ length: 301 }, (_, step) => 20 * 10 ** (step / 100));

export type LoadFilter = (ref: FilterRef) => Filter;

/** A filter that was scaled to 0 dB and then rounded to its file's samples may lie this far above. */
const ROUNDING_DB = 0.01;
/** A route whose peak is this share of the highest is no mere crosstalk or woofer. */
const MAIN_ROUTE_SHARE = 0.25;

/** The gain, 0 dB or less, under which no tone comes out louder than it went in. */
export function filterHeadroomDb({ peakDb }: Pick<FilterRef, 'peakDb'>): number {
  return peakDb > ROUNDING_DB ? -peakDb : 0;
}

export function peakIndex(taps: Float64Array): number {
  let peak = 0;
  for (let at = 1; at < taps.length; at++) if (Math.abs(taps[at]) > Math.abs(taps[peak])) peak = at;
  return peak;
}

/** The tap at which the sound first arrives. It is one figure for all routes, so that they stay in step. */
export function delayOf(routes: FilterRoute[]): number {
  const peaks = routes.map(({ taps }) => {
    const at = peakIndex(taps);
    return { at, size: Math.abs(taps[at]) };
  });
  const highest = Math.max(...peaks.map(({ size }) => size));
  const main = peaks.filter(({ size }) => size >= MAIN_ROUTE_SHARE * highest);
  return main.length > 0 ? Math.min(...main.map(({ at }) => at)) : 0;
}

export function lengthOf(routes: FilterRoute[]): number {
  return Math.max(1, ...routes.map(({ taps }) => taps.length));
}

/** `taps` after `frames` of silence. */
export function delayed(taps: ArrayLike<number>, frames: number): Float64Array {
  const result = new Float64Array(frames + taps.length);
  result.set(taps, frames);
  return result;
}

/** Adds up the routes that join the same two channels. */
export function mergeRoutes(routes: FilterRoute[]): FilterRoute[] {
  return [...Map.groupBy(routes, ({ input, output }) => `${input} ${output}`).values()].map((alike) => {
    if (alike.length === 1) return alike[0];
    const sum = new Float64Array(lengthOf(alike));
    for (const { taps } of alike) for (let at = 0; at < taps.length; at++) sum[at] += taps[at];
    return { ...alike[0], taps: sum };
  });
}

export const STEPS_PER_THIRD = 10;
/** About this share of the power in music is the same on both sides, and adds up in phase where they are mixed. */
export const COMMON_SHARE = 0.7;
