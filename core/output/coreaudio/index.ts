import { BufferedSink } from '../native/buffered-sink.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { deviceGone, deviceRefused } from '../native/device-errors.ts';
import type { Input, Platform, Survey } from '../native/platform.ts';
import { describePortAudio, loadPortAudio } from '../portaudio/library.ts';
import type { PortAudio } from '../portaudio/library.ts';
import { PortAudioStream } from '../portaudio/stream.ts';
import type { StreamRequest } from '../portaudio/stream.ts';
import type { Device, Sink, SinkOptions, Wire } from '../types.ts';
import { Claim } from './claim.ts';
import { capabilitiesFromHal, hogOwner, listDevices, nominalRate, NOT_HOGGED } from './devices.ts';
import type { HalDevice } from './devices.ts';
import { loadHal, SYSTEM_OBJECT } from './hal.ts';
import type { Hal } from './hal.ts';
import { restoreAbandonedSettings } from './saved-settings.ts';

const HOST_API_CORE_AUDIO = 5;
const SET_RATE_OR_FAIL = 3n;
const CAPTURE_BUFFER_SECONDS = 1;
const RECHECK_MS = 100;

export interface MacLibraries {
  coreAudio: string;
  coreFoundation: string;
  portAudio?: string;
}

const SYSTEM_LIBRARIES: MacLibraries = {
  coreAudio: '/System/Library/Frameworks/CoreAudio.framework/Versions/A/CoreAudio',
  coreFoundation: '/System/Library/Frameworks/CoreFoundation.framework/Versions/A/CoreFoundation',
};

type Request = Pick<StreamRequest, 'direction' | 'rate' | 'channels' | 'latencySeconds'>;

function findDevice(hal: Hal, { id, name }: Input, scope: 'outp' | 'inpt'): HalDevice {
  const found = listDevices(hal, scope).find((device) => device.id === id);
  if (!found) throw deviceGone(name);
  return found;
}

/** PortAudio shows only a device's name until it is open, so twins are told apart by their order, and checked after. */
async function openStream(
  hal: Hal,
  portAudio: PortAudio,
  device: HalDevice,
  request: Request,
): Promise<PortAudioStream> {
  const isOutput = request.direction === 'output';
  const flags = device.link === 'direct' ? SET_RATE_OR_FAIL : 0n;
  const stream = await PortAudioStream.open(portAudio, {
    ...request,
    name: device.name,
    // Never packed 24 bits: PortAudio's blocking ring counts four bytes for each such sample, and overruns the heap.
    encoding: 's32',
    hostApiType: HOST_API_CORE_AUDIO,
    // PaMacCoreStreamInfo: size, host API, version, flags, and no channel map.
    hostInfo: new Uint8Array(BigUint64Array.of(48n, BigInt(HOST_API_CORE_AUDIO), 1n, flags, 0n, 0n).buffer),
    locate() {
      const place = listDevices(hal, isOutput ? 'outp' : 'inpt')
        .filter(({ name }) => name === device.name)
        .findIndex(({ object }) => object === device.object);
      const twins = portAudio
        .devices()
        .filter((it) => it.name === device.name && (isOutput ? it.maxOutputChannels : it.maxInputChannels) > 0);
      if (!twins[place]) throw deviceGone(device.name);
      return twins[place].index;
    },
  });
  return stream.orClose(() => {
    const opened = portAudio.handle.func(`uint32 PaMacCore_GetStream${isOutput ? 'Output' : 'Input'}Device(void *)`);
    if (opened(stream.handle) !== device.object) throw deviceRefused(device.name, 'PortAudio took another for it');
    return stream;
  });
}

/** PortAudio does not tell the size of its ring, which starts full of zeros. This is the rule by which it chose it. */
function ringFrames(hal: Hal, device: HalDevice, { rate, latencySeconds }: Request): number {
  const deviceFrames = hal.integer([device.object, 'fsiz', 'outp']) ?? 0;
  return 2 ** Math.ceil(Math.log2(Math.max(Math.round(2 * latencySeconds * rate), 3 * deviceFrames)));
}

function startedBuffer(stream: PortAudioStream, frames: number, claim: Claim | undefined): DeviceBuffer {
  claim?.verify();
  let checkedAt = performance.now();
  stream.start();
  return {
    encoding: stream.encoding,
    frames,
    room() {
      if (performance.now() - checkedAt > RECHECK_MS) {
        claim?.verify();
        checkedAt = performance.now();
      }
      return stream.writeAvailable();
    },
    put: (bytes, frames) => stream.write(bytes, frames),
    release: () => stream.close().finally(() => claim?.release()),
  };
}

async function openSink(
  hal: Hal,
  portAudio: PortAudio,
  device: Device,
  wire: Wire,
  options: SinkOptions,
): Promise<Sink> {
  const found = findDevice(hal, device, 'outp');
  const claim = found.link === 'direct' ? new Claim(hal, found, wire, options.dataFolder) : undefined;
  try {
    await claim?.take();
    // The ring comes out between two and four times this.
    const latencySeconds = options.bufferSeconds / 3;
    const request: Request = { direction: 'output', rate: wire.rate, channels: wire.channels, latencySeconds };
    const stream = await openStream(hal, portAudio, found, request);
    const buffer = await stream.orClose(() => startedBuffer(stream, ringFrames(hal, found, request), claim));
    const shared = { proved: [], assumed: ['macOS may mix, resample or compress the audio on this link.'] };
    return new BufferedSink(device, wire, buffer, claim?.evidence() ?? shared);
  } catch (error) {
    await claim?.release();
    throw error;
  }
}

function survey(hal: Hal): Survey {
  const devices = listDevices(hal, 'outp').map((device): Device => ({
    id: device.id,
    name: device.name,
    backend: 'coreaudio',
    address: device.uid,
    ...capabilitiesFromHal(hal, device),
    link: device.link,
    busy: (hogOwner(hal, device.object) ?? NOT_HOGGED) !== NOT_HOGGED,
  }));
  const system = hal.integer([SYSTEM_OBJECT, 'dOut']);
  const rate = system && nominalRate(hal, system);
  return rate ? { devices, mixer: { rates: [Math.round(rate)], bits: 24, channels: 2 } } : { devices };
}

export function createMacPlatform(libraries: MacLibraries = SYSTEM_LIBRARIES): Platform {
  const hal = loadHal(libraries.coreAudio, libraries.coreFoundation);
  // With no run loop named, the HAL keeps its device list fresh on a thread of its own. Plain Node runs none.
  hal.set([SYSTEM_OBJECT, 'rnlp'], BigUint64Array.of(0n));
  const portAudio = (): PortAudio => loadPortAudio(libraries.portAudio);
  return {
    survey: async () => survey(hal),
    open: async (device, wire, options) => openSink(hal, portAudio(), device, wire, options),
    listInputs: () => listDevices(hal, 'inpt').map(({ id, name }) => ({ id, name })),
    openInput: async (input, format) =>
      openStream(hal, portAudio(), findDevice(hal, input, 'inpt'), {
        direction: 'input',
        ...format,
        latencySeconds: CAPTURE_BUFFER_SECONDS,
      }),
    describe: () => ({ CoreAudio: 'HAL, with hog mode', PortAudio: describePortAudio(libraries.portAudio) }),
    restoreAfterCrash: (dataFolder) => restoreAbandonedSettings(hal, dataFolder),
  };
}
