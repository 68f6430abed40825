/** Moves samples between the layouts of files and of memory, far faster than a loop in JavaScript can. */
import { Arena } from './filters/arena.ts';
import { loadKernel } from './load-kernel.ts';

interface Kernel {
  reverseBits(start: number, length: number): void;
  weave(blocks: number, length: number, blockBytes: number, channels: number, frames: number): void;
  unweave(frames: number, blockBytes: number, channels: number, blocks: number): void;
  packSamples(samples: number, count: number, shift: number, width: number, picks: number): void;
}

/** DSD stored as one block of each channel in turn. */
export interface BlockLayout {
  channels: number;
  blockBytes: number;
  lsbFirst: boolean;
}

const SLACK_BYTES = 64;
/** A call costs as much as moving some thousands of bytes. */
const WEAVE_BYTES = 64 * 1024;
const PACK_SAMPLES = 8192;

let shared: { kernel: Kernel; arena: Arena } | undefined;

/** Two areas of `bytes` each, at address 0 and at `second`. No call keeps anything there, so one serves the thread. */
function workspace(bytes: number): { kernel: Kernel; memory: Uint8Array; second: number } {
  if (!shared) {
    const kernel = loadKernel<Kernel>('byte-layout');
    shared = { kernel, arena: new Arena(kernel.memory) };
  }
  const second = bytes + SLACK_BYTES;
  const { kernel, arena } = shared;
  return { kernel, memory: arena.bytes(arena.spare(2 * second), 2 * second), second };
}

/** Fills `frames` from `blocks`, whose last may lack its padding. */
export function weaveBlocks(
  blocks: Uint8Array,
  { channels, blockBytes, lsbFirst }: BlockLayout,
  frames: Uint8Array,
): void {
  const pieceBytes = channels * blockBytes * Math.ceil(WEAVE_BYTES / (channels * blockBytes));
  const { kernel, memory, second } = workspace(pieceBytes);
  for (let at = 0; at < frames.length; at += pieceBytes) {
    const piece = blocks.subarray(at, at + pieceBytes);
    const length = Math.min(pieceBytes, frames.length - at);
    memory.set(piece);
    if (lsbFirst) kernel.reverseBits(0, piece.length);
    kernel.weave(0, length, blockBytes, channels, second);
    frames.set(memory.subarray(second, second + length), at);
  }
}

/** The last block of each channel is padded with zeros. */
export function unweaveBlocks(frames: Uint8Array, { channels, blockBytes, lsbFirst }: BlockLayout): Uint8Array {
  const groupBytes = channels * blockBytes;
  const { kernel, memory, second } = workspace(groupBytes);
  const blocks = new Uint8Array(Math.ceil(frames.length / groupBytes) * groupBytes);
  for (let at = 0; at < frames.length; at += groupBytes) {
    const group = frames.subarray(at, at + groupBytes);
    memory.fill(0, group.length, groupBytes).set(group);
    if (lsbFirst) kernel.reverseBits(0, groupBytes);
    kernel.unweave(0, blockBytes, channels, second);
    blocks.set(memory.subarray(second, second + groupBytes), at);
  }
  return blocks;
}

/** The top `bits` of each sample as a signed little-endian number of whole bytes. */
export function packSamples(samples: Int32Array, bits: number): Uint8Array {
  const width = Math.ceil(bits / 8);
  const { kernel, memory, second } = workspace(4 * PACK_SAMPLES);
  const words = new Int32Array(memory.buffer, 0, PACK_SAMPLES);
  const packed = new Uint8Array(samples.length * width);
  for (let at = 0; at < samples.length; at += PACK_SAMPLES) {
    const part = samples.subarray(at, at + PACK_SAMPLES);
    words.set(part);
    kernel.packSamples(0, part.length, 32 - bits, width, second);
    packed.set(memory.subarray(0, part.length * width), at * width);
  }
  return packed;
}
