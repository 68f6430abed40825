import { describeRate } from '../../audio.ts';
import { AsioSurveyor, describeAsio, openAsio, STREAMS_LOCK } from '../asio/index.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { capabilitiesOf, UNKNOWN_CAPABILITIES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { outwaitProbes } from '../native/device-errors.ts';
import type { Platform, Survey } from '../native/platform.ts';
import { takeLock } from '../native/process-lock.ts';
import { describePortAudio } from '../portaudio/library.ts';
import type { Device, Evidence, Sink, SinkOptions, Wire } from '../types.ts';
import { defaultOutputAddress, listEndpoints } from './endpoints.ts';
import type { Endpoint } from './endpoints.ts';
import { exclusiveBuffer } from './exclusive-buffer.ts';
import { openExclusive } from './exclusive-stream.ts';
import { DEVICE_IN_USE, mixFormatOf, probeExclusive } from './formats.ts';

const CAPTURE_BUFFER_SECONDS = 1;

type Opened = [buffer: DeviceBuffer, evidence: Evidence];

async function openWasapi(device: Device, wire: Wire, { bufferSeconds }: SinkOptions): Promise<Opened> {
  const { stream, format } = await openExclusive(device, 'output', wire, bufferSeconds);
  const buffer = await stream.orClose(() => exclusiveBuffer(device.name, stream, format));
  const granted = `${format.bits}-bit integers at ${describeRate(format.rate)}`;
  return [
    buffer,
    {
      proved: ['WASAPI exclusive mode bypasses the Windows mixer.', `The open stream reports ${granted}.`],
      assumed: ["The driver, and the device's own volume control if it has one, leave the samples alone."],
    },
  ];
}

async function openSink(device: Device, wire: Wire, options: SinkOptions): Promise<Sink> {
  const open = device.backend === 'asio' ? openAsio : openWasapi;
  const unlock = await takeLock(STREAMS_LOCK, { mode: 'shared' });
  try {
    const [buffer, evidence] = await outwaitProbes(() => open(device, wire, options));
    return new BufferedSink(device, wire, { ...buffer, release: () => buffer.release().finally(unlock) }, evidence);
  } catch (error) {
    unlock?.();
    throw error;
  }
}

/** Where exclusive mode is forbidden. With something to try, opening can say how to allow it. */
function mixerCapabilities(address: string): Capabilities {
  const mix = mixFormatOf(address);
  return mix ? capabilitiesOf([{ rate: mix.rate, bits: 16 }], [mix.channels]) : UNKNOWN_CAPABILITIES;
}

export function createWindowsPlatform(): Platform {
  const known = new Map<string, Capabilities>();
  const asio = new AsioSurveyor();

  async function examine(endpoint: Endpoint): Promise<Device> {
    const found = known.get(endpoint.address) ?? (await probeExclusive(endpoint.address));
    if (typeof found !== 'number') known.set(endpoint.address, found);
    const busy = found === DEVICE_IN_USE;
    const capabilities =
      typeof found !== 'number' ? found : busy ? UNKNOWN_CAPABILITIES : mixerCapabilities(endpoint.address);
    return { ...endpoint, backend: 'wasapi', ...capabilities, busy };
  }

  async function survey(): Promise<Survey> {
    const endpoints = listEndpoints('output');
    const addresses = endpoints.map(({ address }) => address);
    for (const address of known.keys()) if (!addresses.includes(address)) known.delete(address);
    const devices: Device[] = [];
    for (const endpoint of endpoints) devices.push(await examine(endpoint));
    devices.push(...(await asio.survey(addresses.join())));
    const system = defaultOutputAddress();
    if (system === undefined) return { devices };
    // The system's output goes through MME, which resamples any rate to the mixer's. Our resampler is the better one.
    return { devices, mixer: { rates: [mixFormatOf(system)?.rate ?? 48000], bits: 24, channels: 2 } };
  }

  return {
    survey,
    open: openSink,
    listInputs: () => listEndpoints('input').map(({ id, name }) => ({ id, name })),
    openInput: async (input, format) =>
      (await openExclusive(input, 'input', { mode: 'pcm', ...format, bits: 16 }, CAPTURE_BUFFER_SECONDS)).stream,
    describe: () => ({ WASAPI: 'exclusive mode', PortAudio: describePortAudio(), ASIO: describeAsio() }),
  };
}
