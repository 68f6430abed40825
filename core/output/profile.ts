import { defaultSoundProfile, type SoundProfile } from './sound-profile.ts';
import type { Device, DsdMode } from './types.ts';

/** The ways of sending DSD as DSD, best first. */
export const DSD_TRANSPORTS = ['native', 'dop', 'dop-pair'] as const;
export type DsdTransport = (typeof DSD_TRANSPORTS)[number];

export const DSD_MULTIPLES = [64, 128, 256, 512, 1024] as const;

/** What is known of one output, and how its owner wants it played. */
export interface Profile extends SoundProfile {
  /** The highest DSD multiple (64, 128...) that is confirmed in each mode, or 0 for none. */
  confirmed: Record<DsdTransport, number>;
  /** Whether it also takes DSD of the 48 kHz family. */
  dsd48k: boolean;
  /** How long the DAC stays muted after a stream starts. */
  lockSeconds: number;
  /** The modes in which the DAC swaps left and right, which Onebit then swaps back. */
  swappedModes: DsdMode[];
  bufferMs: number;
  /** The highest rate at which it is sent PCM, for a device that claims more than it plays. */
  maxPcmRate: number | null;
  /** Whether a built-in output is taken for Onebit alone. Null leaves it shared. */
  exclusive: boolean | null;
  /** What to send when the DAC cannot take a recording's DSD rate. */
  dsdFallback: 'pcm' | 'lower-dsd';
  /** The DSD multiple at which PCM is sent, or 0 to leave it as PCM. */
  pcmToDsd: number;
  /** Where the filter on DSD converted to more than 48 kHz starts. Null lets the DSD rate decide. */
  cornerHz: number | null;
  /** What the slider moves: nothing, Onebit's own gain, or the device's own control. */
  volume: 'fixed' | 'software' | 'device';
  /** The software volume. */
  volumeDb: number;
  /** Where the device's own volume was last left, while it is the one in use. */
  deviceDb: number | null;
  /** The modes in which the guided setup found that the device's own volume turns DSD down without harming it. */
  volumeKeepsDsd: DsdTransport[];
  replayGain: 'off' | 'track' | 'album';
  crossfadeSeconds: number;
  /** When the bit-perfect test last passed on this output, as an ISO date. */
  verifiedAt: string | null;
}

export function canCarryDsd(device: Pick<Device, 'link'>): boolean {
  return device.link === 'direct' || device.link === 'plugin' || device.link === 'network';
}

/** The confirmations that a mode named on the command line stands for. */
export function confirmationsFor(mode: DsdMode, maxDsd: number = 1024): Profile['confirmed'] {
  return {
    native: mode === 'native' ? maxDsd : 0,
    dop: mode === 'dop' || mode === 'dop-pair' ? maxDsd : 0,
    'dop-pair': mode === 'dop-pair' ? maxDsd : 0,
  };
}

export function confirmedMode({ confirmed }: Profile): DsdMode {
  if (confirmed.native > 0) return 'native';
  if (confirmed['dop-pair'] > 0) return 'dop-pair';
  return confirmed.dop > 0 ? 'dop' : 'pcm';
}

/** How an output is played until it is set up: as PCM and untouched. */
export function defaultProfile(device: Pick<Device, 'backend' | 'link'>): Profile {
  return {
    confirmed: confirmationsFor(device.backend === 'virtual' ? 'dop' : 'pcm'),
    dsd48k: true,
    lockSeconds: canCarryDsd(device) && device.backend !== 'virtual' ? 0.5 : 0,
    swappedModes: [],
    bufferMs: device.link === 'network' ? 1000 : 200,
    // A renderer does not say which rates it takes, and few take more.
    maxPcmRate: device.backend === 'upnp' ? 192_000 : null,
    exclusive: null,
    dsdFallback: 'pcm',
    pcmToDsd: 0,
    cornerHz: null,
    // A mixer cannot be bit-perfect, so there is nothing to gain by bypassing the volume.
    volume: canCarryDsd(device) ? 'fixed' : 'software',
    volumeDb: 0,
    deviceDb: null,
    volumeKeepsDsd: [],
    replayGain: 'off',
    crossfadeSeconds: 0,
    ...defaultSoundProfile(),
    verifiedAt: null,
  };
}
