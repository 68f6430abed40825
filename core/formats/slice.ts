import { silence } from '../audio.ts';
import type { Source } from './types.ts';

/** A part of `source`, which the result owns. The end is exclusive, and may be Infinity. */
export async function sliceSource(source: Source, startFrame: number, endFrame: number): Promise<Source> {
  let position = startFrame;
  try {
    await source.seek(startFrame);
  } catch (error) {
    await source.close();
    throw error;
  }
  return {
    format: source.format,
    frames: Math.max(0, Math.min(endFrame, source.frames) - startFrame),
    async read(maxFrames, lend) {
      if (position >= endFrame) return silence(source.format, 0);
      const block = await source.read(Math.min(maxFrames, endFrame - position), lend);
      position += block.length / source.format.channels;
      return block;
    },
    async seek(frame) {
      position = startFrame + frame;
      if (position < endFrame) await source.seek(position);
    },
    close: () => source.close(),
  };
}
