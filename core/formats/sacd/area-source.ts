import { DSD_SILENCE, type DsdFormat, silence } from '../../audio.ts';
import { damageReporter, sourceOfBlocks } from '../decoded-blocks.ts';
import { dstFrameBytes, dstSource, FRAMES_A_SECOND, type FrameStore } from '../dst/source.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { Area } from './area.ts';
import { areaFrames, isLostInLastSector } from './audio-sectors.ts';
import type { Sectors } from './sectors.ts';

function plainSource(sectors: Sectors, format: DsdFormat, store: FrameStore, options: OpenOptions): Source {
  const frameBytes = dstFrameBytes(format);
  const report = damageReporter(sectors.path, format, options.onWarning, store.count * frameBytes);
  return sourceOfBlocks(format, store.count * frameBytes, {
    async blockAt(position) {
      const start = position - (position % frameBytes);
      const frame = await store.read(start / frameBytes);
      if (!frame) report(start, frameBytes, 'a sector is unreadable');
      return { start, samples: frame ? new Uint8Array(frame.bytes) : silence(format, frameBytes) };
    },
    close: () => sectors.close(),
  });
}

/** In DST it is a frame stored uncoded, which a zero byte announces. */
function silentFrame({ format, dst }: Area): Uint8Array {
  return new Uint8Array(Number(dst) + dstFrameBytes(format) * format.channels).fill(DSD_SILENCE, Number(dst));
}

/** Times are in frames of 1/75 s. */
export function areaSource(
  sectors: Sectors,
  area: Area,
  { start, end }: { start: number; end: number },
  options: OpenOptions,
): Source {
  const frames = areaFrames(sectors, area, start, end);
  let hasWarned = false;

  /** Some discs of 2000 and 2001 were made with other data in an area's last sector. That is no damage. */
  async function read(index: number): ReturnType<FrameStore['read']> {
    const frame = await frames.read(index);
    if (frame || !(await isLostInLastSector(sectors, area, start + index))) return frame;
    const seconds = ((frames.count - index) / FRAMES_A_SECOND).toFixed(2);
    if (!hasWarned)
      options.onWarning?.(
        `${sectors.path}: its ${area.name} area ends in a sector with no audio, so the last ${seconds} s are silence`,
      );
    hasWarned = true;
    return { bytes: silentFrame(area) };
  }

  return (area.dst ? dstSource : plainSource)(sectors, area.format, { count: frames.count, read }, options);
}
