import { basename } from 'node:path';
import { delayOf, lengthOf, type Filter, type Response } from '../../dsp/convolution/filter.ts';
import { chooseResponse } from '../../dsp/convolution/fit-filter.ts';
import { measureResponse } from '../../dsp/convolution/measure.ts';
import { OnebitError } from '../../errors.ts';
import { checkTotalSize, FILTER_LIMITS } from './limits.ts';
import { encodeFilter, idOf } from './stored-filter.ts';

export function tapCount(responses: Pick<Response, 'routes'>[]): number {
  return responses.flatMap(({ routes }) => routes).reduce((sum, { taps }) => sum + taps.length, 0);
}

function withoutSilence(response: Response): Response {
  const routes = response.routes.map((route) => ({
    ...route,
    taps: route.taps.subarray(0, route.taps.findLastIndex(Boolean) + 1),
  }));
  return { ...response, routes: routes.filter(({ taps }) => taps.length > 0) };
}

/** Measures what has been read from the file at `path`, and refuses what is no filter. */
export function makeFilter(path: string, read: Response[]): Filter {
  if (read.length > FILTER_LIMITS.responses)
    throw new OnebitError('limit', `${path}: it has over ${FILTER_LIMITS.responses} filters`);
  checkTotalSize(path, tapCount(read));
  const responses = read.map(withoutSilence);
  if (responses.some(({ routes }) => routes.length === 0))
    throw new OnebitError('invalid', `${path}: it is not a filter, as it holds only silence`);

  const measures = responses.map(measureResponse);
  const peakDb = Math.max(...measures.map((measure) => measure.peakDb));
  if (peakDb > FILTER_LIMITS.gainDb)
    throw new OnebitError(
      'invalid',
      `${path}: it seems to be a recording, not a filter, as it would raise some tones by ${Math.round(peakDb)} dB`,
    );
  const { curves, thirdsDb } = measures[responses.indexOf(chooseResponse(responses, ['FL', 'FR'], 48_000))];
  const ref = {
    id: idOf(encodeFilter({ responses, curves })),
    name: basename(path),
    rates: [...new Set(responses.map(({ rate }) => rate))].sort((a, b) => a - b),
    taps: Math.max(...responses.map(({ routes }) => lengthOf(routes))),
    tailSeconds: Math.max(...responses.map(({ rate, routes }) => (lengthOf(routes) - delayOf(routes)) / rate)),
    peakDb,
    thirdsDb,
  };
  return { ref, responses, curves };
}
