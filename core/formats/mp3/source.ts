import { joinSamples } from '../../audio.ts';
import { admitMemory } from '../../dsp/wasm-memories.ts';
import { type BlockDecoder, blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { damageReporter } from '../decoded-blocks.ts';
import { interleavePlanes } from '../planes.ts';
import type { OpenOptions, Source } from '../types.ts';
import { LOST } from './frame-index.ts';
import { frameIn, LONGEST_FRAME } from './frames.ts';
import type { Layout } from './layout.ts';

/** A frame may keep its data in the 511 bytes before it, and its sound overlaps the frames before. */
const RESERVOIR_BYTES = 2048;
const OVERLAP_FRAMES = 2;
const BLOCK_FRAMES = 4;

export async function mp3Source(file: ByteFile, layout: Layout, options: OpenOptions): Promise<Source> {
  const { format, first, index, skip, frames, estimated } = layout;
  const { MPEGDecoder } = await import('mpg123-decoder');
  admitMemory();
  // We trim by ourselves, so that it holds after a seek too.
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  const window = new ByteWindow(file);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  const order = format.channels === 1 ? [0] : [0, 1];
  let next = 0;

  async function decodeFrame(number: number): Promise<Float64Array> {
    const start = index.starts[number];
    // The frame before a gap is where the damage began, and those after it draw on what was lost.
    const isSound = !index.starts.slice(Math.max(0, number - OVERLAP_FRAMES), number + 2).includes(LOST);
    if (start !== LOST) {
      const bytes = await window.from(start, LONGEST_FRAME);
      const decoded = decoder.decodeFrame(bytes.subarray(0, frameIn(bytes, start, start)?.bytes ?? 0));
      if (isSound && decoded.samplesDecoded === first.samples)
        return interleavePlanes(decoded.channelData, first.samples, order);
    }
    reportDamage(Math.max(0, number * first.samples - skip), first.samples, 'an MP3 frame is lost');
    return new Float64Array(first.samples * format.channels);
  }

  const blocks: BlockDecoder = {
    async next() {
      await index.extendTo(next + BLOCK_FRAMES + 1);
      const skipped = Math.max(0, skip - next * first.samples);
      const decoded: Float64Array[] = [];
      while (decoded.length < BLOCK_FRAMES && next < index.starts.length) decoded.push(await decodeFrame(next++));
      return decoded.length > 0 ? joinSamples(decoded).subarray(skipped * format.channels) : undefined;
    },
    async seekNear(frame) {
      const wanted = Math.floor((frame + skip) / first.samples);
      await index.extendTo(wanted + 1);
      const settled = Math.max(0, Math.min(wanted, index.starts.length) - OVERLAP_FRAMES);
      for (next = settled; next > 0 && index.starts[settled] - index.starts[next] < RESERVOIR_BYTES;) next--;
      admitMemory();
      await decoder.reset();
      return Math.max(0, next * first.samples - skip);
    },
    close: () => file.close(),
  };
  return blockSource(format, frames, blocks, { estimated });
}
