import type { ByteFile } from '../byte-file.ts';
import { bytesARead, readAudioBytes, sourceOfBlocks } from '../decoded-blocks.ts';
import { cutOffWarning } from '../faults.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { DffLayout } from './layout.ts';

/** The audio of a DSDIFF file, as far as it is whole. */
export interface Sound {
  frames: number;
  warnings: string[];
  open(options: OpenOptions): Source;
}

export function plainSound(file: ByteFile, { format, sound }: DffLayout): Sound {
  const { channels } = format;
  const claimedFrames = Math.floor(sound.size / channels);
  const frames = Math.min(claimedFrames, Math.floor((file.size - sound.start) / channels));
  return {
    frames,
    warnings: frames < claimedFrames ? [cutOffWarning(file.path, (frames * 8) / format.rate)] : [],
    open(options) {
      const framesARead = Math.min(frames, Math.ceil(bytesARead(options) / channels));
      // Two buffers take turns, so that a read that fails halfway does not spoil the block before it.
      const buffers = [0, 1].map(() => Buffer.allocUnsafeSlow(framesARead * channels));
      return sourceOfBlocks(format, frames, {
        async blockAt(start) {
          const length = Math.min(framesARead, frames - start) * channels;
          const bytes = await readAudioBytes(file, sound.start + start * channels, length, buffers[0]);
          buffers.reverse();
          return { start, samples: new Uint8Array(bytes.buffer, bytes.byteOffset, length) };
        },
        close: () => file.close(),
      });
    },
  };
}
