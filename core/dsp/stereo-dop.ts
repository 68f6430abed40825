/** Stereo DoP, straight to a device's bytes. It is the usual stream, and this was a fifth of the cost of playing it. */
import { loadKernel } from './load-kernel.ts';

interface Kernel {
  stamp(dsd: number, length: number, link: number, width: number, marker: number): void;
}

const FIRST_MARKER = 0x05;
/** With what is made of it, this fits in two pages. It is an even number of link frames, and over 50 ms of DSD64. */
const PIECE_BYTES = 40 * 1024;
const LINK_AT = PIECE_BYTES + 16;

let shared: { kernel: Kernel; memory: Uint8Array } | undefined;

function loadShared(): NonNullable<typeof shared> {
  const kernel = loadKernel<Kernel>('stereo-dop');
  kernel.memory.grow(2);
  return { kernel, memory: new Uint8Array(kernel.memory.buffer) };
}

/** Gives what packs one stream into samples of `width` bytes, 3 or 4. Its markers alternate across calls. */
export function createStereoDopPacker(width: number): (dsd: Uint8Array, link: Uint8Array) => Uint8Array {
  const { kernel, memory } = (shared ??= loadShared());
  let marker = FIRST_MARKER;
  return (dsd, link) => {
    if (dsd.length % 4 !== 0) throw new RangeError('DoP needs whole link frames');
    for (let at = 0; at < dsd.length; at += PIECE_BYTES) {
      const piece = dsd.length <= PIECE_BYTES ? dsd : dsd.subarray(at, at + PIECE_BYTES);
      memory.set(piece);
      kernel.stamp(0, piece.length, LINK_AT, width, marker);
      link.set(memory.subarray(LINK_AT, LINK_AT + (piece.length / 2) * width), (at / 2) * width);
    }
    if (dsd.length % 8 !== 0) marker ^= 0xff;
    return link;
  };
}
