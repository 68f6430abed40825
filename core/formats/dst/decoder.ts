import { loadKernel } from '../../dsp/load-kernel.ts';
import { DamagedFrame, type FrameHeader, type FrameShape, readFrameHeader, type Segment } from './frame-header.ts';

export type { FrameShape };

export interface CodedFrame {
  bytes: Uint8Array;
  /** Of the decoded frame, where the file gives one. */
  crc?: number;
}

/** Undefined where a frame is missing. */
export type CodedBatch = (CodedFrame | undefined)[];

export interface DecodedBatch {
  /** The frames one after another. The part of a damaged one is not audio. */
  dsd: Uint8Array<ArrayBuffer>;
  /** For each frame, what is wrong with it, if anything. */
  damage: (string | undefined)[];
}

interface DstKernel {
  setUp(channels: number, frameBytes: number, longestCode: number): void;
  listAddress(): number;
  codeAddress(): number;
  outputAddress(): number;
  setFilter(number: number, length: number): void;
  setTable(number: number, length: number): void;
  begin(codeBytes: number, firstBit: number, lastBit: number, firstChance: number): void;
  assign(channel: number, filter: number, table: number, evenBits: number): void;
  decodeSpan(from: number, to: number): void;
  bitsRead(): number;
  overrunAt: { value: number };
  ranOut: { value: number };
  crc(length: number): number;
}

/** The standard lets this many bits go unread at the end of a frame. */
const SPARE_BITS = 7;
const LONGEST_PATTERN = 12;
const MOST_SHAPES_KEPT = 2;

/** Whether a short pattern repeats from byte `start` of each channel. Its code can be zeros without end. */
function isSilenceFrom(frame: Uint8Array, channels: number, start: number): boolean {
  const window = frame.subarray(start * channels, (start + 4 * LONGEST_PATTERN) * channels);
  for (let period = channels; period <= LONGEST_PATTERN * channels; period += channels)
    if (window.subarray(period).every((byte, at) => byte === window[at])) return true;
  return false;
}

function bitsBeforeTrailingZeros(bytes: Uint8Array): number {
  const last = bytes.findLastIndex((byte) => byte !== 0);
  return last * 8 + Math.clz32(bytes[last] & -bytes[last]) - 23;
}

/** A frame opens with a symbol that carries no audio. Its chance is the first tap's low seven bits, reversed. */
function firstChance(tap: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 7; bit++) reversed = (reversed << 1) | ((tap >> bit) & 1);
  return reversed + 1;
}

/** The bytes at which any channel changes its filter, its table or its use of even chances. */
function spanEnds({ filterSegments, tableSegments, evenBits }: FrameHeader): number[] {
  const ends = [...filterSegments, ...tableSegments].flat().map(({ end }) => end);
  for (const bits of evenBits) ends.push(Math.floor(bits / 8), Math.ceil(bits / 8));
  return [...new Set(ends)].filter((end) => end > 0).sort((a, b) => a - b);
}

function usedAt(segments: Segment[], byte: number): number {
  return segments[segments.findIndex(({ end }) => end > byte)].uses;
}

function createBatchDecoder(shape: FrameShape): (batch: CodedBatch) => DecodedBatch {
  const frameLength = shape.channels * shape.frameBytes;
  const longestCode = 2 * frameLength;
  const kernel = loadKernel<DstKernel>('dst');
  kernel.setUp(shape.channels, shape.frameBytes, longestCode);
  const list = new Int16Array(kernel.memory.buffer, kernel.listAddress(), 128);
  const code = new Uint8Array(kernel.memory.buffer, kernel.codeAddress(), longestCode);
  const output = new Uint8Array(kernel.memory.buffer, kernel.outputAddress(), frameLength);

  function copyUncoded(bytes: Uint8Array): void {
    const audio = bytes.subarray(1, 1 + frameLength);
    if ((bytes[0] & 0x3f) !== 0 || audio.length < frameLength)
      throw new DamagedFrame('a DST frame has the wrong length');
    // No encoder stores this uncoded: it is an unread sector, and would play as full-scale DC.
    if (audio.every((byte) => byte === 0)) throw new DamagedFrame('a DST frame is blank');
    output.set(audio);
  }

  function decodeCoded({ bytes, crc }: CodedFrame): void {
    if (bytes.length > longestCode) throw new DamagedFrame('a DST frame has the wrong length');
    const header = readFrameHeader(bytes, shape);
    header.filters.forEach((taps, number) => {
      list.set(taps);
      kernel.setFilter(number, taps.length);
    });
    header.tables.forEach((chances, number) => {
      list.set(chances);
      kernel.setTable(number, chances.length);
    });
    code.set(bytes);
    const lastBit = bitsBeforeTrailingZeros(bytes);
    kernel.begin(
      bytes.length,
      header.codeStart,
      Math.max(lastBit, header.codeStart),
      firstChance(header.filters[0][0]),
    );

    let from = 0;
    for (const to of spanEnds(header)) {
      for (let channel = 0; channel < shape.channels; channel++) {
        const filter = usedAt(header.filterSegments[channel], from);
        kernel.assign(
          channel,
          filter,
          usedAt(header.tableSegments[channel], from),
          header.evenBits[channel] - from * 8,
        );
      }
      kernel.decodeSpan(from, to);
      from = to;
    }
    // Past a wrong bit the decoder uses up code at random, so it seldom ends where the frame does. A CRC knows better.
    if (crc !== undefined) return;
    if (kernel.ranOut.value && !isSilenceFrom(output, shape.channels, kernel.overrunAt.value))
      throw new DamagedFrame('a DST frame ends before its audio does');
    if (kernel.bitsRead() + SPARE_BITS < lastBit) throw new DamagedFrame('a DST frame goes on after its audio ends');
  }

  function damageOf(frame: CodedFrame | undefined): string | undefined {
    if (!frame) return 'a DST frame is missing';
    try {
      if (frame.bytes[0] & 0x80) decodeCoded(frame);
      else copyUncoded(frame.bytes);
    } catch (error) {
      if (error instanceof DamagedFrame) return error.message;
      throw error;
    }
    return frame.crc === undefined || frame.crc === kernel.crc(frameLength) >>> 0
      ? undefined
      : 'a DST frame fails its CRC';
  }

  return (frames) => {
    const dsd = new Uint8Array(frames.length * frameLength);
    const damage = frames.map((frame, index) => {
      const found = damageOf(frame);
      dsd.set(output, index * frameLength);
      return found;
    });
    return { dsd, damage };
  };
}

/** Each has a WebAssembly memory. Frames decode on their own, so one serves every file of its shape. */
const decoders = new Map<string, (batch: CodedBatch) => DecodedBatch>();

export function decodeBatch(shape: FrameShape, frames: CodedBatch): DecodedBatch {
  const key = `${shape.channels} ${shape.frameBytes}`;
  if (!decoders.has(key)) {
    if (decoders.size === MOST_SHAPES_KEPT) decoders.clear();
    decoders.set(key, createBatchDecoder(shape));
  }
  return decoders.get(key)!(frames);
}
