/** The part of a profile that shapes the sound. */
import type { Speaker } from '../audio.ts';
import type { BySpeaker, CrossfadeCurve, CrossfeedKind, EqBand, FilterRef, UpsamplingFilter } from '../dsp/effects.ts';

export interface SpeakerSettings {
  gainDb: number;
  delayMs: number;
  inverted: boolean;
}

/** One channel's own part of the equaliser. Its gain and delays come from an Equalizer APO file. */
export interface ChannelEq {
  bands: EqBand[];
  gainDb: number;
  delayMs: number;
  delaySamples: number;
}

/** What a preset holds. */
export interface SoundSettings {
  /** It also turns on `eqChannels` and `eqFilter`. */
  eqEnabled: boolean;
  eqBands: EqBand[];
  eqChannels: BySpeaker<ChannelEq>;
  /** An Equalizer APO file's GraphicEQ and Convolution lines, as one filter. */
  eqFilter: FilterRef | null;
  convolutionEnabled: boolean;
  convolution: FilterRef | null;
  crossfeed: CrossfeedKind | 'off';
  speakers: BySpeaker<SpeakerSettings>;
  /** From -1, the left side alone, to 1, the right side alone. */
  balance: number;
}

export interface SoundPreset {
  name: string;
  settings: SoundSettings;
}

export interface SoundProfile extends SoundSettings {
  presets: SoundPreset[];
  /** The equaliser, the filter and the crossfeed are bypassed, at the loudness that they would have. */
  comparing: boolean;
  muted: boolean;
  /** The rate to which PCM is raised. */
  upsample: 'off' | 'max' | number;
  /** The filter for that, and for PCM that is sent as DSD. */
  upsamplingFilter: UpsamplingFilter;
  /** Added where DSD is converted to PCM. */
  dsdGainDb: number;
  crossfadeCurve: CrossfadeCurve;
}

export const PLAIN_SPEAKER: SpeakerSettings = { gainDb: 0, delayMs: 0, inverted: false };
export const PLAIN_CHANNEL_EQ: ChannelEq = { bands: [], gainDb: 0, delayMs: 0, delaySamples: 0 };

export const SOUND_LIMITS = {
  bands: 64,
  presets: 32,
  presetName: 80,
  delayMs: 1000,
  delaySamples: 48_000,
  lowestLevelDb: -60,
  highestLevelDb: 12,
  dsdGainDb: 6,
  lowestUpsampledRate: 44_100,
  highestUpsampledRate: 1_536_000,
} as const;

export function plainSoundSettings(): SoundSettings {
  return {
    eqEnabled: false,
    eqBands: [],
    eqChannels: {},
    eqFilter: null,
    convolutionEnabled: false,
    convolution: null,
    crossfeed: 'off',
    speakers: {},
    balance: 0,
  };
}

export function defaultSoundProfile(): SoundProfile {
  return {
    ...plainSoundSettings(),
    presets: [],
    comparing: false,
    muted: false,
    upsample: 'off',
    upsamplingFilter: 'linear',
    dsdGainDb: 0,
    crossfadeCurve: 'equal-gain',
  };
}

/** `speakers` with one of them changed. One that is left plain is not stored. */
export function withSpeaker(
  speakers: SoundSettings['speakers'],
  speaker: Speaker,
  changes: Partial<SpeakerSettings>,
): SoundSettings['speakers'] {
  const { [speaker]: old, ...others } = speakers;
  const settings = { ...PLAIN_SPEAKER, ...old, ...changes };
  return Object.values(settings).some(Boolean) ? { ...others, [speaker]: settings } : others;
}
