import { framesPerSecond, type AudioFormat, type DsdFormat, type PcmFormat } from '../../audio.ts';
import type { ChannelAlignment } from '../../dsp/alignment.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import type { UpsamplingFilter } from '../../dsp/effects.ts';
import type { Profile } from '../../output/profile.ts';
import type { Device, Wire } from '../../output/types.ts';

/** Where the music goes. */
export interface Target {
  device: Device;
  profile: Profile;
}

export type SourceFormat = AudioFormat & { preEmphasis?: true };

export type Operation =
  | { kind: 'decimate'; cornerHz: number | null }
  | { kind: 'to-float' }
  | { kind: 'downmix' }
  | { kind: 'to-mono' }
  | { kind: 'de-emphasis' }
  | { kind: 'resample'; filter?: UpsamplingFilter }
  | { kind: 'effects' }
  | { kind: 'limit'; gainDb: number }
  | { kind: 'align'; alignments: ChannelAlignment[] }
  | { kind: 'quantise'; dither: 'tpdf' | 'shaped' }
  | { kind: 'modulate'; gain: number; filter?: UpsamplingFilter }
  | { kind: 'map'; map: ChannelMap };

export type RouteStep = Operation & {
  from: AudioFormat;
  to: AudioFormat;
  /** Why the step is needed, as a sentence. Empty where it only follows from the step before. */
  reason: string;
};

/** What the decode thread runs, and what the signal path shows. */
export interface Route {
  source: SourceFormat;
  steps: RouteStep[];
  /** What the steps end in, and the ring buffer holds. */
  stream: DsdFormat | PcmFormat;
  wire: Wire;
}

/** Whether the route can deliver the file's own bits. An `effects` step does, for as long as nothing is asked of it. */
export function keepsBits(route: Route): boolean {
  return route.steps.every(({ kind }) => kind === 'map' || kind === 'effects');
}

export function hasEffects(route: Route): boolean {
  return route.steps.some(({ kind }) => kind === 'effects');
}

export function streamBytesPerSecond({ stream }: Route): number {
  return framesPerSecond(stream) * stream.channels * (stream.kind === 'dsd' ? 1 : 4);
}

/** How the source's channels lie in the stream. */
export function channelMapOf(route: Route): ChannelMap | undefined {
  const maps = route.steps.flatMap((step) => (step.kind === 'map' ? [step.map] : []));
  if (maps.length === 0) return undefined;
  return maps.reduce((earlier, later) => later.map((channel) => (channel === null ? null : earlier[channel])));
}

/** The longest time by which the route delays a channel. */
export function longestDelaySeconds({ steps, stream }: Route): number {
  const alignments = steps.flatMap((step) => (step.kind === 'align' ? step.alignments : []));
  return Math.max(0, ...alignments.map(({ delayFrames }) => delayFrames)) / framesPerSecond(stream);
}
