// DSF fills its last block with zeros. Some rippers count them as audio, and so does every file made from theirs.
// In DSD a run of zeros is full negative level, which no recording holds: it would be a loud pop at each track's end.
import { sliceSource } from './slice.ts';
import type { Source } from './types.ts';

const BLOCK_FRAMES = 4096;
/** One zero byte alone may be a test signal's. */
const LEAST_ZERO_BYTES = 2;

async function paddingFrames(source: Source): Promise<number> {
  const { channels } = source.format;
  const length = Math.min(source.frames, BLOCK_FRAMES + 1);
  await source.seek(source.frames - length);
  let [frame, lastSounding] = [0, -1];
  for (
    let block;
    frame < length && (block = await source.read(length - frame)).length > 0;
    frame += block.length / channels
  ) {
    const at = (block as Uint8Array).findLastIndex((byte) => byte !== 0);
    if (at >= 0) lastSounding = frame + Math.floor(at / channels);
  }
  const zeros = length - 1 - lastSounding;
  return frame === length && lastSounding >= 0 && zeros * channels >= LEAST_ZERO_BYTES ? zeros : 0;
}

/** `open` gives a Source that is cheap to seek in. The first, which reports nothing, is only looked at and is not closed. */
export async function withoutZeroPadding(open: (isLook: boolean) => Source): Promise<Source> {
  const source = open(false);
  if (source.format.kind !== 'dsd' || source.frames === 0 || source.frames % BLOCK_FRAMES !== 0) return source;
  const padding = await paddingFrames(open(true));
  return padding > 0 ? sliceSource(source, 0, source.frames - padding) : source;
}
