import { joinSamples } from '../../audio.ts';
import { Arena } from '../filters/arena.ts';
import { twiddlesUpTo } from '../filters/block-filter.ts';
import { changeWidth } from '../filters/rate-changer.ts';
import { loadKernel } from '../load-kernel.ts';
import type { Stage } from '../stage.ts';
import { lengthOf, type FilterRoute } from './filter.ts';

interface Kernel {
  forward(points: number, size: number, twiddles: number): void;
  inverse(points: number, size: number, twiddles: number): void;
  gather(points: number, size: number, frames: number, stride: number, hop: number): void;
  scatter(points: number, hop: number, frames: number, stride: number): void;
  sumProducts(sum: number, size: number, terms: number, count: number): void;
}

const POINT_BYTES = 32;
const LONGEST_WHOLE_FILTER = 2048;

/** One part of the filter, from a pair of channels to a pair. It meets the input of `age` rounds ago. */
interface Term {
  inputPair: number;
  crossed: boolean;
  age: number;
  spectrum: number;
}

/**
 * A round takes two blocks of `hop` frames through one transform, as its real and imaginary parts. So that each part
 * of the filter meets the transform of an earlier round, a part is two hops long, and a transform three.
 */
function layoutFor(taps: number): { size: number; hop: number; partTaps: number } {
  const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));
  if (taps <= LONGEST_WHOLE_FILTER) {
    const size = Math.max(1024, powerOfTwo(4 * taps));
    return { size, hop: size - taps + 1, partTaps: taps };
  }
  const size = Math.min(65_536, Math.max(8192, powerOfTwo(taps / 6)));
  const hop = Math.floor((size + 1) / 3);
  return { size, hop, partTaps: 2 * hop };
}

/** Convolution in uniform parts, by overlap-save. The tap at `delay` is taken as time 0. No two routes may join the same channels. */
export class Convolver implements Stage<Float64Array, Float64Array> {
  readonly #kernel = loadKernel<Kernel>('convolve');
  readonly #arena = new Arena(this.#kernel.memory);
  readonly #channels: number;
  readonly #lanes: number;
  readonly #size: number;
  readonly #hop: number;
  readonly #parts: number;
  readonly #twiddles: number;
  /** By pair of output channels. */
  readonly #terms: Term[][];
  readonly #termTable: number;
  readonly #pastSpectra: number;
  readonly #sum: number;
  readonly #window: number;
  #filled: number;
  #round = 0;
  #unwanted: number;
  /** Samples that have come in and not yet gone out. */
  #owed = 0;

  constructor(channels: number, routes: FilterRoute[], delay: number) {
    const taps = lengthOf(routes);
    const { size, hop, partTaps } = layoutFor(taps);
    const arena = this.#arena;
    const lanes = channels + (channels % 2);
    [this.#channels, this.#lanes, this.#size, this.#hop] = [channels, lanes, size, hop];
    this.#parts = Math.ceil(taps / partTaps);
    this.#twiddles = arena.place(twiddlesUpTo(size));
    this.#pastSpectra = arena.reserve((lanes / 2) * this.#parts * size * POINT_BYTES);
    this.#sum = arena.reserve(size * POINT_BYTES);
    this.#window = arena.reserve(8 * (size + hop) * lanes);
    this.#terms = Array.from({ length: lanes / 2 }, (_, pair) =>
      this.#placeTerms(
        routes.filter(({ output }) => output >> 1 === pair),
        partTaps,
      ),
    );
    this.#termTable = arena.reserve(12 * Math.max(...this.#terms.map(({ length }) => length)));
    this.#filled = (size - hop) * lanes;
    this.#unwanted = delay * lanes;
  }

  process(input: Float64Array): Float64Array {
    const output = this.#run(changeWidth(input, this.#channels, this.#lanes));
    this.#owed += input.length - output.length;
    return output;
  }

  flush(): Float64Array {
    const blocks = [new Float64Array(0)];
    const padding = new Float64Array(2 * this.#hop * this.#lanes);
    while (this.#owed > 0) {
      const block = this.#run(padding).slice(0, this.#owed);
      this.#owed -= block.length;
      blocks.push(block);
    }
    return joinSamples(blocks);
  }

  #placeTerms(routes: FilterRoute[], partTaps: number): Term[] {
    const size = this.#size;
    const groups = Map.groupBy(routes, ({ input, output }) => (input & ~1) | ((input ^ output) & 1));
    const terms: Term[] = [];
    for (const [key, group] of groups) {
      for (let age = 0; age < this.#parts; age++) {
        const parts = group.map(({ taps }) => taps.subarray(age * partTaps, (age + 1) * partTaps));
        if (parts.every((part) => part.every((tap) => tap === 0))) continue;
        const spectrum = this.#arena.reserve(size * POINT_BYTES);
        const points = this.#arena.doubles(spectrum, 4 * size);
        parts.forEach((part, index) => {
          const lane = group[index].output & 1;
          for (let at = 0; at < part.length; at++) points[4 * at + lane] = part[at] / size;
        });
        this.#kernel.forward(spectrum, size, this.#twiddles);
        terms.push({ inputPair: key >> 1, crossed: (key & 1) === 1, age, spectrum });
      }
    }
    return terms;
  }

  #run(input: Float64Array): Float64Array {
    const lanes = this.#lanes;
    const capacity = (this.#size + this.#hop) * lanes;
    const roundLength = 2 * this.#hop * lanes;
    const output = this.#arena.spare(8 * (input.length + roundLength));
    const window = this.#arena.doubles(this.#window, capacity);
    let made = 0;
    for (let taken = 0; taken < input.length;) {
      const part = input.subarray(taken, taken + capacity - this.#filled);
      window.set(part, this.#filled);
      taken += part.length;
      this.#filled += part.length;
      if (this.#filled < capacity) break;
      this.#convolveRound(output + 8 * made);
      made += roundLength;
      window.copyWithin(0, roundLength);
      this.#filled -= roundLength;
    }
    const dropped = Math.min(this.#unwanted, made);
    this.#unwanted -= dropped;
    return changeWidth(this.#arena.doubles(output + 8 * dropped, made - dropped), lanes, this.#channels);
  }

  #convolveRound(output: number): void {
    const [kernel, size, hop, parts, stride] = [this.#kernel, this.#size, this.#hop, this.#parts, 8 * this.#lanes];
    const pastSpectrum = (pair: number, age: number): number =>
      this.#pastSpectra + (pair * parts + ((this.#round + parts - age) % parts)) * size * POINT_BYTES;
    for (let pair = 0; pair < this.#terms.length; pair++) {
      kernel.gather(pastSpectrum(pair, 0), size, this.#window + 16 * pair, stride, hop);
      kernel.forward(pastSpectrum(pair, 0), size, this.#twiddles);
    }
    this.#terms.forEach((terms, pair) => {
      this.#arena
        .integers(this.#termTable, 3 * terms.length)
        .set(
          terms.flatMap(({ inputPair, age, spectrum, crossed }) => [pastSpectrum(inputPair, age), spectrum, +crossed]),
        );
      kernel.sumProducts(this.#sum, size, this.#termTable, terms.length);
      kernel.inverse(this.#sum, size, this.#twiddles);
      kernel.scatter(this.#sum + (size - hop) * POINT_BYTES, hop, output + 16 * pair, stride);
    });
    this.#round++;
  }
}

/** The routes of a filter that treats all channels alike. */
export function onEveryChannel(channels: number, taps: Float64Array): FilterRoute[] {
  return Array.from({ length: channels }, (_, channel) => ({ input: channel, output: channel, taps }));
}
