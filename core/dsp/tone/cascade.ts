import type { EqBand } from '../effects.ts';
import { Arena } from '../filters/arena.ts';
import { loadKernel } from '../load-kernel.ts';
import { designBand } from './band-design.ts';

interface Kernel {
  filterSections(
    sections: number,
    count: number,
    states: number,
    samples: number,
    frames: number,
    channels: number,
    second: number,
  ): void;
}

/** Two states for each of two channels. */
const STATE_LENGTH = 4;
const CALL_FRAMES = 1024;
/** Fills up the list of a channel that has fewer sections than its neighbour. */
const PASSING_SECTION = [1, 0, 0, 0, 0];

/** The sections of two channels, which the kernel runs side by side. */
interface Pair {
  sections: number;
  count: number;
  states: number;
}

function coefficientsOf(bands: EqBand[], rate: number): number[][] {
  return bands
    .flatMap((band) => designBand(band, rate))
    .map(({ zeros, poles }) => [zeros[2], zeros[1], zeros[0], poles[1], poles[0]]);
}

/** The sections of each channel's bands, with their state. */
export class Cascade {
  readonly #channels: number;
  #engine: { kernel: Kernel; arena: Arena; pairs: Pair[] } | undefined;
  #kernel: (Kernel & { memory: WebAssembly.Memory }) | undefined;

  constructor(channels: number) {
    this.#channels = channels;
  }

  #states(): Float64Array[] {
    const engine = this.#engine;
    return engine?.pairs.map(({ states, count }) => engine.arena.doubles(states, STATE_LENGTH * count)) ?? [];
  }

  /** It starts from silence, or from the state of a `predecessor` that has bands of the same types. */
  load(bands: EqBand[][], rate: number, predecessor?: Cascade): void {
    this.#engine = undefined;
    if (bands.every((list) => list.length === 0)) return;
    const kernel = (this.#kernel ??= loadKernel<Kernel>('sections'));
    const arena = new Arena(kernel.memory);
    const pairs: Pair[] = [];
    for (let channel = 0; channel < this.#channels; channel += 2) {
      const sides = [bands[channel], bands[channel + 1] ?? bands[channel]].map((list) => coefficientsOf(list, rate));
      const count = Math.max(sides[0].length, sides[1].length);
      const coefficients = new Float64Array(10 * count).map(
        (_, at) => (sides[at % 2][Math.floor(at / 10)] ?? PASSING_SECTION)[(at % 10) >> 1],
      );
      pairs.push({ count, sections: arena.place(coefficients), states: arena.reserve(8 * STATE_LENGTH * count) });
    }
    this.#engine = { kernel, arena, pairs };
    const inherited = predecessor ? predecessor.#states() : [];
    this.#states().forEach((states, pair) => states.fill(0).set(inherited[pair]?.subarray(0, states.length) ?? []));
  }

  /** Works in place. */
  filter(samples: Float64Array): Float64Array {
    if (!this.#engine) return samples;
    const { kernel, arena, pairs } = this.#engine;
    const channels = this.#channels;
    const address = arena.spare(8 * CALL_FRAMES * channels);
    for (let done = 0; done < samples.length; done += CALL_FRAMES * channels) {
      const part = samples.subarray(done, done + CALL_FRAMES * channels);
      const place = arena.doubles(address, part.length);
      place.set(part);
      pairs.forEach(({ sections, count, states }, pair) => {
        const second = 2 * pair + 1 < channels ? 1 : 0;
        kernel.filterSections(sections, count, states, address + 16 * pair, part.length / channels, channels, second);
      });
      part.set(place);
    }
    return samples;
  }
}
