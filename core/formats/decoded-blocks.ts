import { type AudioFormat, framesPerSecond, type Samples } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { blockSource } from './block-source.ts';
import type { ByteFile } from './byte-file.ts';
import { silenceReporter } from './faults.ts';
import type { OpenOptions, Source } from './types.ts';

export interface DecodedBlock {
  /** The number of its first frame. */
  start: number;
  samples: Samples;
}

export interface RandomAccessDecoder {
  /** The block that holds this frame. Its samples may be overwritten by the next call. */
  blockAt(frame: number): Promise<DecodedBlock>;
  close(): Promise<void>;
}

/** The Source of a format whose blocks decode on their own, so that a seek is only a change of position. */
export function sourceOfBlocks(format: AudioFormat, frames: number, decoder: RandomAccessDecoder): Source {
  let position = 0;
  return blockSource(format, frames, {
    async next() {
      const { start, samples } = await decoder.blockAt(position);
      const rest = samples.subarray((position - start) * format.channels);
      position += rest.length / format.channels;
      return rest;
    },
    seekNear: async (frame) => (position = frame),
    close: () => decoder.close(),
  });
}

/** Reads bytes that the file held when it was opened. */
export async function readAudioBytes(file: ByteFile, position: number, length: number, into?: Buffer): Promise<Buffer> {
  const bytes = await file.read(position, length, into);
  if (bytes.length < length) throw new OnebitError('io', `${file.path}: the file became shorter while it was read`);
  return bytes;
}

/**
 * Hears of frames that were replaced by silence, and warns once for each unbroken run of them.
 * A run over all `totalFrames` is an error: nothing but silence is no success.
 */
export function damageReporter(
  path: string,
  format: AudioFormat,
  onWarning?: (message: string) => void,
  totalFrames = Infinity,
): (start: number, frames: number, cause: string) => void {
  let [runStart, runEnd] = [-1, -1];
  let latestCause = '';
  const report = silenceReporter(path, framesPerSecond(format), {
    onWarning: (message) => onWarning?.(`${message} (${latestCause})`),
  });
  return (start, frames, cause) => {
    latestCause = cause;
    if (start !== runEnd) report((runStart = start));
    runEnd = start + frames;
    if (runStart === 0 && runEnd >= totalFrames)
      throw new OnebitError('damaged', `${path}: none of its audio can be read (${cause})`);
  };
}

/** A read through the thread pool must be worth its wait. A blocking one is best kept within the processor's cache. */
export function bytesARead({ blocking }: OpenOptions): number {
  return (blocking ? 256 : 512) * 1024;
}
