import { weaveBlocks } from '../../dsp/byte-layout.ts';
import type { ByteFile } from '../byte-file.ts';
import { bytesARead, readAudioBytes, sourceOfBlocks } from '../decoded-blocks.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { DsfLayout } from './layout.ts';

export function dsfSource(
  file: ByteFile,
  { format, lsbFirst, blockBytes, audioStart, frames }: DsfLayout,
  options: OpenOptions,
): Source {
  const { channels } = format;
  const framesARead = Math.ceil(Math.min(bytesARead(options) / channels, frames) / blockBytes) * blockBytes;
  const stored = Buffer.allocUnsafeSlow(framesARead * channels);
  const woven = new Uint8Array(framesARead * channels);
  return sourceOfBlocks(format, frames, {
    async blockAt(frame) {
      const start = frame - (frame % blockBytes);
      const count = Math.min(framesARead, frames - start);
      // The last channel's padding is not asked for, as a cut-off file lacks it.
      const length = count + Math.ceil(count / blockBytes) * blockBytes * (channels - 1);
      const bytes = await readAudioBytes(file, audioStart + start * channels, length, stored);
      const samples = woven.subarray(0, count * channels);
      weaveBlocks(bytes, { channels, blockBytes, lsbFirst }, samples);
      return { start, samples };
    },
    close: () => file.close(),
  });
}
