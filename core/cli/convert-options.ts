import type { ConvertContainer, ConvertOptions } from '../convert/types.ts';
import type { CrossfeedKind } from '../dsp/effects.ts';
import type { TrackRef } from '../formats/types.ts';
import { printError } from './print.ts';

export interface ConvertFlags
  extends
    Pick<ConvertOptions, 'rate' | 'bits' | 'dsd' | 'dop' | 'dither' | 'filter'>,
    Pick<TrackRef, 'track' | 'area'> {
  gain?: number | 'auto';
  fadeIn?: number;
  fadeOut?: number;
  eq?: string;
  convolve?: string;
  crossfeed?: CrossfeedKind | 'off';
  to?: ConvertContainer;
  corner?: number;
  threads?: number;
  force?: boolean;
  json?: boolean;
}

/** Reads the files that the flags name. */
export async function optionsOf(flags: ConvertFlags): Promise<ConvertOptions> {
  const { rate, bits, dsd, dop, dither, filter, crossfeed, eq, convolve } = flags;
  const curve = eq === undefined ? undefined : await (await import('../formats/eq-file.ts')).readEqFile(eq);
  const hasRoom = convolve !== undefined && convolve !== 'off';
  const room = hasRoom ? await (await import('../formats/filter/read-filter.ts')).readFilter(convolve) : undefined;
  for (const read of [curve, room]) read?.warnings.forEach(printError);
  return {
    rate,
    bits,
    dsd,
    dop,
    dither,
    filter,
    gainDb: flags.gain,
    fadeInSeconds: flags.fadeIn,
    fadeOutSeconds: flags.fadeOut,
    cornerHz: flags.corner,
    crossfeed: crossfeed === 'off' ? undefined : crossfeed,
    bands: curve?.bands,
    preampDb: curve?.preampDb,
    eqChannels: curve?.channels,
    filters: [curve?.filter, room?.filter].filter((read) => !!read),
  };
}
