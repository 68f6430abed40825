import { existsSync } from 'node:fs';
import { builtFile } from '../../paths.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { capabilitiesOf, CHANNEL_COUNTS, DSD_RATES, PCM_RATES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { describeWire } from '../native/device-errors.ts';
import { HelperProcess, openHelperBuffer } from '../native/helper-process.ts';
import type { HelperCommand } from '../native/helper-process.ts';
import { takeLock } from '../native/process-lock.ts';
import type { Device, Evidence, SinkOptions, Wire } from '../types.ts';
import { installedDrivers } from './registry.ts';
import type { AsioDriver } from './registry.ts';

/** Loading a driver can upset a stream on the same hardware. Streams share this lock, and a probe needs it alone. */
export const STREAMS_LOCK = 'windows-streams';

/** Drivers that have no hardware of their own. The first kind plays through the Windows mixer or one of its own. */
const MIXING_DRIVERS =
  /FL Studio|Generic Low Latency|Steinberg built-in|Voicemeeter|FlexASIO|JackRouter|ReaRoute|Magix/i;
const WRAPPING_DRIVERS = /ASIO4ALL|ASIO2WASAPI/i;

/** USB links carry native DSD in 32-bit samples. */
const DSD_BITS_IN_SAMPLE = 32;

const HOST_FILE = builtFile('asio-host.exe');

function hostCommand(name: string, args: (string | number)[]): HelperCommand {
  return { name, file: HOST_FILE, args: args.map(String), reportsOn: 1 };
}

/** Undefined where the driver's device is not there, or the driver is broken. */
async function probe({ name, classId }: AsioDriver): Promise<Capabilities | undefined> {
  const helper = new HelperProcess(hostCommand(name, ['probe', classId, ...PCM_RATES, ...DSD_RATES]));
  const words = await helper.expect('found').catch(() => undefined);
  await helper.stop();
  if (!words) return undefined;
  const [channels, bits, takesDsd, ...rates] = words.map(Number);
  const formats = PCM_RATES.filter((rate) => rates.includes(rate)).map((rate) => ({ rate, bits }));
  // Most drivers name their DSD rates only once switched to DSD, and a probe must switch nothing.
  const named = DSD_RATES.filter((rate) => rates.includes(rate));
  const likely = DSD_RATES.filter((rate) => rates.includes(rate / DSD_BITS_IN_SAMPLE));
  const nativeDsdRates = takesDsd ? (named.length > 0 ? named : likely) : [];
  // One channel alone would sound from the left only.
  const counts = CHANNEL_COUNTS.filter((count) => count <= channels && (count > 1 || channels === 1));
  return formats.length > 0 ? capabilitiesOf(formats, counts, nativeDsdRates) : undefined;
}

function asDevice({ name, classId }: AsioDriver, capabilities: Capabilities): Device {
  const link = MIXING_DRIVERS.test(name) ? 'shared' : WRAPPING_DRIVERS.test(name) ? 'plugin' : 'direct';
  const shown = /asio/i.test(name) ? name : `${name} (ASIO)`;
  return { id: `asio:${classId}`, name: shown, backend: 'asio', address: classId, ...capabilities, link, busy: false };
}

/** ASIO has no hot-plug notice. Drivers are probed again when Windows' own outputs change, once nothing plays. */
export class AsioSurveyor {
  #probedFor: string | undefined;
  #devices: Device[] = [];

  async survey(windowsOutputs: string): Promise<Device[]> {
    const drivers = existsSync(HOST_FILE) ? installedDrivers() : [];
    const situation = JSON.stringify([drivers, windowsOutputs]);
    if (situation === this.#probedFor) return this.#devices;
    const unlock = await takeLock(STREAMS_LOCK, { ifAvailable: true });
    if (!unlock) return this.#devices;
    try {
      const devices: Device[] = [];
      // In turn, as two drivers may lead to one device.
      for (const driver of drivers) {
        const capabilities = await probe(driver);
        if (capabilities) devices.push(asDevice(driver, capabilities));
      }
      this.#probedFor = situation;
      return (this.#devices = devices);
    } finally {
      unlock();
    }
  }
}

export async function openAsio(device: Device, wire: Wire, options: SinkOptions): Promise<[DeviceBuffer, Evidence]> {
  const { mode, rate, channels, bits } = wire;
  const args = ['play', device.address, mode, rate, channels, bits, Math.round(1000 * options.bufferSeconds)];
  return [
    await openHelperBuffer(hostCommand(device.name, args)),
    {
      proved: [`The ASIO driver reports ${describeWire(wire)}.`],
      assumed: ['The driver passes the samples on unchanged, with its own volume and mixer out of the way.'],
    },
  ];
}

export function describeAsio(): string {
  if (!existsSync(HOST_FILE)) return 'not available (asio-host.exe was not built)';
  return (
    installedDrivers()
      .map(({ name }) => name)
      .join(', ') || 'no driver is installed'
  );
}
