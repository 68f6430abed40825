import { joinSamples } from '../../audio.ts';
import { Arena } from '../filters/arena.ts';
import { twiddlesUpTo } from '../filters/block-filter.ts';
import { cacheDesigns } from '../filters/design-cache.ts';
import { changeWidth } from '../filters/rate-changer.ts';
import { loadKernel } from '../load-kernel.ts';
import type { Stage } from '../stage.ts';
import { lengthOf, type FilterRoute } from './filter.ts';
import { powerOfTwoFrom } from './spectra.ts';

interface Kernel {
  forward(points: number, size: number, twiddles: number): void;
  inverse(points: number, size: number, twiddles: number): void;
  fold(points: number, size: number, frames: number, stride: number, turns: number): void;
  unfoldSecond(points: number, size: number, frames: number, stride: number, turns: number): void;
  sumProducts(sum: number, size: number, terms: number, count: number): void;
}

const POINT_BYTES = 32;
const [SHORTEST_BLOCK, LONGEST_BLOCK] = [1024, 65_536];
/** A player reads ahead, so its blocks can be long, and its parts few. */
const USUAL_PARTS = 2;

/** One part of the filter, from a pair of channels to a pair. It meets the input of `age` blocks ago. */
interface Term {
  inputPair: number;
  crossed: boolean;
  age: number;
  spectrum: number;
}

const turnsFor = cacheDesigns((size: number) =>
  new Float64Array(2 * size).map((_, at) => (at % 2 ? Math.sin : Math.cos)((Math.PI * (at >> 1)) / (2 * size))),
);

/**
 * Convolution in uniform parts, by overlap-save. Two real blocks are folded into one complex transform of a block's
 * size. What wraps round then changes sign, which does no harm, as that half is thrown away.
 */
export class Convolver implements Stage<Float64Array, Float64Array> {
  readonly #kernel = loadKernel<Kernel>('convolve');
  readonly #arena = new Arena(this.#kernel.memory);
  readonly #channels: number;
  readonly #lanes: number;
  readonly #size: number;
  readonly #parts: number;
  readonly #twiddles: number;
  readonly #turns: number;
  /** By pair of output channels. */
  readonly #terms: Term[][];
  readonly #termTable: number;
  readonly #pastSpectra: number;
  readonly #sum: number;
  /** The last block, and the one that is being filled. */
  readonly #window: number;
  #filled = 0;
  #blocks = 0;
  #unwanted: number;
  /** Samples that have come in and not yet gone out. */
  #owed = 0;

  /** The tap at `delay` is taken as time 0. No two routes may join the same channels. */
  constructor(channels: number, routes: FilterRoute[], delay: number) {
    const arena = this.#arena;
    const size = Math.min(LONGEST_BLOCK, Math.max(SHORTEST_BLOCK, powerOfTwoFrom(lengthOf(routes) / USUAL_PARTS)));
    const lanes = channels + (channels % 2);
    [this.#channels, this.#lanes, this.#size] = [channels, lanes, size];
    this.#parts = Math.ceil(lengthOf(routes) / size);
    this.#twiddles = arena.place(twiddlesUpTo(size));
    this.#turns = arena.place(turnsFor(size));
    this.#pastSpectra = arena.reserve((lanes / 2) * this.#parts * size * POINT_BYTES);
    this.#sum = arena.reserve(size * POINT_BYTES);
    this.#window = arena.reserve(16 * size * lanes);
    this.#terms = Array.from({ length: lanes / 2 }, (_, pair) =>
      this.#placeTerms(routes.filter(({ output }) => output >> 1 === pair)),
    );
    this.#termTable = arena.reserve(12 * Math.max(...this.#terms.map(({ length }) => length)));
    this.#unwanted = delay * lanes;
  }

  process(input: Float64Array): Float64Array {
    const output = this.#run(changeWidth(input, this.#channels, this.#lanes));
    this.#owed += input.length - output.length;
    return output;
  }

  flush(): Float64Array {
    const blocks = [new Float64Array(0)];
    const padding = new Float64Array(this.#size * this.#lanes);
    while (this.#owed > 0) {
      const block = this.#run(padding).slice(0, this.#owed);
      this.#owed -= block.length;
      blocks.push(block);
    }
    return joinSamples(blocks);
  }

  #placeTerms(routes: FilterRoute[]): Term[] {
    const size = this.#size;
    const groups = Map.groupBy(routes, ({ input, output }) => (input & ~1) | ((input ^ output) & 1));
    const terms: Term[] = [];
    for (const [key, group] of groups) {
      for (let age = 0; age < this.#parts; age++) {
        const parts = group.map(({ taps }) => taps.subarray(age * size, (age + 1) * size));
        if (parts.every((part) => part.every((tap) => tap === 0))) continue;
        const spectrum = this.#arena.reserve(size * POINT_BYTES);
        const frames = this.#arena.doubles(this.#sum, 4 * size).fill(0);
        parts.forEach((part, index) => {
          const lane = group[index].output & 1;
          for (let at = 0; at < part.length; at++) frames[2 * at + lane] = part[at] / size;
        });
        this.#transform(spectrum, this.#sum, 16);
        terms.push({ inputPair: key >> 1, crossed: (key & 1) === 1, age, spectrum });
      }
    }
    return terms;
  }

  #transform(spectrum: number, frames: number, stride: number): void {
    this.#kernel.fold(spectrum, this.#size, frames, stride, this.#turns);
    this.#kernel.forward(spectrum, this.#size, this.#twiddles);
  }

  #run(input: Float64Array): Float64Array {
    const blockLength = this.#size * this.#lanes;
    const output = this.#arena.spare(8 * (input.length + blockLength));
    const window = this.#arena.doubles(this.#window, 2 * blockLength);
    let made = 0;
    for (let taken = 0; taken < input.length;) {
      const part = input.subarray(taken, taken + blockLength - this.#filled);
      window.set(part, blockLength + this.#filled);
      taken += part.length;
      this.#filled = (this.#filled + part.length) % blockLength;
      if (this.#filled > 0) break;
      this.#convolveBlock(output + 8 * made);
      made += blockLength;
      window.copyWithin(0, blockLength);
    }
    const dropped = Math.min(this.#unwanted, made);
    this.#unwanted -= dropped;
    return changeWidth(this.#arena.doubles(output + 8 * dropped, made - dropped), this.#lanes, this.#channels);
  }

  #convolveBlock(output: number): void {
    const [kernel, size, parts, stride] = [this.#kernel, this.#size, this.#parts, 8 * this.#lanes];
    const past = (pair: number, age: number): number =>
      this.#pastSpectra + (pair * parts + ((this.#blocks + parts - age) % parts)) * size * POINT_BYTES;
    for (let pair = 0; pair < this.#terms.length; pair++)
      this.#transform(past(pair, 0), this.#window + 16 * pair, stride);
    this.#terms.forEach((terms, pair) => {
      const table = terms.flatMap(({ inputPair, age, spectrum, crossed }) => [
        past(inputPair, age),
        spectrum,
        +crossed,
      ]);
      this.#arena.integers(this.#termTable, table.length).set(table);
      kernel.sumProducts(this.#sum, size, this.#termTable, terms.length);
      kernel.inverse(this.#sum, size, this.#twiddles);
      kernel.unfoldSecond(this.#sum, size, output + 16 * pair, stride, this.#turns);
    });
    this.#blocks++;
  }
}

/** The routes of a filter that treats all channels alike. */
export function onEveryChannel(channels: number, taps: Float64Array): FilterRoute[] {
  return Array.from({ length: channels }, (_, channel) => ({ input: channel, output: channel, taps }));
}
