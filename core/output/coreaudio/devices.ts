import { capabilitiesOf, numberRepeats, PCM_RATES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { deviceGone } from '../native/device-errors.ts';
import type { Input } from '../native/platform.ts';
import type { Device } from '../types.ts';
import { fourCharacters, SYSTEM_OBJECT } from './hal.ts';
import type { Hal, Property } from './hal.ts';
import { decodeFormat, formatsAt } from './stream-format.ts';
import type { StreamFormat } from './stream-format.ts';

export const NOT_HOGGED = -1;

const USB = fourCharacters('usb ');
const BUILT_IN = fourCharacters('bltn');
const LINKS = new Map<number | undefined, Device['link']>([
  ...['blue', 'blea', 'airp', 'ccwl'].map((code) => [fourCharacters(code), 'wireless'] as const),
  ...['virt', 'grup', 'fgrp'].map((code) => [fourCharacters(code), 'shared'] as const),
]);

export interface HalDevice extends Pick<Device, 'id' | 'name' | 'link'> {
  /** The computer's own speakers or sockets. */
  isBuiltIn: boolean;
  /** Valid until the device is unplugged. */
  object: number;
  uid: string;
  /** In the order of the device's channels. */
  streams: number[];
}

function describe(hal: Hal, object: number, scope: 'outp' | 'inpt'): HalDevice | undefined {
  const streams = hal.integers([object, 'stm#', scope]);
  const uid = hal.text([object, 'uid ']);
  if (streams.length === 0 || uid === undefined || hal.integer([object, 'livn']) === 0) return undefined;
  const name = hal.text([object, 'lnam']) ?? uid;
  const transport = hal.integer([object, 'tran']);
  // The UID of a USB device with no serial number holds its port. Its model UID holds its vendor and product.
  const model = transport === USB ? hal.text([object, 'muid']) : undefined;
  const id = `coreaudio:${model ? `usb:${model}` : uid}`;
  return { id, name, link: LINKS.get(transport) ?? 'direct', isBuiltIn: transport === BUILT_IN, object, uid, streams };
}

/** In the HAL's order, which is also PortAudio's. It changes nothing and opens nothing. */
export function listDevices(hal: Hal, scope: 'outp' | 'inpt'): HalDevice[] {
  const devices = hal.integers([SYSTEM_OBJECT, 'dev#']).flatMap((object) => describe(hal, object, scope) ?? []);
  const byUid = numberRepeats(
    devices.toSorted((a, b) => (a.uid < b.uid ? -1 : 1)),
    'id',
  );
  return devices.map(({ object }) => byUid.find((device) => device.object === object)!);
}

export function findDevice(hal: Hal, { id, name }: Input, scope: 'outp' | 'inpt'): HalDevice {
  const found = listDevices(hal, scope).find((device) => device.id === id);
  if (!found) throw deviceGone(name);
  return found;
}

export function defaultOutput(hal: Hal): number | undefined {
  return hal.integer([SYSTEM_OBJECT, 'dOut']) || undefined;
}

/** The accessibility setting that makes macOS mix left and right together. */
export function isMonoAudioOn(hal: Hal): boolean {
  return Boolean(hal.integer([SYSTEM_OBJECT, 'stmo']));
}

export function channelCount(hal: Hal, { streams }: HalDevice): number {
  return streams.reduce((sum, stream) => sum + (physicalFormat(hal, stream)?.channels ?? 0), 0);
}

/** The frames that a device holds whatever its buffer's size, as PortAudio adds them up. */
export function fixedLatency(hal: Hal, { object, streams }: HalDevice): number {
  const parts: Property[] = [
    [object, 'ltnc', 'outp'],
    [object, 'saft', 'outp'],
    [streams[0], 'ltnc'],
  ];
  return parts.reduce((sum, part) => sum + (hal.integer(part) ?? 0), 0);
}

export function nominalRate(hal: Hal, object: number): number | undefined {
  return hal.bytes([object, 'nsrt'])?.readDoubleLE();
}

export function hogOwner(hal: Hal, object: number): number | undefined {
  return hal.integer([object, 'oink']);
}

export function physicalFormat(hal: Hal, stream: number): StreamFormat | undefined {
  const bytes = hal.bytes([stream, 'pft ']);
  return bytes && decodeFormat(bytes);
}

/** A device may have one stream of many channels, or a stream for each pair. */
function laterChannelCounts(hal: Hal, { streams }: HalDevice): number[] {
  return streams.slice(1).map((stream) => physicalFormat(hal, stream)?.channels ?? 0);
}

export function capabilitiesFromHal(hal: Hal, device: HalDevice, link: Device['link']): Capabilities {
  const offered = hal.bytes([device.streams[0], 'pfta']);
  // The settings of a mixer or a radio link are not ours to change.
  const rates = link === 'direct' ? PCM_RATES : [nominalRate(hal, device.object) ?? 48000];
  const formats = rates.flatMap((rate) => formatsAt(offered, rate));
  const counts = formats.map(({ channels }) => channels);
  let total = Math.max(0, ...counts);
  for (const channels of laterChannelCounts(hal, device)) counts.push((total += channels));
  // Stereo, or 5.1, can use the first channels of a wider device.
  return capabilitiesOf(formats, [...counts, ...[2, 6].filter((count) => count < total)]);
}
