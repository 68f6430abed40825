import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { fitsStream, type FrameStream, LONGEST_HEADER, parseFrameHeader } from './frame-header.ts';
import { FrameReader } from './frames.ts';

export interface Extent {
  /** The stream's number for its first sample: above 0 in a piece cut from a longer one without decoding. */
  first: number;
  frames: number;
  warnings: string[];
}

const TAIL_BYTES = [8191, 64 * 1024, 4 * 1024 * 1024];

/** The last byte before `end` that could start a frame, or -1. */
function syncBefore(bytes: Buffer, end: number): number {
  return end > 0 ? bytes.lastIndexOf(0xff, end - 1) : -1;
}

/** Where the last whole frame ends, as the stream counts. Undefined if none is near the end of a long file. */
async function findEnd(file: ByteFile, stream: FrameStream, quick: boolean): Promise<number | undefined> {
  const reader = new FrameReader(file, stream);
  let searchedFrom = file.size;
  for (const length of TAIL_BYTES) {
    const start = Math.max(stream.audioStart, file.size - length);
    const bytes = await file.read(start, searchedFrom - start + LONGEST_HEADER);
    for (let at = syncBefore(bytes, searchedFrom - start); at >= 0; at = syncBefore(bytes, at)) {
      const header = parseFrameHeader(bytes, at, stream);
      if (!header) continue;
      const end = header.first + header.blockSize;
      if (end === stream.statedFrames && quick && fitsStream(header, stream)) return end;
      const frame = await reader.at(start + at);
      if (
        typeof frame === 'object' ||
        (end === stream.statedFrames && frame === 'damaged' && fitsStream(header, stream))
      )
        return end;
    }
    if (start === stream.audioStart) return 0;
    searchedFrom = start;
  }
  return undefined;
}

export async function firstSample(file: ByteFile, stream: FrameStream): Promise<number> {
  return parseFrameHeader(await file.read(stream.audioStart, LONGEST_HEADER), 0, stream)?.first ?? 0;
}

/**
 * The stated length may be missing or untrue, so the frames at each end decide.
 * `quick` believes a last frame that agrees with the stated length, without decoding it.
 */
export async function measure(file: ByteFile, stream: FrameStream, { quick = false } = {}): Promise<Extent> {
  const first = await firstSample(file, stream);
  const end = (await findEnd(file, stream, quick)) ?? stream.statedFrames;
  const frames = Math.max(0, end - first);
  const isCut = first === 0 && end < stream.statedFrames;
  return {
    first,
    frames,
    warnings: isCut ? [cutOffWarning(file.path, frames / stream.format.rate)] : [],
  };
}
