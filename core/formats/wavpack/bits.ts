import { DamagedBlock } from './block.ts';

const PEEK_BITS = 24;

/** Reads a part as bits, lowest first. Past its end there are zeros, which the block's CRC then exposes. */
export class Bits {
  private readonly view: DataView;
  private readonly last: number;
  private position = 0;

  constructor(part: Buffer) {
    const padded = new Uint8Array(part.length + 4);
    padded.set(part);
    this.view = new DataView(padded.buffer);
    this.last = part.length;
  }

  private peek(): number {
    return this.view.getInt32(Math.min(this.position >> 3, this.last), true) >> (this.position & 7);
  }

  /** Up to 31 bits. */
  read(count: number): number {
    if (count > PEEK_BITS) return this.read(PEEK_BITS) | (this.read(count - PEEK_BITS) << PEEK_BITS);
    const value = this.peek() & ((1 << count) - 1);
    this.position += count;
    return value;
  }

  /** Counts ones, up to 24 of them, and passes the zero that ends them. */
  private ones(): number {
    const word = this.peek() & 0xff_ffff;
    const count = 31 - Math.clz32(~word & (word + 1));
    this.position += Math.min(count + 1, PEEK_BITS);
    return count;
  }

  /** A number given as its width in ones, then its bits below the highest. */
  readWide(): number {
    let width = this.ones();
    if (width === PEEK_BITS) width += this.ones();
    if (width > 31) throw new DamagedBlock('a WavPack block holds an impossible number');
    return width < 2 ? width : (1 << (width - 1)) | this.read(width - 1);
  }

  /** A number in ones, which from 16 on goes over to the wide form. */
  readUnary(): number {
    const count = this.ones();
    return count < 16 ? count : count + this.readWide();
  }

  /** A truncated binary code for a number from 0 to `highest`. */
  readUpTo(highest: number): number {
    if (highest === 0) return 0;
    const shortWidth = 31 - Math.clz32(highest);
    const shortCodes = ((2 << shortWidth) - 1 - highest) | 0;
    const code = this.read(shortWidth);
    return code < shortCodes ? code : 2 * code - shortCodes + this.read(1);
  }
}
