import { numberRepeats } from './native/capabilities.ts';
import { deviceBusy, deviceGone, deviceRefused, wireRefused } from './native/device-errors.ts';
import { currentPlatform } from './current-platform.ts';
import { networkDevices, upnpRenderers } from './network/index.ts';
import { canCarryDsd } from './profile.ts';
import { describeSystemOutput, hasSystemOutput, openSystemOutput, systemDevice } from './system/index.ts';
import type { Device, DeviceVolume, Sink, SinkOptions, VolumeChange, Wire } from './types.ts';

const DOP_BITS = 24;

/** A mixer's volume is the system's business, and its light is already low. */
export async function readDeviceVolume(device: Device): Promise<DeviceVolume | undefined> {
  if (device.link === 'network') return upnpRenderers()?.find(device.id)?.readVolume();
  return canCarryDsd(device) && device.backend !== 'virtual'
    ? (await currentPlatform())?.readVolume?.(device)
    : undefined;
}

export async function setDeviceVolume(device: Device, change: VolumeChange): Promise<void> {
  const renderer = upnpRenderers()?.find(device.id);
  const platform = await currentPlatform();
  if (!(renderer ?? platform?.setVolume) || !(await readDeviceVolume(device)))
    throw deviceRefused(device.name, 'it has no volume control that Onebit can move');
  await (renderer ? renderer.setVolume(change) : platform?.setVolume?.(device, change));
}

const ownUses = new Map<string, string>();

/** Until the function that it gives is called, the device is busy for this reason, and not through another program. */
export function noteOwnUse(id: string, user: string): () => void {
  ownUses.set(id, user);
  return () => ownUses.delete(id);
}

async function withVolume(device: Device): Promise<Device> {
  const ownVolume = await readDeviceVolume(device);
  return ownVolume || device.ownVolume ? { ...device, ownVolume } : device;
}

/** A device as it is at this moment, for a route to be planned from. One that was too busy to be probed is asked for. */
export async function prepareDevice(device: Device): Promise<Device> {
  const user = ownUses.get(device.id);
  if (user) throw deviceBusy(device.name, `${user} is using it. Finish or cancel that first.`);
  if (!device.busy || device.rates.length > 0) return withVolume(device);
  const probed = await (await currentPlatform())?.probeBusy?.(device);
  if (!probed) throw deviceBusy(device.name, 'it is in use by another program. Close that, or choose another output.');
  return withVolume(probed);
}

async function survey(): Promise<Device[]> {
  const found = await (await currentPlatform())?.survey();
  const system = found?.mixer && hasSystemOutput() ? [systemDevice(found.mixer)] : [];
  const devices = (found?.devices ?? []).map((device) =>
    ownUses.has(device.id) ? { ...device, busy: false } : device,
  );
  return numberRepeats([...system, ...(await Promise.all(devices.map(withVolume))), ...networkDevices()], 'name');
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
  if (device.backend === 'slimproto') return (await import('./slimproto/sink.ts')).SlimSink.open(device, wire, options);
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
    'System output': describeSystemOutput(),
  };
}
