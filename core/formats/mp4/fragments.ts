// A fragmented file, as streaming services and recorders write it, indexes its packets piece by piece.
import type { ByteFile } from '../byte-file.ts';
import { type Box, childrenOf, contentsOf, descend } from './boxes.ts';
import type { SoundTrack } from './track.ts';

export interface FragmentPacket {
  position: number;
  size: number;
  ticks: number;
}

const HEADER = { base: 1, description: 2, ticks: 8, size: 0x10 };
const RUN = { offset: 1, firstFlags: 4, ticks: 0x100, size: 0x200, flags: 0x400, shift: 0x800 };

/** Reads a box's 32-bit fields in turn. One that has a flag is there only if the box sets that flag. */
function fieldsOf(bytes: Buffer): (flag?: number) => number | undefined {
  const flags = bytes.length >= 4 ? bytes.readUInt32BE(0) : 0;
  let at = 0;
  return (flag) => ((flag && !(flags & flag)) || (at += 4) + 4 > bytes.length ? undefined : bytes.readUInt32BE(at));
}

async function contentsOfAll(file: ByteFile, boxes: Box[], type: string): Promise<Buffer[]> {
  const contents: Buffer[] = [];
  for (const box of boxes) if (box.type === type) contents.push(await contentsOf(file, box));
  return contents;
}

/** Calls `add` with each of the track's packets in turn, for as long as it returns true. */
export async function readFragments(
  file: ByteFile,
  track: SoundTrack,
  add: (packet: FragmentPacket) => boolean,
): Promise<void> {
  const trackHeader = await contentsOf(file, await descend(file, track.box, 'tkhd'), 24);
  const id = trackHeader.length === 24 ? trackHeader.readUInt32BE(trackHeader[0] === 1 ? 20 : 12) : 1;
  const usuals = await contentsOfAll(file, await childrenOf(file, await descend(file, track.movie, 'mvex')), 'trex');
  const usual = usuals.find((bytes) => bytes.length >= 20 && bytes.readUInt32BE(4) === id) ?? Buffer.alloc(20);

  for (const fragment of await childrenOf(file, { start: 0, end: file.size })) {
    for (const part of fragment.type === 'moof' ? await childrenOf(file, fragment) : []) {
      const boxes = part.type === 'traf' ? await childrenOf(file, part) : [];
      const header = fieldsOf((await contentsOfAll(file, boxes, 'tfhd'))[0] ?? Buffer.alloc(0));
      if (header() !== id) continue;
      const baseHigh = header(HEADER.base);
      const base = baseHigh === undefined ? fragment.start - 8 : baseHigh * 2 ** 32 + (header(HEADER.base) ?? 0);
      header(HEADER.description);
      const usualTicks = header(HEADER.ticks) ?? usual.readUInt32BE(12);
      const usualSize = header(HEADER.size) ?? usual.readUInt32BE(16);
      let position = base;
      for (const run of (await contentsOfAll(file, boxes, 'trun')).map(fieldsOf)) {
        const count = run() ?? 0;
        const offset = run(RUN.offset);
        if (offset !== undefined) position = base + (offset | 0);
        run(RUN.firstFlags);
        for (let left = count; left > 0; left--) {
          const [ticks = usualTicks, size = usualSize] = [RUN.ticks, RUN.size, RUN.flags, RUN.shift].map(run);
          if (size === 0) break;
          if (!add({ position, size, ticks })) return;
          position += size;
        }
      }
    }
  }
}
