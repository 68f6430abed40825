import { Arena } from '../filters/arena.ts';
import { cacheDesigns } from '../filters/design-cache.ts';
import { loadKernel } from '../load-kernel.ts';
import { evaluate, multiply, productOf } from '../polynomial.ts';

interface Kernel {
  weighBytes(tables: number, input: number, output: number, count: number, channels: number): void;
  filterSymmetric(taps: number, reach: number, input: number, output: number, count: number, channels: number): void;
}

/** A filter at one sample a byte, in powers of sin²(ω/2). */
export interface FlatFilterSpec {
  /** It undoes the droop of this many running means of eight bits. The loop's straight lines count as two. */
  means: number;
  /** The powers below this vanish from the error, so that the whole path is maximally flat at DC. */
  flatness: number;
  /** The power of cos²(ω/2) that shuts the top of the band. */
  stopZeros: number;
}

/** The means that bring bits down to one sample a byte. They keep noise from folding down, and wholly so at DC. */
export const BIT_MEANS = 6;
/** The sample for a byte is made from this many bytes before it and after it. */
export const BYTES_BEFORE = 2;
export const BYTES_AFTER = 3;
/** The room that the kernel needs past the end of its samples. */
const OVERRUN_BYTES = 64;

const designTaps = cacheDesigns(({ means, flatness, stopZeros }: FlatFilterSpec): Float64Array => {
  // The series of the inverse of one mean is hypergeometric, and that of the inverse of cos² is geometric.
  const inverseMean = [1];
  for (let k = 0; k < flatness; k++) {
    inverseMean.push((inverseMean[k] * (k + 7 / 16) * (k + 9 / 16)) / ((k + 1.5) * (k + 1)));
  }
  const inverseCosine = inverseMean.map(() => 1);
  let series = [1];
  for (let factor = 0; factor < means + stopZeros; factor++) {
    series = multiply(series, factor < means ? inverseMean : inverseCosine).slice(0, flatness);
  }

  const reach = stopZeros + flatness - 1;
  const points = 2 * reach + 1;
  const taps = new Float64Array(reach + 1);
  for (let point = 0; point < points; point++) {
    const angle = (2 * Math.PI * point) / points;
    const sineSquared = Math.sin(angle / 2) ** 2;
    const gain = (1 - sineSquared) ** stopZeros * evaluate(series, sineSquared);
    for (let lag = 0; lag <= reach; lag++) taps[reach - lag] += (gain * Math.cos(angle * lag)) / points;
  }
  taps[reach] /= 2;
  return taps;
});

const designByteTables = cacheDesigns((): Float64Array => {
  const taps = productOf(Array.from({ length: BIT_MEANS }, () => Array.from({ length: 8 }, () => 1 / 8)));
  const firstBit = 8 * (BYTES_BEFORE + 1) - (taps.length - 1) / 2;
  const tables = new Float64Array(256 * (BYTES_BEFORE + 1 + BYTES_AFTER));
  taps.forEach((tap, index) => {
    const bit = firstBit + index;
    for (let value = 0; value < 256; value++)
      tables[256 * (bit >> 3) + value] += value & (128 >> (bit & 7)) ? tap : -tap;
  });
  return tables;
});

/** It keeps no history: each call is given its own margins. Results are valid until the next call. */
export class FlatFilter {
  /** The frames of input that are used up at each end. */
  readonly reach: number;
  readonly #channels: number;
  readonly #kernel = loadKernel<Kernel>('smooth');
  readonly #arena = new Arena(this.#kernel.memory);
  readonly #tables = this.#arena.place(designByteTables());
  readonly #taps: number;

  constructor(channels: number, spec: FlatFilterSpec) {
    const taps = designTaps(spec);
    this.#channels = channels;
    this.reach = taps.length - 1;
    this.#taps = this.#arena.place(taps);
  }

  /** The running means of the bits, one sample for each byte that has its neighbours. They still hold much noise. */
  meansOf(bits: Uint8Array): Float64Array {
    const count = Math.max(0, bits.length - (BYTES_BEFORE + BYTES_AFTER) * this.#channels);
    const output = this.#arena.spare(9 * bits.length + OVERRUN_BYTES);
    const input = output + 8 * count;
    this.#arena.bytes(input, bits.length).set(bits);
    this.#kernel.weighBytes(this.#tables, input, output, count, this.#channels);
    return this.#arena.doubles(output, count);
  }

  /** Filters the blocks as one. The result of `meansOf`, given alone, is filtered where it lies. */
  filter(...blocks: Float64Array[]): Float64Array {
    const length = blocks.reduce((sum, block) => sum + block.length, 0);
    const count = Math.max(0, length - 2 * this.reach * this.#channels);
    const address = this.#arena.spare(8 * length + OVERRUN_BYTES);
    const place = this.#arena.doubles(address, length);
    let filled = 0;
    for (const block of blocks) {
      if (block.buffer !== place.buffer) place.set(block, filled);
      filled += block.length;
    }
    this.#kernel.filterSymmetric(this.#taps, this.reach, address, address, count, this.#channels);
    return place.subarray(0, count);
  }
}
