import {
  describeFormat,
  describeRate,
  dsdMultiple,
  rateFamily,
  type AudioFormat,
  type DsdFormat,
} from '../../audio.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import { deepestBits, dsdChannelCounts, dsdWire } from '../../output/capabilities.ts';
import { volumeBarsDsd } from '../../output/device-volume.ts';
import { canCarryDsd, DSD_MULTIPLES, DSD_TRANSPORTS } from '../../output/profile.ts';
import type { Wire } from '../../output/types.ts';
import { describeChannels, fitChannels } from './channels.ts';
import { atUnity, volumeReason } from './device-volume.ts';
import type { Target } from './route.ts';

export interface DsdLink {
  rate: number;
  wire: Wire;
  map: ChannelMap;
}

/** The best mode that the link has, and that the profile confirms, for this DSD. */
export function findDsdLink(format: DsdFormat, { device, profile }: Target): DsdLink | undefined {
  if (rateFamily(format.rate) === 48_000 && !profile.dsd48k) return undefined;
  for (const mode of DSD_TRANSPORTS) {
    if (volumeBarsDsd(device, profile, mode)) continue;
    const map = fitChannels(format, dsdChannelCounts(device, mode));
    const wire =
      map && dsdMultiple(format.rate) <= profile.confirmed[mode] && dsdWire(device, mode, format.rate, map.length);
    if (wire) return { rate: format.rate, wire, map };
  }
  return undefined;
}

/** The highest DSD rate up to `multiple` that the target takes, in the source's own family if it can. */
export function findDsdLinkUpTo(multiple: number, source: AudioFormat, target: Target): DsdLink | undefined {
  const families = rateFamily(source.rate) === 44_100 ? [44_100, 48_000] : [48_000, 44_100];
  for (const each of DSD_MULTIPLES.filter((candidate) => candidate <= multiple).reverse()) {
    for (const family of families) {
      const link = findDsdLink(
        { kind: 'dsd', rate: each * family, channels: source.channels, speakers: source.speakers },
        target,
      );
      if (link) return link;
    }
  }
  return undefined;
}

/** Why `findDsdLink` found nothing, in the listener's words. */
export function whyNotDsd(format: DsdFormat, target: Target): string {
  const lowered = findDsdLink(format, atUnity(target)) && volumeReason(target);
  if (lowered) return lowered;
  const { device, profile } = target;
  const { name } = device;
  const dsd = describeFormat(format);
  const highest = Math.max(...Object.values(profile.confirmed));
  if (!canCarryDsd(device))
    return `${name} is ${device.link === 'shared' ? 'shared with the system' : 'wireless'}, which cannot carry DSD.`;
  if (highest === 0) return `${name} has not been confirmed to understand DSD. Set it up to find out.`;
  if (format.channels > 2 && findDsdLink({ kind: 'dsd', rate: format.rate, channels: 2 }, target)) {
    return `${name} cannot take ${describeChannels(format)}, and DSD cannot be mixed as it is.`;
  }
  if (rateFamily(format.rate) === 48_000 && !profile.dsd48k) return `${name} does not take DSD of the 48 kHz family.`;
  if (dsdMultiple(format.rate) > highest) return `${name} is confirmed up to DSD${highest}, and this is ${dsd}.`;
  if (dsdMultiple(format.rate) > profile.confirmed.dop)
    return `The driver of ${name} does not take ${dsd} in its confirmed mode.`;
  const dopRate = format.rate / 16;
  const bits = deepestBits(device, dopRate);
  if (bits === 0) return `${dsd} as DoP needs ${describeRate(dopRate)}, which ${name} does not take.`;
  return bits < 24
    ? `DoP needs 24 bits, and ${name} takes only ${bits}.`
    : `${name} cannot take ${describeChannels(format)} DSD.`;
}
