// An SACD or an edited master may hold music outside its track marks.
import type { Source } from './types.ts';

/** Every disc has this pause before its first track, and many after the last. */
export const USUAL_PAUSE_SECONDS = 2;

const LOOKS = 24;
const LOOK_FRAMES = 4096;
/** Three running means of this many bytes pass the lower treble, and take DSD's own noise far below `AUDIBLE`. */
const MEAN_BYTES = 32;
const AUDIBLE = 10 ** (-60 / 20);
const ONES = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll('0', '').length);

function runningMean(levels: Float64Array): Float64Array {
  let sum = 0;
  return levels.map((level, at) => (sum += level - (levels[at - MEAN_BYTES] ?? 0)) / MEAN_BYTES).subarray(MEAN_BYTES);
}

function swingOf(dsd: ArrayLike<number>, channel: number, channels: number): number {
  const levels = Float64Array.from(
    { length: dsd.length / channels },
    (_, at) => ONES[dsd[at * channels + channel]] / 4 - 1,
  );
  const smooth = runningMean(runningMean(runningMean(levels)));
  return (Math.max(...smooth) - Math.min(...smooth)) / 2;
}

/** Whether there is sound at any of some places in this stretch of DSD. It moves the Source. */
export async function isAudible(source: Source, from: number, to: number): Promise<boolean> {
  const { channels } = source.format;
  for (let look = 0; look < LOOKS; look++) {
    const start = from + Math.floor(((to - from) * look) / LOOKS);
    await source.seek(start);
    const dsd = await source.read(Math.min(LOOK_FRAMES, to - start));
    for (let channel = 0; channel < channels; channel++) if (swingOf(dsd, channel, channels) > AUDIBLE) return true;
  }
  return false;
}
