import { describeAsio, hasAsioHost, openAsio, probeAsio } from '../asio/index.ts';
import { installedDrivers } from '../asio/registry.ts';
import { AsioSurveyor, STREAMS_LOCK } from '../asio/survey.ts';
import { describeDrain, DRAIN_FILES } from '../drain/library.ts';
import { letGoOfKeptDevice, openInHost } from '../driver-host/index.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { capabilitiesOf, UNKNOWN_CAPABILITIES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import { deviceBusy, deviceRefused, outwaitProbes } from '../native/device-errors.ts';
import type { Platform, Survey } from '../native/platform.ts';
import { takeLock } from '../native/process-lock.ts';
import { describePortAudio } from '../portaudio/library.ts';
import type { Device, Evidence, Sink, SinkOptions, Wire } from '../types.ts';
import type { ComObject } from './com.ts';
import { activate, defaultOutputAddress, listEndpoints } from './endpoints.ts';
import type { Endpoint } from './endpoints.ts';
import { DEVICE_IN_USE, mixFormatOf, probeExclusive } from './formats.ts';
import { findEndpoint, openExclusive } from './stream.ts';
import { ENDPOINT_VOLUME, readEndpointVolume, setEndpointVolume } from './volume.ts';

const CAPTURE_BUFFER_SECONDS = 1;

async function openBuffer(device: Device, wire: Wire, options: SinkOptions): Promise<[DeviceBuffer, Evidence]> {
  if (device.backend !== 'asio') return openInHost({ system: 'windows' }, device, wire, options);
  await letGoOfKeptDevice();
  return outwaitProbes(() => openAsio(device, wire, options));
}

async function openSink(device: Device, wire: Wire, options: SinkOptions): Promise<Sink> {
  const unlock = await takeLock(STREAMS_LOCK, { mode: 'shared' });
  try {
    const [buffer, evidence] = await openBuffer(device, wire, options);
    const release: DeviceBuffer['release'] = (how) => buffer.release(how).finally(unlock);
    return new BufferedSink(device, wire, { ...buffer, release }, evidence);
  } catch (error) {
    unlock?.();
    throw error;
  }
}

/** The mixer would resample any other rate. Our resampler is the better one. */
function mixerCapabilities(address: string, bits: number): Capabilities {
  const mix = mixFormatOf(address);
  return mix
    ? capabilitiesOf([{ rate: mix.rate, bits }], [Math.min(2, mix.channels), mix.channels])
    : UNKNOWN_CAPABILITIES;
}

/** ASIO has no way to ask for a volume. */
function withVolumeControl<T>({ backend, address }: Device, work: (control: ComObject) => T): T | undefined {
  return backend === 'wasapi' ? activate(address, ENDPOINT_VOLUME)?.use(work) : undefined;
}

export function createWindowsPlatform(): Platform {
  const known = new Map<string, Capabilities>();
  const asio = new AsioSurveyor(probeAsio);

  async function examine({ isBuiltIn, ...endpoint }: Endpoint): Promise<Device> {
    const { address, link } = endpoint;
    const common = { ...endpoint, backend: 'wasapi', busy: false } as const;
    if (link !== 'direct') return { ...common, ...mixerCapabilities(address, 24) };
    const found = known.get(address) ?? (await probeExclusive(address));
    if (typeof found !== 'number') known.set(address, found);
    const busy = found === DEVICE_IN_USE;
    // Where exclusive mode is forbidden there must be something to try, so that opening can say how to allow it.
    const exclusive = typeof found !== 'number' ? found : busy ? UNKNOWN_CAPABILITIES : mixerCapabilities(address, 16);
    if (!isBuiltIn) return { ...common, ...exclusive, busy };
    const { rates, bits, channels, bitsByRate } = exclusive;
    const whenExclusive = { rates, bits, channels, bitsByRate };
    return { ...common, ...mixerCapabilities(address, 24), link: 'shared', busy, whenExclusive };
  }

  async function survey(): Promise<Survey> {
    const endpoints = listEndpoints('output');
    const addresses = endpoints.map(({ address }) => address);
    for (const address of known.keys()) if (!addresses.includes(address)) known.delete(address);
    const devices: Device[] = [];
    for (const endpoint of endpoints) devices.push(await examine(endpoint));
    devices.push(...(await asio.survey(hasAsioHost() ? installedDrivers() : [], addresses.join())));
    const system = defaultOutputAddress();
    if (system === undefined) return { devices };
    return { devices, mixer: { rates: [mixFormatOf(system)?.rate ?? 48000], bits: 24, channels: 2 } };
  }

  return {
    survey,
    open: openSink,
    async probeBusy(device) {
      if (device.backend === 'asio') return asio.awaitProbe(device);
      throw deviceBusy(device.name, 'it is in use by another program. Close that, or choose another output.');
    },
    readVolume: (device) => withVolumeControl(device, readEndpointVolume),
    setVolume(device, change) {
      if (!withVolumeControl(device, (control) => setEndpointVolume(control, change)))
        throw deviceRefused(device.name, 'Windows would not change its volume');
    },
    listInputs: () => listEndpoints('input').map(({ id, name }) => ({ id, name })),
    async openInput(input, format) {
      const { stream } = await openExclusive({
        name: input.name,
        address: findEndpoint(input, 'input'),
        direction: 'input',
        wire: { mode: 'pcm', ...format, bits: 16 },
        latencySeconds: CAPTURE_BUFFER_SECONDS,
      });
      return stream;
    },
    describe: () => ({
      WASAPI: 'exclusive mode',
      PortAudio: describePortAudio(),
      'Feeding the device': describeDrain(DRAIN_FILES.windows, 'MinGW-w64'),
      ASIO: describeAsio(),
    }),
  };
}
