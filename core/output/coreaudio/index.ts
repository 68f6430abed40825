import { DRAIN_FILES, describeDrain } from '../drain/library.ts';
import { openInHost } from '../driver-host/index.ts';
import type { MacLibraries } from '../driver-host/protocol.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import type { CaptureFormat, Input, Platform, Survey } from '../native/platform.ts';
import { takeLock } from '../native/process-lock.ts';
import { describePortAudio, loadPortAudio } from '../portaudio/library.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Device, Sink, SinkOptions, Wire } from '../types.ts';
import { MONO_AUDIO } from './claim.ts';
import { capabilitiesFromHal, defaultOutput, findDevice, hogOwner, isMonoAudioOn } from './devices.ts';
import { listDevices, nominalRate, NOT_HOGGED, type HalDevice } from './devices.ts';
import { loadHal, type Hal } from './hal.ts';
import { restoreAbandonedSettings } from './saved-settings.ts';
import { openStream } from './stream.ts';
import { readHalVolume, setHalVolume } from './volume.ts';

const CAPTURE_BUFFER_SECONDS = 1;

const SYSTEM_LIBRARIES: MacLibraries = {
  coreAudio: '/System/Library/Frameworks/CoreAudio.framework/Versions/A/CoreAudio',
  coreFoundation: '/System/Library/Frameworks/CoreFoundation.framework/Versions/A/CoreFoundation',
};

/** The thread that records from a device holds this until it ends. */
const recordingLock = (id: string): string => `recording ${id}`;

async function openSink(
  hal: Hal,
  libraries: MacLibraries,
  device: Device,
  wire: Wire,
  options: SinkOptions,
): Promise<Sink> {
  const unlock = await takeLock(recordingLock(device.id), { ifAvailable: true });
  unlock?.();
  const kind = { system: 'mac', libraries } as const;
  const [buffer, evidence] = await openInHost(kind, device, wire, { ...options, isRecording: !unlock });
  if (isMonoAudioOn(hal)) evidence.proved.push(`${MONO_AUDIO}.`);
  return new BufferedSink(device, wire, buffer, evidence);
}

async function openInput(
  hal: Hal,
  libraries: MacLibraries,
  input: Input,
  format: CaptureFormat,
): Promise<PortAudioStream> {
  const device = findDevice(hal, input, 'inpt');
  await takeLock(recordingLock(input.id), { mode: 'shared' });
  return openStream(hal, loadPortAudio(libraries.portAudio), device, {
    direction: 'input',
    rate: format.rate,
    channels: format.channels,
    isExact: device.link === 'direct',
    latencySeconds: CAPTURE_BUFFER_SECONDS,
  });
}

function survey(hal: Hal, found: HalDevice[]): Survey {
  // With mono audio on, nothing reaches a device untouched.
  const isMixed = isMonoAudioOn(hal);
  const devices = found.map((device): Device => {
    const link = device.link === 'direct' && (device.isBuiltIn || isMixed) ? 'shared' : device.link;
    const { rates, bits, channels, bitsByRate } = capabilitiesFromHal(hal, device, device.link);
    return {
      id: device.id,
      name: device.name,
      backend: 'coreaudio',
      address: device.uid,
      ...capabilitiesFromHal(hal, device, link),
      link,
      busy: (hogOwner(hal, device.object) ?? NOT_HOGGED) !== NOT_HOGGED,
      ...(device.isBuiltIn && !isMixed && { whenExclusive: { rates, bits, channels, bitsByRate } }),
    };
  });
  const system = defaultOutput(hal);
  const rate = system && nominalRate(hal, system);
  return rate ? { devices, mixer: { rates: [Math.round(rate)], bits: 24, channels: 2 } } : { devices };
}

export function createMacPlatform(libraries: MacLibraries = SYSTEM_LIBRARIES): Platform {
  const hal = loadHal(libraries.coreAudio, libraries.coreFoundation);
  let listed: HalDevice[] = [];
  const list = (): HalDevice[] => (listed = listDevices(hal, 'outp'));
  return {
    survey: async () => survey(hal, list()),
    open: (device, wire, options) => openSink(hal, libraries, device, wire, options),
    readVolume({ id }) {
      const isIt = (device: HalDevice): boolean => device.id === id && hal.text([device.object, 'uid ']) === device.uid;
      const device = listed.find(isIt) ?? list().find(isIt);
      return device && readHalVolume(hal, device);
    },
    setVolume: (device, change) => setHalVolume(hal, findDevice(hal, device, 'outp'), change),
    listInputs: () => listDevices(hal, 'inpt').map(({ id, name }) => ({ id, name })),
    openInput: (input, format) => openInput(hal, libraries, input, format),
    describe: () => ({
      CoreAudio: `HAL, with hog mode${isMonoAudioOn(hal) ? `; ${MONO_AUDIO}` : ''}`,
      PortAudio: describePortAudio(libraries.portAudio),
      'Feeding the device': describeDrain(
        libraries.drain ?? DRAIN_FILES.mac,
        "Apple's command line tools (xcode-select --install)",
      ),
    }),
    restoreAfterCrash: (dataFolder) => restoreAbandonedSettings(hal, dataFolder),
  };
}
