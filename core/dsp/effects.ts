import type { Speaker } from '../audio.ts';

export interface EqBand {
  type: 'peak' | 'low-shelf' | 'high-shelf' | 'low-pass' | 'high-pass' | 'notch';
  frequency: number;
  q: number;
  /** Ignored by the pass and notch types. */
  gainDb: number;
}

export const CROSSFEEDS = ['default', 'cmoy', 'meier'] as const;
export type CrossfeedKind = (typeof CROSSFEEDS)[number];

export const UPSAMPLING_FILTERS = ['linear', 'minimum', 'slow', 'long'] as const;
export type UpsamplingFilter = (typeof UPSAMPLING_FILTERS)[number];

export const CROSSFADE_CURVES = ['equal-gain', 'equal-power'] as const;
export type CrossfadeCurve = (typeof CROSSFADE_CURVES)[number];

export type BySpeaker<Value> = Partial<Record<Speaker, Value>>;

/** Stands for a convolution filter, whose taps are stored apart. */
export interface FilterRef {
  /** A hash of its taps. */
  id: string;
  /** The file that it came from. */
  name: string;
  /** The rates that it was made for. */
  rates: number[];
  taps: number;
  /** How long it rings after its peak. */
  tailSeconds: number;
  /** Its highest gain at any frequency, summed over the routes into one output. */
  peakDb: number;
  /** Its mean gain in each third of an octave from 20 Hz, from which its loudness is judged. */
  thirdsDb: number[];
}

/** What a listener can change while the music plays. 0 dB and nothing else leaves the signal untouched. */
export interface Effects {
  /** All that lowers or raises every channel alike, the headroom included. */
  gainDb: number;
  bands: EqBand[];
  /** The part of `gainDb` that makes room for the boosts of bands and filters. */
  headroomDb?: number;
  /** The part of `gainDb` that is no change of level: it offsets a filter's own gain, or matches a loudness. */
  matchDb?: number;
  muted?: boolean;
  /** What single channels get besides. */
  channels?: BySpeaker<{ gainDb: number; bands: EqBand[] }>;
  crossfeed?: CrossfeedKind;
  /** One after the other. */
  filters?: FilterRef[];
  /** How much of the past to keep, so that a filter that is switched to later starts with the music already in it. */
  memorySeconds?: number;
}

/** How long its filters sound on after their input has ended. */
export function ringingSecondsOf({ filters = [] }: Effects): number {
  return filters.reduce((seconds, { tailSeconds }) => seconds + tailSeconds, 0);
}
