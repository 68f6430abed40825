import type { DeviceBuffer } from './buffered-sink.ts';

/** A stream that another process plays. */
export interface RemoteStream extends Pick<DeviceBuffer, 'encoding' | 'frames' | 'release' | 'isStarting'> {
  /** The totals that it last reported. It throws once the stream has failed. */
  progress(): { played: number; underruns: number };
  /** It must keep no reference to the bytes. */
  send(bytes: Uint8Array): void;
}

export function remoteBuffer(stream: RemoteStream): DeviceBuffer {
  let written = 0;
  let counted = 0;
  return {
    ...stream,
    room: () => stream.frames - (written - stream.progress().played),
    put(bytes, frames) {
      const { underruns } = stream.progress();
      const ranDry = underruns > counted;
      counted = underruns;
      stream.send(bytes);
      written += frames;
      return ranDry;
    },
  };
}
