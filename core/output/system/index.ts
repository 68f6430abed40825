import { workerFile } from '../../paths.ts';
import { currentPlatform } from '../current-platform.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import { capabilitiesOf } from '../native/capabilities.ts';
import { deviceGone, wireRefused } from '../native/device-errors.ts';
import { helperBuffer, HelperProcess } from '../native/helper-process.ts';
import { addonFile } from '../native/naudiodon-files.ts';
import type { MixerFormat } from '../native/platform.ts';
import type { Device, Sink, SinkOptions, Wire } from '../types.ts';

export interface SystemRequest {
  rate: number;
  channels: number;
  bits: number;
  bufferSeconds: number;
}

/** naudiodon's addon is compiled when it is installed, and that can fail. */
export function hasSystemAddon(): boolean {
  return addonFile() !== undefined;
}

/** On macOS and Windows the system's own back end plays to the default device, and follows it. */
const NEEDS_ADDON = process.platform === 'linux';

export function hasSystemOutput(): boolean {
  return !NEEDS_ADDON || hasSystemAddon();
}

export function describeSystemOutput(): string {
  if (!NEEDS_ADDON) return 'the default device, shared';
  return hasSystemAddon() ? "naudiodon's AudioIO" : 'not available (naudiodon was not compiled)';
}

export function systemDevice({ rates, bits, channels }: MixerFormat): Device {
  const formats = rates.map((rate) => ({ rate, bits }));
  return {
    id: 'system',
    name: 'System output',
    backend: 'system',
    address: 'default',
    ...capabilitiesOf(formats, [channels]),
    link: 'shared',
    busy: false,
  };
}

export async function openSystemOutput(device: Device, wire: Wire, options: SinkOptions): Promise<Sink> {
  // Never 32 bits: on a 24-bit device AudioIO would turn them into zeros.
  const [bits] = device.bits;
  if (wire.bits > bits || !device.rates.includes(wire.rate) || !device.channels.includes(wire.channels))
    throw wireRefused(device.name, wire);
  if (!NEEDS_ADDON) {
    const platform = await currentPlatform();
    if (!platform) throw deviceGone(device.name);
    return platform.open(device, wire, options);
  }
  const { bufferSeconds } = options;
  const request: SystemRequest = { rate: wire.rate, channels: wire.channels, bits, bufferSeconds };
  const helper = new HelperProcess({
    name: device.name,
    file: process.execPath,
    args: [workerFile('system-output', import.meta.url), JSON.stringify(request)],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    reportsOn: 3,
  });
  return new BufferedSink(device, wire, await helperBuffer(helper), {
    proved: [],
    assumed: ["The system's mixer may resample the audio, scale it and mix it with other sounds."],
  });
}
