import type { Device, SampleEncoding, Wire } from '../types.ts';
import { SAMPLE_BYTES } from '../wire-encoder.ts';

export type Capabilities = Pick<Device, 'rates' | 'bits' | 'channels' | 'bitsByRate' | 'nativeDsdRates'>;

export type PcmEncoding = Extract<SampleEncoding, 's16' | 's24' | 's32'>;

const inBothFamilies = (multiples: number[]): number[] => multiples.flatMap((times) => [44100 * times, 48000 * times]);

/** What devices are asked about. */
export const PCM_RATES: number[] = [32000, ...inBothFamilies([1, 2, 4, 8, 16, 32, 64])];
export const DSD_RATES: number[] = inBothFamilies([64, 128, 256, 512, 1024]);
export const CHANNEL_COUNTS: number[] = Array.from({ length: 32 }, (_, index) => index + 1);

function ascending(values: number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

export function capabilitiesOf(
  formats: { rate: number; bits: number }[],
  channels: number[],
  nativeDsdRates: number[] = [],
): Capabilities {
  const rates = ascending(formats.map(({ rate }) => rate));
  const bitsAt = (rate: number): number[] =>
    ascending(formats.filter((format) => format.rate === rate).map(({ bits }) => bits));
  return {
    rates,
    bits: ascending(formats.map(({ bits }) => bits)),
    channels: ascending(channels),
    bitsByRate: Object.fromEntries(rates.map((rate) => [rate, bitsAt(rate)])),
    nativeDsdRates: ascending(nativeDsdRates),
  };
}

export const UNKNOWN_CAPABILITIES: Capabilities = capabilitiesOf([], []);

export function frameRateOf(wire: Wire, encoding: SampleEncoding): number {
  return wire.mode === 'native' ? wire.rate / (8 * SAMPLE_BYTES[encoding]) : wire.rate;
}

/** Gives the second and later holders of one name or id a number. */
export function numberRepeats<T extends Record<K, string>, K extends 'id' | 'name'>(items: T[], key: K): T[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let value: string = item[key];
    for (let count = 2; taken.has(value); count++)
      value = key === 'id' ? `${item[key]}#${count}` : `${item[key]} (${count})`;
    taken.add(value);
    return { ...item, [key]: value };
  });
}
