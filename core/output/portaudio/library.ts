import koffi from 'koffi';
import type { LibraryHandle } from 'koffi';
import { messageOf, OnebitError } from '../../errors.ts';
import { portAudioFile } from '../native/naudiodon-files.ts';

/**
 * The layouts of the host-specific structs, and what each flag promises, were checked for this version only. The macOS
 * library is a later one that gives the same number. A test pins each file by its hash: signing an app changes that.
 */
const VERSION_19_7_0 = 0x130700;

export interface StreamParameters {
  device: number;
  channelCount: number;
  sampleFormat: number;
  suggestedLatency: number;
  hostApiSpecificStreamInfo: bigint | null;
}

const STREAM_PARAMETERS = koffi.pointer(
  koffi.struct({
    device: 'int',
    channelCount: 'int',
    sampleFormat: 'unsigned long',
    suggestedLatency: 'double',
    hostApiSpecificStreamInfo: 'void *',
  }),
);
export const OPEN_STREAM_ARGUMENTS = [
  koffi.out(koffi.pointer('void *')),
  STREAM_PARAMETERS,
  STREAM_PARAMETERS,
  'double',
  'unsigned long',
  'unsigned long',
  'void *',
  'void *',
];
const DEVICE_INFO_HEAD = koffi.struct({
  structVersion: 'int',
  name: 'const char *',
  hostApi: 'int',
  maxInputChannels: 'int',
  maxOutputChannels: 'int',
});
const STREAM_INFO = koffi.struct({
  structVersion: 'int',
  inputLatency: 'double',
  outputLatency: 'double',
  sampleRate: 'double',
});
const HOST_ERROR = koffi.struct({ hostApiType: 'int', code: 'long', text: 'const char *' });

export interface PortAudioDevice {
  index: number;
  name: string;
  hostApi: number;
  maxInputChannels: number;
  maxOutputChannels: number;
}

export interface PortAudio {
  /** For the calls that only one host API has. */
  readonly handle: LibraryHandle;
  readonly version: string;
  initialize(): number;
  terminate(): number;
  hostApiIndex(type: number): number;
  devices(): PortAudioDevice[];
  openStream(
    stream: (bigint | null)[],
    input: StreamParameters | null,
    output: StreamParameters | null,
    rate: number,
    framesPerBuffer: number,
    flags: number,
    callback: bigint | null,
    userData: BigUint64Array | null,
  ): number;
  streamInfo(stream: bigint): { sampleRate: number; outputLatency: number };
  startStream(stream: bigint): number;
  abortStream(stream: bigint): number;
  isStopped(stream: bigint): number;
  isActive(stream: bigint): number;
  closeStream(stream: bigint): number;
  writeAvailable(stream: bigint): number;
  write(stream: bigint, bytes: Uint8Array, frames: number): number;
  readAvailable(stream: bigint): number;
  read(stream: bigint, bytes: Uint8Array, frames: number): number;
  errorText(code: number): string;
  hostError(): { code: number; text: string | null };
}

function bind(handle: LibraryHandle): PortAudio {
  const deviceCount = handle.func('int Pa_GetDeviceCount()');
  const deviceInfo = handle.func('void *Pa_GetDeviceInfo(int)');
  const streamInfo = handle.func('void *Pa_GetStreamInfo(void *)');
  const hostError = handle.func('void *Pa_GetLastHostErrorInfo()');
  return {
    handle,
    version: handle.func('const char *Pa_GetVersionText()')(),
    initialize: handle.func('int Pa_Initialize()'),
    terminate: handle.func('int Pa_Terminate()'),
    hostApiIndex: handle.func('int Pa_HostApiTypeIdToHostApiIndex(int)'),
    devices: () =>
      Array.from({ length: deviceCount() }, (_, index) => ({
        index,
        ...koffi.decode(deviceInfo(index), DEVICE_INFO_HEAD),
      })),
    openStream: handle.func('Pa_OpenStream', 'int', OPEN_STREAM_ARGUMENTS),
    streamInfo: (stream) => koffi.decode(streamInfo(stream), STREAM_INFO),
    startStream: handle.func('int Pa_StartStream(void *)'),
    abortStream: handle.func('int Pa_AbortStream(void *)'),
    isStopped: handle.func('int Pa_IsStreamStopped(void *)'),
    isActive: handle.func('int Pa_IsStreamActive(void *)'),
    closeStream: handle.func('int Pa_CloseStream(void *)'),
    writeAvailable: handle.func('long Pa_GetStreamWriteAvailable(void *)'),
    write: handle.func('int Pa_WriteStream(void *, const void *, unsigned long)'),
    readAvailable: handle.func('long Pa_GetStreamReadAvailable(void *)'),
    read: handle.func('int Pa_ReadStream(void *, void *, unsigned long)'),
    errorText: handle.func('const char *Pa_GetErrorText(int)'),
    hostError: () => koffi.decode(hostError(), HOST_ERROR),
  };
}

const loaded = new Map<string, PortAudio>();

/** Loads the PortAudio that naudiodon brings. It does not initialise it. */
export function loadPortAudio(path: string | undefined = portAudioFile()): PortAudio {
  if (!path) throw new OnebitError('device-refused', `PortAudio: there is no build of it for ${process.arch}`);
  let portAudio = loaded.get(path);
  if (portAudio) return portAudio;
  try {
    const handle = koffi.load(path);
    if (handle.func('int Pa_GetVersion()')() !== VERSION_19_7_0) throw new Error('it is not PortAudio 19.7.0');
    portAudio = bind(handle);
  } catch (error) {
    throw new OnebitError('device-refused', `${path}: ${messageOf(error)}`, { cause: error });
  }
  loaded.set(path, portAudio);
  return portAudio;
}

export function describePortAudio(path?: string): string {
  try {
    return loadPortAudio(path).version;
  } catch (error) {
    return `not available (${messageOf(error)})`;
  }
}
