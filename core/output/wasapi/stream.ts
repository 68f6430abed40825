import type { OnebitError } from '../../errors.ts';
import type { PcmEncoding } from '../native/capabilities.ts';
import { describeWire, deviceBusy, deviceGone, deviceRefused, wireRefused } from '../native/device-errors.ts';
import type { Input } from '../native/platform.ts';
import { loadPortAudio } from '../portaudio/library.ts';
import { PortAudioStream } from '../portaudio/stream.ts';
import type { StreamRequest } from '../portaudio/stream.ts';
import type { Wire } from '../types.ts';
import { ComObject, received } from './com.ts';
import { addressOf, audioClientOf, listEndpoints } from './endpoints.ts';
import {
  askExclusive,
  decodeWaveFormat,
  DEVICE_IN_USE,
  DEVICE_INVALIDATED,
  EXCLUSIVE_NOT_ALLOWED,
  SAMPLE_LAYOUTS,
  WAVE_FORMAT_BYTES,
} from './formats.ts';
import type { WaveFormat } from './formats.ts';

const HOST_API_WASAPI = 13;
const [EXCLUSIVE, POLLING, EXPLICIT_FORMAT, CONVERT_FOR_MIXER] = [1, 8, 32, 64];
const STREAM_INFO_BYTES = 56;
const INVALID_DEVICE = -9996;

type Direction = 'output' | 'input';

function explain(name: string, result: number): OnebitError | undefined {
  if (result === DEVICE_IN_USE) return deviceBusy(name);
  if (result === DEVICE_INVALIDATED) return deviceGone(name);
  if (result !== EXCLUSIVE_NOT_ALLOWED) return undefined;
  return deviceRefused(name, 'turn on "Allow applications to take exclusive control" in its Windows sound properties');
}

/** An output gets the narrowest samples that hold the wire's bits, and an input the widest. */
function chooseEncoding(name: string, address: string, wire: Wire, direction: Direction): PcmEncoding {
  const layouts = SAMPLE_LAYOUTS.filter(({ bits }) => bits >= wire.bits);
  const encoding = audioClientOf(address)?.use((client) => {
    for (const layout of direction === 'input' ? layouts.toReversed() : layouts) {
      const answer = askExclusive(client, { rate: wire.rate, channels: wire.channels, ...layout });
      if (answer === 0) return layout.encoding;
      const failure = explain(name, answer);
      if (failure) throw failure;
    }
    throw wireRefused(name, wire);
  });
  if (!encoding) throw deviceGone(name);
  return encoding;
}

/** By the endpoint's id: names repeat, and each device is also listed under three other host APIs. */
function locate(name: string, address: string): number {
  const portAudio = loadPortAudio();
  const endpointAt = portAudio.handle.func('int PaWasapi_GetIMMDevice(int, void *)');
  const wasapi = portAudio.hostApiIndex(HOST_API_WASAPI);
  const found = portAudio.devices().find(({ index, hostApi }) => {
    const endpoint = hostApi === wasapi && received((out) => endpointAt(index, out));
    return endpoint && addressOf(new ComObject(endpoint)) === address;
  });
  if (!found) throw deviceGone(name);
  return found.index;
}

function grantedFormat(stream: PortAudioStream, direction: Direction): WaveFormat | undefined {
  const read = loadPortAudio().handle.func('int PaWasapi_GetDeviceCurrentFormat(void *, void *, uint32, int)');
  const format = Buffer.alloc(WAVE_FORMAT_BYTES);
  const size: number = read(stream.handle, format, format.length, direction === 'output' ? 1 : 0);
  return size === format.length ? decodeWaveFormat(format) : undefined;
}

export function findEndpoint({ id, name }: Input, direction: Direction): string {
  const address = listEndpoints(direction).find((endpoint) => endpoint.id === id)?.address;
  if (address === undefined) throw deviceGone(name);
  return address;
}

export interface WasapiRequest extends Pick<StreamRequest, 'name' | 'direction' | 'latencySeconds' | 'callback'> {
  address: string;
  wire: Wire;
}

function openWith(flags: number, encoding: PcmEncoding, request: WasapiRequest): Promise<PortAudioStream> {
  const { name, address, wire } = request;
  const portAudio = loadPortAudio();
  const hostInfo = new Uint32Array(STREAM_INFO_BYTES / 4);
  hostInfo.set([STREAM_INFO_BYTES, HOST_API_WASAPI, 1, flags]);
  return PortAudioStream.open(portAudio, {
    ...request,
    rate: wire.rate,
    channels: wire.channels,
    encoding,
    hostApiType: HOST_API_WASAPI,
    hostInfo: new Uint8Array(hostInfo.buffer),
    locate: () => locate(name, address),
    explain: (code) => (code === INVALID_DEVICE ? explain(name, portAudio.hostError().code >>> 0) : undefined),
  });
}

/** Opens a stream that bypasses the mixer, and reads its format back. It is not started. */
export async function openExclusive(request: WasapiRequest): Promise<{ stream: PortAudioStream; format: WaveFormat }> {
  const { name, address, wire, direction } = request;
  const encoding = chooseEncoding(name, address, wire, direction);
  const stream = await openWith(EXCLUSIVE | EXPLICIT_FORMAT | POLLING, encoding, request);
  return stream.orClose(() => {
    const format = grantedFormat(stream, direction);
    if (format?.rate !== wire.rate || format.channels !== wire.channels || format.bits < wire.bits)
      throw deviceRefused(name, `Windows opened it in another format than ${describeWire(wire)}`);
    return { stream, format };
  });
}

/** Opens a stream into the mixer, which converts it if its own format is another. It is not started. */
export function openShared(request: WasapiRequest): Promise<PortAudioStream> {
  return openWith(CONVERT_FOR_MIXER | POLLING, 's32', request);
}
