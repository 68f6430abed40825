import { confirmationsFor, defaultProfile } from '../../core/output/profile.ts';

const RATES = [1, 2, 4, 8, 16, 32].flatMap((multiple) => [44100 * multiple, 48000 * multiple]);

/** A made-up device with its profile, for tests that open no hardware. Other options are fields of the profile. */
export function targetFor({
  maxRate = 192000,
  rates = RATES.filter((rate) => rate <= maxRate),
  bits = 24,
  channels = [2],
  native = [],
  link = 'direct',
  dsd = 'dop',
  maxDsd = 1024,
  ...changes
} = {}) {
  const bitsByRate = Object.fromEntries(rates.map((rate) => [rate, [bits]]));
  const device = {
    id: 'dac',
    name: 'The DAC',
    backend: 'alsa',
    address: '',
    rates,
    bits: [bits],
    channels,
    bitsByRate,
    nativeDsdRates: native,
    link,
    busy: false,
  };
  return { device, profile: { ...defaultProfile(device), confirmed: confirmationsFor(dsd, maxDsd), ...changes } };
}

export const dsdFormat = (multiple = 64, channels = 2, family = 44100) => ({
  kind: 'dsd',
  rate: multiple * family,
  channels,
});
export const pcmFormat = (rate = 44100, bits = 16, channels = 2) => ({ kind: 'pcm', rate, bits, channels });
