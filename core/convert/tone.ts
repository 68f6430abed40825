// The equaliser, crossfeed and filters of a conversion.
import { type AudioFormat, rateFamily, speakersOf } from '../audio.ts';
import { settingsOf } from '../dsp/channel-map.ts';
import { type Filter, filterHeadroomDb } from '../dsp/convolution/filter.ts';
import type { Effects } from '../dsp/effects.ts';
import { channelsHeadroomDb } from '../dsp/equaliser.ts';
import type { ConvertOptions } from './types.ts';

export interface Tone extends Pick<Effects, 'bands' | 'crossfeed'> {
  channels: NonNullable<Effects['channels']>;
  filters: Filter[];
  /** For each channel, where any is delayed. */
  delaysSeconds?: number[];
}

/** A delay in samples counts the source's, or for DSD those of its family's base rate. */
export function toneOf(
  { bands = [], eqChannels = {}, crossfeed, filters = [] }: ConvertOptions,
  from: AudioFormat,
): Tone {
  const sampleRate = from.kind === 'dsd' ? rateFamily(from.rate) : from.rate;
  const delays = settingsOf(eqChannels, speakersOf(from)).map((own) =>
    own ? own.delayMs / 1000 + own.delaySamples / sampleRate : 0,
  );
  const changed = Object.entries(eqChannels).filter(([, own]) => own.gainDb !== 0 || own.bands.length > 0);
  return {
    bands,
    channels: Object.fromEntries(changed.map(([speaker, own]) => [speaker, { gainDb: own.gainDb, bands: own.bands }])),
    crossfeed,
    filters,
    delaysSeconds: delays.some((seconds) => seconds > 0) ? delays : undefined,
  };
}

/** Whether it does more than delay. */
export function hasTone({ bands, channels, crossfeed, filters }: Tone): boolean {
  return bands.length > 0 || Object.keys(channels).length > 0 || crossfeed !== undefined || filters.length > 0;
}

/** The cut under which no tone comes out louder. The equaliser's own `preampDb` counts where it is deeper. */
export function toneHeadroomDb({ bands, channels, filters }: Tone, preampDb = 0): number {
  return filters.reduce(
    (sum, { ref }) => sum + filterHeadroomDb(ref),
    Math.min(preampDb, channelsHeadroomDb(bands, channels)),
  );
}
