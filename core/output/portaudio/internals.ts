// Two faults of PortAudio 19.7.0's front end, passed by calling the host API beneath it.
// The offsets are those of its own structs on 64-bit systems; `loadPortAudio` accepts no other version.
import koffi from 'koffi';
import { OPEN_STREAM_ARGUMENTS } from './library.ts';
import type { PortAudio, StreamParameters } from './library.ts';

/** Pa_OpenStream refuses any higher rate, though the host APIs take them. DoP needs 705.6 kHz for DSD256. */
export const HIGHEST_PUBLIC_RATE = 384_000;

/** A host API's public info lies inside its private struct, which goes on with a table of functions. */
const INFO_IN_HOST_API = 8n;
const OPEN_STREAM_IN_HOST_API = 56;
const INTERFACE_IN_STREAM = 16;

const OPEN_STREAM = koffi.proto('int', ['void *', ...OPEN_STREAM_ARGUMENTS]);
const CLOSE_STREAM = koffi.proto('int', ['void *']);

export function openAtAnyRate(
  portAudio: PortAudio,
  hostApiType: number,
  ...[stream, input, output, ...rest]: Parameters<PortAudio['openStream']>
): number {
  const index = portAudio.hostApiIndex(hostApiType);
  if (index < 0) return index;
  const hostApi = (portAudio.handle.func('void *Pa_GetHostApiInfo(int)')(index) as bigint) - INFO_IN_HOST_API;
  const firstDevice: number = koffi.decode(hostApi, 'unsigned long');
  // A host API numbers its own devices from 0.
  const local = (given: StreamParameters | null): StreamParameters | null =>
    given && given.device >= 0 ? { ...given, device: given.device - firstDevice } : given;
  const open = koffi.decode(hostApi, OPEN_STREAM_IN_HOST_API, 'void *');
  return koffi.call(open, OPEN_STREAM, hostApi, stream, local(input), local(output), ...rest);
}

/** Pa_CloseStream gives up if the stream cannot be stopped, as after an unplug, and would hold the device for ever. */
export function closeWhateverItsState(portAudio: PortAudio, stream: bigint): void {
  if (portAudio.isStopped(stream) === 0) portAudio.abortStream(stream);
  const stuck = portAudio.isStopped(stream) === 0;
  if (portAudio.closeStream(stream) === 0 || !stuck) return;
  const close = koffi.decode(koffi.decode(stream, INTERFACE_IN_STREAM, 'void *'), 'void *');
  koffi.call(close, CLOSE_STREAM, stream);
}
