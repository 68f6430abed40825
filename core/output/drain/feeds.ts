import type { DeviceBuffer } from '../native/buffered-sink.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import { createWireEncoder, SAMPLE_BYTES } from '../wire-encoder.ts';
import type { LastRing } from './last-ring.ts';

/** What takes frames from the last ring to a stream. */
export interface Feed {
  /** The first call starts the stream. It throws once the stream has died. */
  serve(): void;
}

/** For a stream that was opened with drain.c as its callback. */
export function nativeFeed(ring: LastRing, stream: PortAudioStream): Feed {
  ring.setSampleBytes(SAMPLE_BYTES[stream.encoding]);
  let isStarted = false;
  return {
    serve() {
      if (isStarted) return stream.checkActive();
      isStarted = true;
      stream.start();
    },
  };
}

/** For a blocking stream. The silence is right here too, for as long as this process is given the processor. */
export function blockingFeed(ring: LastRing, buffer: Omit<DeviceBuffer, 'release'>): Feed {
  const packer = createWireEncoder({ mode: 'pcm', rate: 0, channels: 1, bits: 16 }, buffer.encoding);
  return {
    serve() {
      const room = buffer.room();
      // While the device is still half full, music may yet come in time.
      const frames = Math.min(room, Math.max(ring.waiting, room - (buffer.frames >> 1)));
      if (frames > 0 && buffer.put(packer.encode(ring.take(frames)), frames)) ring.countGap();
    },
  };
}
