import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { checkTagSize } from '../tags/reading.ts';
import { type Codec, codecOf } from './codecs.ts';
import { LONGEST_PAGE, PacketJoiner, type Page, PageReader } from './pages.ts';

export interface Stream {
  codec: Codec;
  headers: Buffer[];
  audioStart: number;
  /** The granule at which the music starts, and its length. */
  origin: number;
  frames: number;
  warnings: string[];
}

const TAIL_BYTES = [8192, 2 * LONGEST_PAGE, 64 * LONGEST_PAGE];
/** More than one page can hold: 255 packets of 120 ms. */
const LONGEST_PAGE_FRAMES = 255 * 5760;

async function lastTimedPage(reader: PageReader, start: number, end: number): Promise<Page | undefined> {
  let last: Page | undefined;
  for (const length of TAIL_BYTES) {
    for (
      let page = await reader.find(Math.max(start, end - length), end);
      page;
      page = await reader.find(page.end, end)
    )
      if (page.granule >= 0) last = page;
    if (last || end - length <= start) break;
  }
  return last;
}

/** Undefined for what is left to ffmpeg: other codecs, and several streams side by side or in a chain. */
export async function readStream(file: ByteFile): Promise<Stream | undefined> {
  const reader = new PageReader(file);
  const joiner = new PacketJoiner();
  const headers: Buffer[] = [];
  let codec: Codec | undefined;
  let serial: number | undefined;
  let audioStart = 0;
  for (let sequence = 0; headers.length < (codec?.headerPackets ?? 1); sequence++) {
    const page = await reader.find(audioStart, Math.min(audioStart + LONGEST_PAGE, file.size));
    if (page && page.serial !== (serial ??= page.serial)) return undefined;
    if (page?.sequence !== sequence)
      throw new OnebitError('damaged', `${file.path}: its headers are cut off or damaged`);
    checkTagSize(file, page.end);
    headers.push(...joiner.add(page));
    codec ??= headers[0] && codecOf(file.path, headers[0]);
    if (!codec) return undefined;
    audioStart = page.end;
  }

  const [first, last] = [await reader.find(audioStart, file.size), await lastTimedPage(reader, audioStart, file.size)];
  if (!codec || (last && last.serial !== serial)) return undefined;
  // A recording of a broadcast starts at whatever time the station had reached.
  const origin = (first && first.granule > LONGEST_PAGE_FRAMES ? first.granule : 0) + codec.preSkip;
  const frames = Math.max(0, (last?.granule ?? 0) - origin);
  const isCut = !last || (!last.isLast && last.end < file.size);
  const warnings = isCut ? [cutOffWarning(file.path, frames / codec.format.rate)] : [];
  return { codec, headers, audioStart, origin, frames, warnings };
}
