import { type AudioFormat, type Samples, silence } from '../audio.ts';
import { sweepBuffers } from '../memory.ts';
import type { Source } from './types.ts';

/** A decoder that works in whole blocks. It starts at frame 0. */
export interface BlockDecoder {
  /** The next block, which need last only until the next call, or undefined at the end. A block may be empty. */
  next(): Promise<Samples | undefined>;
  /** Moves to a block that starts at or before `frame`, and says at which frame. */
  seekNear(frame: number): Promise<number>;
  close(): Promise<void>;
}

/** Left to itself, V8 lets 64 MB of dead copies gather, each in fresh pages, and then collects the whole heap. */
const SWEEP_BYTES = 8 * 1024 * 1024;

let unsweptBytes = 0;

/** Unlike `slice`, this does not first fill the copy with zeros. */
function copyOf(samples: Samples): Samples {
  if ((unsweptBytes += samples.byteLength) > SWEEP_BYTES) {
    unsweptBytes = 0;
    sweepBuffers();
  }
  const SameKind = samples.constructor as new (buffer: ArrayBuffer) => Samples;
  const copy = new SameKind(Buffer.allocUnsafeSlow(samples.byteLength).buffer);
  copy.set(samples);
  return copy;
}

/** Gives exact seeks and reads of any size. Where `frames` is only an estimate, the decoder alone ends the audio. */
export function blockSource(
  format: AudioFormat,
  frames: number,
  decoder: BlockDecoder,
  { estimated = false } = {},
): Source {
  const { channels } = format;
  const end = estimated ? Infinity : frames;
  let block = silence(format, 0);
  let blockStart = 0;
  let position = 0;
  const blockEnd = (): number => blockStart + block.length / channels;

  return {
    format,
    frames,
    async read(maxFrames, lend) {
      if (position >= end) return silence(format, 0);
      while (blockEnd() <= position) {
        const next = await decoder.next();
        if (!next) return silence(format, 0);
        blockStart = blockEnd();
        block = next;
      }
      const from = position - blockStart;
      position = Math.min(position + maxFrames, blockEnd(), end);
      const part = block.subarray(from * channels, (position - blockStart) * channels);
      return lend ? part : copyOf(part);
    },
    async seek(frame) {
      position = frame;
      if (frame >= end || (frame >= blockStart && frame <= blockEnd())) return;
      block = silence(format, 0);
      blockStart = await decoder.seekNear(frame);
    },
    close: () => decoder.close(),
  };
}
