// ADTS, the framing of a bare .aac file. Its frames carry no time, so they are counted.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { cutOffWarning } from '../faults.ts';
import { id3Length, skipLeadingId3 } from '../tags/id3.ts';
import type { Trim } from '../tags/itunes-trim.ts';
import { bitReader, LOW_COMPLEXITY, RATES, readProgram, standardElements } from './config.ts';
import { PACKET_FRAMES } from './decoder.ts';
import { type AacStream, withoutSignature } from './stream.ts';

const HEADER_BYTES = 7;
const LONGEST_FRAME = 8191;
const SEARCH_BYTES = 65536;
const PROGRAM = 5;
/** Over 20 hours at 48 kHz. */
const MOST_PACKETS = 4_000_000;

/** The profile, rate and channels, which all frames of a stream share. */
const kindOf = (bytes: Buffer, at: number): number => bytes.readUInt16BE(at + 2) & 0xfdc0;
const headerBytesOf = (bytes: Buffer, at: number): number => HEADER_BYTES + (bytes[at + 1] & 1 ? 0 : 2);

/** 0 unless a frame of one packet, and of the wanted kind, starts here. */
function frameBytes(bytes: Buffer, at: number, kind?: number): number {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return 0;
  if ((bytes[at + 6] & 3) !== 0 || (kind !== undefined && kindOf(bytes, at) !== kind)) return 0;
  const length = (bytes.readUIntBE(at + 3, 3) >> 5) & LONGEST_FRAME;
  return length > headerBytesOf(bytes, at) ? length : 0;
}

/** Any bytes can mimic a header, so another must follow it, or the end of the file. */
async function findFrame(window: ByteWindow, from: number, to: number, kind?: number): Promise<number | undefined> {
  for (let start = from; start < to; start += SEARCH_BYTES) {
    const bytes = await window.from(start, SEARCH_BYTES + LONGEST_FRAME + HEADER_BYTES);
    for (let at = bytes.indexOf(0xff); at >= 0 && at < SEARCH_BYTES; at = bytes.indexOf(0xff, at + 1)) {
      const length = frameBytes(bytes, at, kind);
      if (length > 0 && (at + length === bytes.length || frameBytes(bytes, at + length, kindOf(bytes, at)) > 0))
        return start + at;
    }
  }
  return undefined;
}

type Index = Pick<AacStream, 'positions' | 'sizes'> & { isCut: boolean };

/** A gap counts as so many lost frames of the mean size, and at least one. Tags between joined files are no gap. */
async function indexFrames(file: ByteFile, window: ByteWindow, first: number, kind: number): Promise<Index> {
  const [positions, sizes]: number[][] = [[], []];
  const add = (position: number, size: number): void => {
    positions.push(position);
    if (sizes.push(size) > MOST_PACKETS)
      throw new OnebitError('limit', `${file.path}: it has more than the limit of ${MOST_PACKETS} packets`);
  };
  for (let position = first; position < file.size;) {
    const bytes = await window.from(position, LONGEST_FRAME);
    let at = 0;
    for (let length; (length = frameBytes(bytes, at, kind)) > 0 && at + length <= bytes.length; at += length)
      add(position + at + headerBytesOf(bytes, at), length - headerBytesOf(bytes, at));
    position += at;
    if (at > 0) continue;
    if (frameBytes(bytes, 0, kind) > 0) return { positions, sizes, isCut: true };
    const gapStart = position + id3Length(bytes) + (bytes.toString('latin1', 0, 3) === 'TAG' ? 128 : 0);
    const next = await findFrame(window, gapStart, file.size, kind);
    // Another stream that was joined on, with another rate or other channels, cannot be played as part of this one.
    if (next === undefined)
      return { positions, sizes, isCut: (await findFrame(window, gapStart, file.size)) !== undefined };
    const isTags = next === gapStart || id3Length(await window.from(gapStart, 10)) > 0;
    const meanBytes = (position - first) / sizes.length;
    for (let lost = isTags ? 0 : Math.round((next - gapStart) / meanBytes) || 1; lost > 0; lost--) add(position, 0);
    position = next;
  }
  return { positions, sizes, isCut: false };
}

/** Undefined where the file is not ADTS of one packet to a frame, with speakers that Onebit knows. */
export async function readAdts(file: ByteFile, trim: Trim | undefined): Promise<AacStream | undefined> {
  const window = new ByteWindow(file);
  const start = await skipLeadingId3(file);
  const first = await findFrame(window, start, start + SEARCH_BYTES);
  if (first === undefined) return undefined;
  const head = await window.from(first, LONGEST_FRAME);
  const kind = kindOf(head, 0);
  const [type, rateIndex, configuration] = [(kind >> 14) + 1, (kind >> 10) & 15, (kind >> 6) & 7];
  const read = bitReader(head.subarray(headerBytesOf(head, 0)));
  const elements = configuration === 0 && read(3) === PROGRAM ? readProgram(read) : standardElements(configuration);
  const rate = RATES[rateIndex];
  if (!elements || !rate) return undefined;
  const { positions, sizes, isCut } = await indexFrames(file, window, first, kind);
  const { delay = 0, padding = 0 } = trim ?? {};
  const frames = Math.max(0, sizes.length * PACKET_FRAMES - delay - (isCut ? 0 : padding));
  return withoutSignature(file, {
    config: { rate, rateIndex, elements, isLowComplexity: type === LOW_COMPLEXITY },
    positions,
    sizes,
    delay,
    frames,
    seeksExactly: false,
    warnings: isCut ? [cutOffWarning(file.path, frames / rate)] : [],
  });
}
