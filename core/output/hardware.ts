import { numberRepeats } from './native/capabilities.ts';
import { deviceGone, deviceRefused, wireRefused } from './native/device-errors.ts';
import { currentPlatform } from './current-platform.ts';
import { hasSystemAddon, openSystemOutput, systemDevice } from './system/index.ts';
import type { Device, Sink, SinkOptions, Wire } from './types.ts';

const DOP_BITS = 24;

async function survey(): Promise<Device[]> {
  const found = await (await currentPlatform())?.survey();
  const system = found?.mixer && hasSystemAddon() ? [systemDevice(found.mixer)] : [];
  return numberRepeats([...system, ...(found?.devices ?? [])], 'name');
}

let surveying: Promise<Device[]> | undefined;

/** The outputs that are there now. It is cheap enough to call every few seconds, and disturbs no stream. */
export function listHardware(): Promise<Device[]> {
  return (surveying ??= survey().finally(() => (surveying = undefined)));
}

/** Opens this device with exactly this wire, or fails. It never opens another device, and never converts. */
export async function openHardware(device: Device, wire: Wire, options: SinkOptions): Promise<Sink> {
  if (wire.mode !== 'pcm' && (device.link === 'shared' || device.link === 'wireless'))
    throw deviceRefused(device.name, `DSD would not survive its ${device.link} link`);
  if (wire.mode === 'native' && device.backend !== 'alsa' && device.backend !== 'asio')
    throw wireRefused(device.name, wire);
  if (device.backend === 'system') return openSystemOutput(device, wire, options);
  const platform = await currentPlatform();
  if (!platform) throw deviceGone(device.name);
  const isDop = wire.mode === 'dop' || wire.mode === 'dop-pair';
  return platform.open(device, isDop ? { ...wire, bits: DOP_BITS } : wire, options);
}

/** Puts back the device settings that a crashed run left changed. Only macOS keeps such settings. */
export async function restoreAfterCrash(dataFolder: string): Promise<void> {
  await (await currentPlatform())?.restoreAfterCrash?.(dataFolder);
}

/** The sound libraries in use and their versions, for a bug report. */
export async function describeBackends(): Promise<Record<string, string>> {
  const libraries = (await currentPlatform())?.describe() ?? { Sound: 'no sound library was found' };
  return {
    ...libraries,
    'System output': hasSystemAddon() ? "naudiodon's AudioIO" : 'not available (naudiodon was not compiled)',
  };
}
