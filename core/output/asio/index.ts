import { existsSync } from 'node:fs';
import { builtFile } from '../../paths.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { capabilitiesOf, CHANNEL_COUNTS, DSD_RATES, PCM_RATES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { describeWire, deviceRefused } from '../native/device-errors.ts';
import { helperBuffer, HelperProcess } from '../native/helper-process.ts';
import type { Device, Evidence, SinkOptions, Wire } from '../types.ts';
import { installedDrivers } from './registry.ts';
import type { AsioDriver } from './registry.ts';

/** USB links carry native DSD in 32-bit samples. */
const DSD_BITS_IN_SAMPLE = 32;
const RESTORE_SECONDS = 5;

const HOST_FILE = builtFile('asio-host.exe');

/** By class id: whether a driver counts a DSD buffer in bits or in bytes. Each is timed only once. */
const dsdUnits = new Map<string, string>();

function startHost(name: string, args: (string | number)[]): HelperProcess {
  return new HelperProcess({ name, file: HOST_FILE, args: args.map(String), reportsOn: 1 });
}

export function hasAsioHost(): boolean {
  return existsSync(HOST_FILE);
}

/** It fails where the driver's device is not there or is busy, or the driver is broken. It keeps no thread alive. */
export async function probeAsio({ name, classId }: AsioDriver): Promise<Capabilities> {
  const helper = startHost(name, ['probe', classId, ...PCM_RATES, ...DSD_RATES]);
  helper.unref();
  const [channels, bits, takesDsd, ...rates] = (await helper.expect('found')).map(Number);
  await helper.stop();
  const formats = PCM_RATES.filter((rate) => rates.includes(rate)).map((rate) => ({ rate, bits }));
  if (formats.length === 0) throw deviceRefused(name, 'its driver names no rate');
  // Most drivers name their DSD rates only once switched to DSD, and a probe must not do that.
  const named = DSD_RATES.filter((rate) => rates.includes(rate));
  const likely = DSD_RATES.filter((rate) => rates.includes(rate / DSD_BITS_IN_SAMPLE));
  const nativeDsdRates = takesDsd ? (named.length > 0 ? named : likely) : [];
  // One channel alone would sound from the left only.
  const counts = CHANNEL_COUNTS.filter((count) => count <= channels && (count > 1 || channels === 1));
  return capabilitiesOf(formats, counts, nativeDsdRates);
}

/** A helper that crashed, or had to be ended, leaves the driver in DSD, where other programs cannot use it. */
async function putPcmBack({ name, address }: Device): Promise<void> {
  const helper = startHost(name, ['restore', address]);
  // If this fails too, the next probe or stream does it.
  await helper.expect('released', RESTORE_SECONDS).catch(() => {});
  await helper.stop();
}

export async function openAsio(device: Device, wire: Wire, options: SinkOptions): Promise<[DeviceBuffer, Evidence]> {
  const { mode, rate, channels, bits } = wire;
  const { name, address } = device;
  const bufferMs = Math.round(1000 * options.bufferSeconds);
  const helper = startHost(name, ['play', address, mode, rate, channels, bits, bufferMs, dsdUnits.get(address) ?? '?']);

  async function release(): Promise<void> {
    const hadFailed = helper.failure !== undefined;
    await helper.stop();
    if (helper.reports.has('released')) return;
    if (!hadFailed) options.warn?.(`${name}: its driver would not stop, so Onebit has taken the device back from it`);
    if (mode === 'native') await putPcmBack(device);
  }

  const buffer = await helperBuffer(helper).catch(async (error: unknown) => {
    await release();
    throw error;
  });
  const [unit] = helper.reports.get('unit') ?? [];
  if (unit) dsdUnits.set(address, unit);
  return [
    { ...buffer, release },
    {
      proved: [`The ASIO driver reports ${describeWire(wire)}.`],
      assumed: ['The driver passes the samples on unchanged, with its own volume and mixer out of the way.'],
    },
  ];
}

export function describeAsio(): string {
  if (!hasAsioHost()) return 'not available (asio-host.exe was not built: install MinGW-w64, and then Onebit again)';
  return (
    installedDrivers()
      .map(({ name }) => name)
      .join(', ') || 'no driver is installed'
  );
}
