/** The parts of a profile's sound, each with the headroom that it needs. */
import type { Speaker } from '../../audio.ts';
import { filterHeadroomDb } from '../../dsp/convolution/filter.ts';
import type { Effects, FilterRef } from '../../dsp/effects.ts';
import { channelsHeadroomDb } from '../../dsp/equaliser.ts';
import { settingsOf } from '../../dsp/channel-map.ts';
import type { SoundProfile, SoundSettings } from '../../output/sound-profile.ts';

type Channels = NonNullable<Effects['channels']>;

/** What the compare button bypasses. */
export interface Tone extends Pick<Effects, 'bands' | 'crossfeed'> {
  channels: Channels;
  filters: FilterRef[];
}

/** No room rings for longer. */
const LONGEST_MEMORY_SECONDS = 3;
const SIDES: [left: Speaker[], right: Speaker[]] = [
  ['FL', 'BL', 'SL'],
  ['FR', 'BR', 'SR'],
];

export function toneOf(sound: SoundSettings): Tone & { eqHeadroomDb: number; filterHeadroomDb: number } {
  const { eqEnabled, eqFilter, convolutionEnabled, convolution } = sound;
  const bands = eqEnabled ? sound.eqBands : [];
  const own = Object.entries(eqEnabled ? sound.eqChannels : {});
  const filters = [eqEnabled && eqFilter, convolutionEnabled && convolution].filter((filter) => !!filter);
  return {
    bands,
    channels: Object.fromEntries(
      own.map(([speaker, channel]) => [speaker, { gainDb: channel.gainDb, bands: channel.bands }]),
    ),
    crossfeed: sound.crossfeed === 'off' ? undefined : sound.crossfeed,
    filters,
    eqHeadroomDb: channelsHeadroomDb(bands, Object.fromEntries(own)),
    filterHeadroomDb: filters.reduce((sum, filter) => sum + filterHeadroomDb(filter), 0),
  };
}

/** Adds the speakers' levels and the balance to `channels`. */
export function placementOf(
  { speakers, balance }: SoundSettings,
  channels: Channels,
): { channels: Channels; headroomDb: number } {
  const lowered = balance === 0 ? [] : SIDES[balance > 0 ? 0 : 1];
  const named = [...new Set([...Object.keys(channels), ...Object.keys(speakers), ...lowered])] as Speaker[];
  const placed = named.map((speaker) => {
    const [[own], [placing]] = [settingsOf(channels, [speaker]), settingsOf(speakers, [speaker])];
    const balanceDb = lowered.includes(speaker) ? 20 * Math.log10(1 - Math.abs(balance)) : 0;
    return [speaker, { gainDb: (own?.gainDb ?? 0) + (placing?.gainDb ?? 0) + balanceDb, bands: own?.bands ?? [] }];
  });
  const highestDb = Math.max(0, ...Object.values(speakers).map(({ gainDb }) => gainDb));
  return { channels: Object.fromEntries(placed) as Channels, headroomDb: 0 - highestDb };
}

/** How long the filters ring that could be switched to. */
export function memorySeconds(profile: SoundProfile): number {
  const ringing = [profile, ...profile.presets.map(({ settings }) => settings)].map(
    ({ eqFilter, convolution }) => (eqFilter?.tailSeconds ?? 0) + (convolution?.tailSeconds ?? 0),
  );
  return Math.min(LONGEST_MEMORY_SECONDS, Math.max(...ringing));
}
