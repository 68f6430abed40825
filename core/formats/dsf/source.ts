import type { ByteFile } from '../byte-file.ts';
import { readAudioBytes, sourceOfBlocks } from '../decoded-blocks.ts';
import type { Source } from '../types.ts';
import type { DsfLayout } from './layout.ts';

const READ_BYTES = 256 * 1024;

const UNCHANGED = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const BITS_REVERSED = UNCHANGED.map((byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

function weave(block: Uint8Array, bitOrder: Uint8Array, into: Uint8Array, first: number, channels: number): void {
  for (let from = 0, to = first; from < block.length; from++, to += channels) into[to] = bitOrder[block[from]];
}

export function dsfSource(file: ByteFile, { format, lsbFirst, blockBytes, audioStart, frames }: DsfLayout): Source {
  const { channels } = format;
  const bitOrder = lsbFirst ? BITS_REVERSED : UNCHANGED;
  const framesARead = Math.ceil(READ_BYTES / (blockBytes * channels)) * blockBytes;
  const woven = new Uint8Array(framesARead * channels);
  return sourceOfBlocks(format, frames, {
    async blockAt(frame) {
      const start = frame - (frame % blockBytes);
      const count = Math.min(framesARead, frames - start);
      // The last channel's padding is not asked for, as a cut-off file lacks it.
      const length = count + Math.ceil(count / blockBytes) * blockBytes * (channels - 1);
      const bytes = await readAudioBytes(file, audioStart + start * channels, length);
      for (let at = 0; at < length; at += blockBytes) {
        const channel = (at / blockBytes) % channels;
        weave(bytes.subarray(at, at + blockBytes), bitOrder, woven, at - channel * blockBytes + channel, channels);
      }
      return { start, samples: woven.subarray(0, count * channels) };
    },
    close: () => file.close(),
  });
}
