/**
 * Takes a filter to another rate with its gain kept.
 *
 * Resampled as it is, a filter would cut off all that lies above its own rate's band. So each route is split in two:
 * a plain delayed copy with the gain that the filter has at the top of its band, which needs no resampling, and the rest.
 */
import { joinSamples } from '../../audio.ts';
import { designLowPass } from '../filters/kaiser.ts';
import { greatestDivisor } from '../filters/polyphase.ts';
import { createResampler } from '../resampler.ts';
import { delayed, lengthOf, mergeRoutes, peakIndex, type FilterRoute } from './filter.ts';

/** Routes at a rate, with the tap that is taken as time 0. */
export interface TimedRoutes {
  rate: number;
  routes: FilterRoute[];
  delay: number;
}

/** A copy of one channel into another, `lag` frames late. */
export interface Echo {
  input: number;
  output: number;
  gain: number;
  lag: number;
}

// These three count samples at the lower of the two rates.
const RINGING = 256;
const SEARCHED = 24;
const PROBE_WIDTH = 14;
/** The middle of the resampler's transition band, as a share of the lower rate. */
const PROBE_SHARE = 0.4768;
const STEPS_PER_SAMPLE = 16;

const FRACTIONAL_DELAY = designLowPass({ rate: 1, passHz: 0.45, stopHz: 0.55, attenuationDb: 160 });

/** The filter's mean gain in the transition band, in phase with an impulse at `place`. `scale` is taps for each low sample. */
function gainAtTop(taps: Float64Array, place: number, scale: number): number {
  const reach = 6 * PROBE_WIDTH * scale;
  let gain = 0;
  for (let at = Math.max(0, Math.ceil(place - reach)); at < Math.min(taps.length, place + reach); at++) {
    const time = (at - place) / scale;
    gain += taps[at] * Math.cos(2 * Math.PI * PROBE_SHARE * time) * Math.exp(-0.5 * (time / PROBE_WIDTH) ** 2);
  }
  return gain;
}

/** `step` is the taps in one frame of the echo's rate. */
function bestEcho({ input, output, taps }: FilterRoute, delay: number, step: number, scale: number): Echo {
  const middle = Math.round((peakIndex(taps) - delay) / step);
  const stride = Math.max(1, Math.floor(scale / step / STEPS_PER_SAMPLE));
  const reach = stride * Math.ceil((SEARCHED * scale) / step / stride);
  let best = { input, output, gain: 0, lag: middle };
  for (let lag = middle - reach; lag <= middle + reach; lag += stride) {
    const gain = gainAtTop(taps, delay + lag * step, scale);
    if (Math.abs(gain) > Math.abs(best.gain)) best = { input, output, gain, lag };
  }
  return best;
}

/** The echoes at `echoRate`, and the rest at `restRate`. */
export function splitRoutes(
  { rate, routes, delay }: TimedRoutes,
  restRate: number,
  echoRate: number,
): { rest: TimedRoutes; echoes: Echo[] } {
  const scale = rate / Math.min(rate, restRate);
  const ringing = Math.ceil(RINGING * scale);
  const echoes = routes.map((route) => bestEcho(route, delay, rate / echoRate, scale));

  // Time 0 must fall on a whole frame of the new rate too.
  const period = rate / greatestDivisor(rate, restRate);
  const origin = Math.ceil((delay + ringing) / period) * period;
  const lead = origin - delay;
  const width = routes.length;
  const signal = new Float64Array((lead + lengthOf(routes) + ringing) * width);
  routes.forEach(({ taps }, index) => {
    for (let at = 0; at < taps.length; at++) signal[(lead + at) * width + index] = taps[at];
    const { gain, lag } = echoes[index];
    const place = origin + (lag * rate) / echoRate;
    for (let at = Math.ceil(place - FRACTIONAL_DELAY.halfWidth); at < place + FRACTIONAL_DELAY.halfWidth; at++)
      signal[at * width + index] -= gain * FRACTIONAL_DELAY.at(at - place);
  });

  const resampler = createResampler(width, rate, restRate);
  const resampled = joinSamples([resampler.process(signal).slice(), resampler.flush()]);
  const first = Math.floor(((lead - ringing) * restRate) / rate);
  const rest = routes.map((route, index) => {
    const taps = new Float64Array(resampled.length / width - first);
    for (let at = 0; at < taps.length; at++) taps[at] = (resampled[(first + at) * width + index] * rate) / restRate;
    return { ...route, taps };
  });
  return { rest: { rate: restRate, routes: rest, delay: Math.round((origin * restRate) / rate) - first }, echoes };
}

export function resampleRoutes(timed: TimedRoutes, rate: number): TimedRoutes {
  if (timed.rate === rate) return timed;
  const { rest, echoes } = splitRoutes(timed, rate, rate);
  const impulses = echoes.map(({ input, output, gain, lag }) => ({
    input,
    output,
    taps: delayed([gain], rest.delay + lag),
  }));
  return { ...rest, routes: mergeRoutes([...rest.routes, ...impulses]) };
}
