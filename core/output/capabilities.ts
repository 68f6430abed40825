import { DSD_MULTIPLES, canCarryDsd, type DsdTransport, type Profile } from './profile.ts';
import type { Device, Wire } from './types.ts';

/** The standard defines channel pairs only from DSD128 up. */
const LOWEST_DOP_RATE = 176_400;

/** The deepest samples that the device takes at a rate, or 0 if it does not take the rate. */
export function deepestBits(device: Device, rate: number): number {
  return Math.max(0, ...(device.bitsByRate[rate] ?? []));
}

/** PCM is planned from `rates`. DoP is planned from `bitsByRate`, and has its own limit in the profile. */
export function withinProfile(device: Device, { maxPcmRate }: Profile): Device {
  const rates = device.rates.filter((rate) => rate <= (maxPcmRate ?? Infinity));
  return rates.length > 0 && rates.length < device.rates.length ? { ...device, rates } : device;
}

/** The counts of DSD channels that the link can carry in a mode. */
export function dsdChannelCounts(device: Device, mode: DsdTransport): number[] {
  if (mode !== 'dop-pair') return device.channels;
  return device.channels.filter((count) => count >= 4 && count % 2 === 0).map((count) => count / 2);
}

/** How the link would carry DSD, if it can. Whether the DAC understands it is for its profile to say. */
export function dsdWire(device: Device, mode: DsdTransport, dsdRate: number, channels: number): Wire | undefined {
  if (!canCarryDsd(device) || !dsdChannelCounts(device, mode).includes(channels)) return undefined;
  if (mode === 'native')
    return device.nativeDsdRates.includes(dsdRate) ? { mode, rate: dsdRate, channels, bits: 1 } : undefined;
  const width = mode === 'dop-pair' ? 2 : 1;
  const rate = dsdRate / 16 / width;
  return rate >= LOWEST_DOP_RATE && deepestBits(device, rate) >= 24
    ? { mode, rate, channels: channels * width, bits: 24 }
    : undefined;
}

/** The DSD multiples of the 44.1 kHz family that the link could carry in each mode. Pairs count only where plain DoP cannot. */
export function possibleDsd(device: Device): Record<DsdTransport, number[]> {
  const multiples = (mode: DsdTransport): number[] =>
    DSD_MULTIPLES.filter((multiple) =>
      dsdChannelCounts(device, mode).some((count) => dsdWire(device, mode, multiple * 44_100, count)),
    );
  const dop = multiples('dop');
  return {
    native: multiples('native'),
    dop,
    'dop-pair': multiples('dop-pair').filter((multiple) => !dop.includes(multiple)),
  };
}
