/** Makes filters ready for one signal: its speakers and its rate. */
import { rateFamily, type Speaker } from '../../audio.ts';
import { findSpeaker } from '../channel-map.ts';
import { fullBand } from '../filters/rate-changer.ts';
import { onEveryChannel } from './convolver.ts';
import { delayed, delayOf, lengthOf, mergeRoutes, type Filter, type Response } from './filter.ts';
import { resampleRoutes, splitRoutes, type Echo, type TimedRoutes } from './resample-filter.ts';
import { convolveTaps } from './spectra.ts';

/** The convolution, which may run at a fraction of the signal's rate, and what then passes beside it. */
export interface FittedFilter extends TimedRoutes {
  echoes: Echo[];
  /** How long it rings, at the signal's rate. */
  tailFrames: number;
}

/** With a smaller saving than this, going down and up again costs more than it spares. */
const LEAST_RATE_DIVISOR = 4;
/** A faster signal is DSD, which holds no music that a file for this multiple of its base rate would lack. */
const HIGHEST_SOUGHT_MULTIPLE = 8;

/** The response for these speakers, and of those the one for this rate, or else the next above, or else the highest. */
export function chooseResponse(responses: Response[], speakers: Speaker[], rate: number): Response {
  const misfit = (response: Response): number => {
    if (response.speakers.length === 0) return 0;
    const uncovered = speakers.filter((speaker) => findSpeaker(response.speakers, speaker) < 0).length;
    return 10 * uncovered + Math.abs(response.speakers.length - speakers.length);
  };
  const least = Math.min(...responses.map(misfit));
  const fitting = responses.filter((response) => misfit(response) === least).sort((a, b) => a.rate - b.rate);
  const sought = Math.min(rate, HIGHEST_SOUGHT_MULTIPLE * rateFamily(rate));
  return (
    fitting.find((response) => response.rate === rate) ??
    fitting.find((response) => response.rate >= sought) ??
    fitting[fitting.length - 1]
  );
}

/** Numbers the routes as `speakers` are. A speaker that the response does not know passes unchanged, and in step. */
export function routesOnto(response: Response, speakers: Speaker[]): TimedRoutes {
  const { rate, routes } = response;
  const delay = delayOf(routes);
  if (response.speakers.length === 0) return { rate, delay, routes: onEveryChannel(speakers.length, routes[0].taps) };
  const own =
    speakers.length === 1 ? [0] : speakers.map((speaker) => findSpeaker(response.speakers, speaker, speakers));
  const placed = own.flatMap((index, output) =>
    index < 0
      ? [{ input: output, output, taps: delayed([1], delay) }]
      : routes
          .filter((route) => route.output === index && own.includes(route.input))
          .map(({ input, taps }) => ({ input: own.indexOf(input), output, taps })),
  );
  // The convolver needs a route, and one that reaches time 0.
  return { rate, delay, routes: mergeRoutes([...placed, { input: 0, output: 0, taps: new Float64Array(delay + 1) }]) };
}

/** One after the other, at the rate of the second. */
export function inSeries(first: TimedRoutes, second: TimedRoutes): TimedRoutes {
  const { routes, delay } = resampleRoutes(first, second.rate);
  const joined = routes.flatMap((early) =>
    second.routes
      .filter(({ input }) => input === early.output)
      .map(({ output, taps }) => ({ input: early.input, output, taps: convolveTaps(early.taps, taps) })),
  );
  return { rate: second.rate, routes: mergeRoutes(joined), delay: delay + second.delay };
}

function fit(filters: Filter[], speakers: Speaker[], rate: number): FittedFilter {
  const whole = filters
    .map(({ responses }) => routesOnto(chooseResponse(responses, speakers, rate), speakers))
    .reduce(inSeries);
  let divisor = 1;
  while (rate % (2 * divisor) === 0 && fullBand(rate / (2 * divisor)).passHz >= whole.rate / 2) divisor *= 2;
  const { rest, echoes } =
    divisor >= LEAST_RATE_DIVISOR
      ? splitRoutes(whole, rate / divisor, rate)
      : { rest: resampleRoutes(whole, rate), echoes: [] };
  return { ...rest, echoes, tailFrames: (Math.max(0, lengthOf(rest.routes) - 1 - rest.delay) * rate) / rest.rate };
}

/** Each seek fits the same filter again. */
const lastFitted = new WeakMap<Filter, { key: string; fitted: FittedFilter }>();

export function fitFilters(filters: Filter[], speakers: Speaker[], rate: number): FittedFilter {
  const key = JSON.stringify([filters.map(({ ref }) => ref.id), speakers, rate]);
  const last = lastFitted.get(filters[0]);
  const fitted = last?.key === key ? last.fitted : fit(filters, speakers, rate);
  lastFitted.set(filters[0], { key, fitted });
  return fitted;
}
