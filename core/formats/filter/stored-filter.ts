/** Onebit's own copy of a filter: a line of JSON, and then every route's taps as little-endian doubles. */
import { createHash } from 'node:crypto';
import type { Filter, FilterRoute, Response } from '../../dsp/convolution/filter.ts';

type Contents = Omit<Filter, 'ref'>;

interface Header extends Pick<Filter, 'curves'> {
  version: 1;
  responses: (Omit<Response, 'routes'> & { routes: (Omit<FilterRoute, 'taps'> & { taps: number })[] })[];
}

export function idOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 32);
}

export function encodeFilter({ responses, curves }: Contents): Buffer {
  const header: Header = {
    version: 1,
    curves,
    responses: responses.map(({ rate, speakers, routes }) => ({
      rate,
      speakers,
      routes: routes.map(({ input, output, taps }) => ({ input, output, taps: taps.length })),
    })),
  };
  const taps = responses.flatMap(({ routes }) =>
    routes.map(({ taps: { buffer, byteOffset, byteLength } }) => new Uint8Array(buffer, byteOffset, byteLength)),
  );
  return Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...taps]);
}

export function headerOf(bytes: Buffer): Header {
  return JSON.parse(bytes.toString('utf8', 0, bytes.indexOf('\n'))) as Header;
}

/** The bytes must have been checked against their id. */
export function decodeFilter(bytes: Buffer): Contents {
  const { responses, curves } = headerOf(bytes);
  const all = new Float64Array(new Uint8Array(bytes.subarray(bytes.indexOf('\n') + 1)).buffer);
  let at = 0;
  return {
    curves,
    responses: responses.map((response) => ({
      ...response,
      routes: response.routes.map((route) => ({ ...route, taps: all.subarray(at, (at += route.taps)) })),
    })),
  };
}
