import { Bluetooth, Cpu, MonitorSpeaker, Router, Speaker, Unplug, type LucideIcon } from 'lucide-react';
import type { DsdTransport } from '../../core/output/profile.ts';
import type { Output } from '../../core/playback/types.ts';
import { dotted, kilohertz } from '../words.ts';

export const TRANSPORT_NAMES: Record<DsdTransport, string> = {
  native: 'Native DSD',
  dop: 'DoP',
  'dop-pair': 'DoP over channel pairs',
};

export const TRANSPORTS = Object.keys(TRANSPORT_NAMES) as DsdTransport[];

export function outputIcon({ connected, backend, link }: Output): LucideIcon {
  if (!connected) return Unplug;
  if (backend === 'virtual') return Cpu;
  if (link === 'network') return Router;
  return link === 'wireless' ? Bluetooth : link === 'shared' ? MonitorSpeaker : Speaker;
}

/** The highest DSD multiple that both the link and the profile allow in a mode, or 0. */
export function usableDsd({ possible, profile }: Output, transport: DsdTransport): number {
  return Math.max(0, ...possible[transport].filter((multiple) => multiple <= profile.confirmed[transport]));
}

export function couldTakeDsd({ possible }: Output): boolean {
  return TRANSPORTS.some((transport) => possible[transport].length > 0);
}

/** Held by another program whenever Onebit has looked. Playing or setting up asks for it. */
export function isUnprobed({ busy, rates, link }: Output): boolean {
  return busy && rates.length === 0 && (link === 'direct' || link === 'plugin');
}

export function whyNoDsd({ link, busy, connected }: Output): string {
  if (link === 'shared') return 'The system’s mixer would turn DSD into noise, so it is converted to PCM.';
  if (link === 'wireless') return 'A wireless link cannot carry DSD, so it is converted to PCM.';
  if (busy || !connected) return 'What it takes cannot be asked just now.';
  return 'DoP needs 24 bits at 176.4 kHz or more, so DSD is converted to PCM.';
}

/** One short line on its state and what it is sent. */
export function describeOutput(output: Output): string {
  const { connected, busy, current, backend, link, dsd, rates } = output;
  if (!connected) return 'Not connected';
  if (busy && !current) return 'In use';
  if (backend === 'virtual') return 'Built in, for testing';
  if (link === 'shared') return 'Shared with the system';
  const highest = Math.max(...TRANSPORTS.map((transport) => usableDsd(output, transport)));
  if (dsd && dsd !== 'pcm' && highest > 0) return `${TRANSPORT_NAMES[dsd]} to DSD${highest}`;
  return dotted(
    rates.length > 0 ? `PCM to ${kilohertz(rates.at(-1)!)}` : 'PCM',
    !output.setUp && couldTakeDsd(output) && 'not set up',
  );
}
