import { existsSync } from 'node:fs';
import { workerFile } from '../../paths.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import { capabilitiesOf } from '../native/capabilities.ts';
import { wireRefused } from '../native/device-errors.ts';
import { openHelperBuffer } from '../native/helper-process.ts';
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
  return existsSync(addonFile());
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

export async function openSystemOutput(device: Device, wire: Wire, { bufferSeconds }: SinkOptions): Promise<Sink> {
  // Never 32 bits: on a 24-bit device AudioIO would turn them into zeros.
  const [bits] = device.bits;
  if (wire.bits > bits || !device.rates.includes(wire.rate) || !device.channels.includes(wire.channels))
    throw wireRefused(device.name, wire);
  const request: SystemRequest = { rate: wire.rate, channels: wire.channels, bits, bufferSeconds };
  const buffer = await openHelperBuffer({
    name: device.name,
    file: process.execPath,
    args: [workerFile('system-output', import.meta.url), JSON.stringify(request)],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    reportsOn: 3,
  });
  return new BufferedSink(device, wire, buffer, {
    proved: [],
    assumed: ["The system's mixer may resample the audio, scale it and mix it with other sounds."],
  });
}
