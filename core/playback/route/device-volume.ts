import { altersSamples, describeLevel, describeUnity, describeVolume } from '../../output/device-volume.ts';
import type { PathStep } from '../types.ts';
import type { Target } from './route.ts';

/** The target as it would be with the device's own volume at 0 dB. */
export function atUnity({ device, profile }: Target): Target {
  return { device: { ...device, ownVolume: undefined }, profile };
}

/** Why DSD is converted, where it would be sent at 0 dB. */
export function volumeReason({ device: { name, ownVolume } }: Target): string | undefined {
  if (!altersSamples(ownVolume)) return undefined;
  const needs = ownVolume.muted ? `unmuted and at ${describeUnity(ownVolume)}` : `at ${describeUnity(ownVolume)}`;
  return `${describeVolume(name, ownVolume)}, which can turn DSD into hiss. DSD is sent only with it ${needs}.`;
}

/** The signal path's step for the device's own volume, unless that leaves the samples alone. */
export function deviceVolumeSteps({ device: { name, ownVolume } }: Target): PathStep[] {
  if (!altersSamples(ownVolume)) return [];
  return [
    {
      kind: 'device',
      title: ownVolume.muted ? 'Muted at the device' : `Device volume ${describeLevel(ownVolume)}`,
      detail: `${describeVolume(name, ownVolume)}, so the device changes what it is sent.`,
      altersAudio: true,
      proved: true,
    },
  ];
}
