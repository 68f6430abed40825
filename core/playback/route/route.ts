import { framesPerSecond, type AudioFormat, type DsdFormat, type PcmFormat } from '../../audio.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import type { Profile } from '../../output/profile.ts';
import type { Device, Wire } from '../../output/types.ts';

/** Where the music goes. */
export interface Target {
  device: Device;
  profile: Profile;
}

export type Operation =
  | { kind: 'decimate'; cornerHz: number | null }
  | { kind: 'to-float' }
  | { kind: 'downmix' }
  | { kind: 'to-mono' }
  | { kind: 'resample' }
  | { kind: 'effects' }
  | { kind: 'quantise'; dither: 'tpdf' | 'shaped' }
  | { kind: 'modulate'; gain: number }
  | { kind: 'map'; map: ChannelMap };

export type RouteStep = Operation & {
  from: AudioFormat;
  to: AudioFormat;
  /** Why the step is needed, as a sentence. Empty where it only follows from the step before. */
  reason: string;
};

/** What the decode thread runs, and what the signal path shows. */
export interface Route {
  source: AudioFormat;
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
  return route.steps.find((step) => step.kind === 'map')?.map;
}
