import koffi from 'koffi';
import { deviceGone, deviceRefused } from '../native/device-errors.ts';
import type { PortAudio } from '../portaudio/library.ts';
import { PortAudioStream } from '../portaudio/stream.ts';
import type { StreamRequest } from '../portaudio/stream.ts';
import { channelCount, listDevices } from './devices.ts';
import type { HalDevice } from './devices.ts';
import type { Hal } from './hal.ts';

const HOST_API_CORE_AUDIO = 5;
const SET_RATE_OR_FAIL = 3n;
const STREAM_INFO_BYTES = 48n;

export interface MacRequest extends Pick<
  StreamRequest,
  'direction' | 'rate' | 'channels' | 'latencySeconds' | 'callback'
> {
  /** Otherwise macOS may resample. */
  isExact: boolean;
  /** The device's channel for each of the stream's. */
  places?: number[];
}

/** For each of the device's channels, the stream's that it gets, or -1. Empty where they are simply in order. */
function channelMap(deviceChannels: number, places: number[] = []): Int32Array {
  if (places.every((place, channel) => place === channel) || Math.max(...places) >= deviceChannels)
    return new Int32Array(0);
  return Int32Array.from({ length: deviceChannels }, (_, channel) => places.indexOf(channel));
}

/** PortAudio shows only a device's name until it is open, so twins are told apart by their order, and checked after. */
function locate(hal: Hal, portAudio: PortAudio, device: HalDevice, isOutput: boolean): number {
  const place = listDevices(hal, isOutput ? 'outp' : 'inpt')
    .filter(({ name }) => name === device.name)
    .findIndex(({ object }) => object === device.object);
  const twins = portAudio
    .devices()
    .filter((it) => it.name === device.name && (isOutput ? it.maxOutputChannels : it.maxInputChannels) > 0);
  if (!twins[place]) throw deviceGone(device.name);
  return twins[place].index;
}

/** It is not started. */
export async function openStream(
  hal: Hal,
  portAudio: PortAudio,
  device: HalDevice,
  request: MacRequest,
): Promise<PortAudioStream> {
  const isOutput = request.direction === 'output';
  const map = channelMap(channelCount(hal, device), request.places);
  const mapCopy: bigint = map.length > 0 ? koffi.alloc('int32', map.length) : 0n;
  if (mapCopy) koffi.encode(mapCopy, 'int32', map, map.length);
  const flags = request.isExact ? SET_RATE_OR_FAIL : 0n;
  // PaMacCoreStreamInfo: size, host API, version, flags, and the channel map with its length.
  const info = BigUint64Array.of(
    STREAM_INFO_BYTES,
    BigInt(HOST_API_CORE_AUDIO),
    1n,
    flags,
    mapCopy,
    BigInt(map.length),
  );
  const stream = await PortAudioStream.open(portAudio, {
    ...request,
    name: device.name,
    // Never packed 24 bits: PortAudio's blocking ring counts four bytes for each such sample, and overruns the heap.
    encoding: 's32',
    hostApiType: HOST_API_CORE_AUDIO,
    hostInfo: new Uint8Array(info.buffer),
    locate: () => locate(hal, portAudio, device, isOutput),
  }).finally(() => mapCopy && koffi.free(mapCopy));
  return stream.orClose(() => {
    const opened = portAudio.handle.func(`uint32 PaMacCore_GetStream${isOutput ? 'Output' : 'Input'}Device(void *)`);
    if (opened(stream.handle) !== device.object) throw deviceRefused(device.name, 'PortAudio took another for it');
    return stream;
  });
}
