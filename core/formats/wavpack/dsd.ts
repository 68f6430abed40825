import { loadKernel } from '../../dsp/load-kernel.ts';
import { type Block, checkCrc, codedChannelsOf, DamagedBlock, PART, requiredPart } from './block.ts';

const [STORED, FAST, HIGH] = [0, 1, 3];
const MOST_CONTEXT_BITS = 5;
const PLAIN_COUNTS = 255;
const HIGH_CHANNEL_BYTES = 7;

interface WavpackKernel {
  /** Makes room for a block, and gives where its code goes. */
  reserve(codeBytes: number, outputBytes: number): number;
  outputAddress(): number;
  countsAddress(): number;
  decodeFast(contexts: number, channels: number, length: number): number;
  decodeHigh(channels: number, length: number): void;
}

/** How often each byte follows each context. Values above the largest count stand for runs of zeros. */
function readCounts(part: Buffer): { counts: Uint8Array; code: Buffer } {
  const [contextBits, largest] = part;
  if (!(contextBits <= MOST_CONTEXT_BITS)) throw new DamagedBlock('a WavPack block has too many DSD contexts');
  const counts = new Uint8Array(256 << contextBits);
  if (largest === PLAIN_COUNTS) {
    counts.set(part.subarray(2, 2 + counts.length));
    return { counts, code: part.subarray(2 + counts.length) };
  }
  let at = 2;
  for (let filled = 0; part[at]; at++) {
    if (part[at] > largest) filled += part[at] - largest;
    else counts[filled++] = part[at];
  }
  return { counts, code: part.subarray(at + 1) };
}

/** Gives a block's coded channels, interleaved, in an array that the next call overwrites. */
export function createDsdDecoder(): (block: Block) => Uint8Array {
  const kernel = loadKernel<WavpackKernel>('wavpack');
  const memoryAt = (address: number, length: number): Uint8Array =>
    new Uint8Array(kernel.memory.buffer, address, length);
  const load = (code: Buffer, length: number): void =>
    memoryAt(kernel.reserve(code.length, length), code.length).set(code);

  function decode(mode: number, part: Buffer, channels: number, length: number): Uint8Array {
    if (mode === STORED && part.length === length) return part;
    if (mode === FAST) {
      const { counts, code } = readCounts(part);
      load(code, length);
      memoryAt(kernel.countsAddress(), counts.length).set(counts);
      if (!kernel.decodeFast(counts.length / 256, channels, length))
        throw new DamagedBlock('a WavPack block holds an impossible code');
    } else if (mode === HIGH && part.length > 2 + HIGH_CHANNEL_BYTES * channels) {
      load(part, length);
      kernel.decodeHigh(channels, length);
    } else throw new DamagedBlock('a WavPack block has an unknown DSD mode');
    return memoryAt(kernel.outputAddress(), length);
  }

  return (block) => {
    const part = requiredPart(block, PART.dsd, 2);
    const channels = codedChannelsOf(block);
    const dsd = decode(part[1], part.subarray(2), channels, block.frames * channels);
    checkCrc(dsd, block.crc);
    return dsd;
  };
}
