import koffi from 'koffi';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { deviceGone } from '../native/device-errors.ts';
import { loadPortAudio } from '../portaudio/library.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import { ComObject, guid, received } from './com.ts';
import { AUDIO_CLIENT } from './formats.ts';
import { SAMPLE_BYTES } from '../wire-encoder.ts';

const RENDER_CLIENT = guid('f294acfc-3146-4483-a7bf-addca7c260e2');
const RENDER = { getBuffer: 3, releaseBuffer: 4 };

const copyMemory = koffi.load('ntdll.dll').func('void RtlMoveMemory(void *, const void *, size_t)');

function widenedTo32(packed: Uint8Array): Uint8Array {
  const wide = new Int32Array(packed.length / 3);
  for (let sample = 0, at = 0; at < packed.length; at += 3)
    wide[sample++] = (packed[at] << 8) | (packed[at + 1] << 16) | (packed[at + 2] << 24);
  return new Uint8Array(wide.buffer);
}

/**
 * PortAudio takes no frames before it has started the device, which would so begin with zeros and an underrun.
 * The first write therefore goes into the device's buffer directly, and only then is the stream started.
 */
export function blockingBuffer(name: string, stream: PortAudioStream, containerBits: number): DeviceBuffer {
  const getClient = loadPortAudio().handle.func('int PaWasapi_GetAudioClient(void *, void *, int)');
  const pointer = received((out) => getClient(stream.handle, out, 1));
  // PortAudio keeps this reference.
  const client = pointer ? new ComObject(pointer) : undefined;
  const size = Number(client?.get(AUDIO_CLIENT.bufferSize) ?? 0);
  if (!client || size === 0) throw deviceGone(name);
  let started = false;

  const prime = (bytes: Uint8Array, frames: number): boolean | undefined =>
    client.child(AUDIO_CLIENT.service, RENDER_CLIENT)?.use((render) => {
      const samples = 8 * SAMPLE_BYTES[stream.encoding] < containerBits ? widenedTo32(bytes) : bytes;
      const memory = render.get(RENDER.getBuffer, frames);
      if (memory) copyMemory(memory, samples, samples.length);
      return Boolean(memory) && render.call(RENDER.releaseBuffer, frames, 0) === 0;
    });

  return {
    encoding: stream.encoding,
    frames: size,
    room: () => (started ? stream.writeAvailable() : size),
    put(bytes, frames) {
      if (started) return stream.write(bytes, frames);
      if (!prime(bytes, frames)) throw deviceGone(name);
      stream.start();
      started = true;
      return false;
    },
    release: () => stream.close(),
  };
}
