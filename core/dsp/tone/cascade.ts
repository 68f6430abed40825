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

/** The sections of a list of bands, with their state. */
export class Cascade {
  readonly #channels: number;
  #layout = '';
  #engine: { kernel: Kernel; arena: Arena; sections: number; count: number; states: number } | undefined;
  #kernel: (Kernel & { memory: WebAssembly.Memory }) | undefined;

  constructor(channels: number) {
    this.#channels = channels;
  }

  #stateView(): Float64Array {
    if (!this.#engine) return new Float64Array(0);
    const { arena, states, count } = this.#engine;
    return arena.doubles(states, STATE_LENGTH * count * Math.ceil(this.#channels / 2));
  }

  /** Bands of the same types as those of `predecessor` start from its state, so that slow ones need not settle anew. */
  load(bands: EqBand[], rate: number, predecessor?: Cascade): void {
    this.#layout = bands.map((band) => band.type).join();
    this.#engine = undefined;
    if (bands.length === 0) return;
    const designs = bands.flatMap((band) => designBand(band, rate));
    const kernel = (this.#kernel ??= loadKernel<Kernel>('sections'));
    const arena = new Arena(kernel.memory);
    const sections = arena.place(
      Float64Array.from(designs.flatMap(({ zeros, poles }) => [zeros[2], zeros[1], zeros[0], poles[1], poles[0]])),
    );
    const states = arena.reserve(8 * STATE_LENGTH * designs.length * Math.ceil(this.#channels / 2));
    this.#engine = { kernel, arena, sections, count: designs.length, states };
    if (predecessor && predecessor.#layout === this.#layout) this.#stateView().set(predecessor.#stateView());
    else this.#stateView().fill(0);
  }

  /** Works in place. */
  filter(samples: Float64Array): Float64Array {
    if (!this.#engine) return samples;
    const { kernel, arena, sections, count, states } = this.#engine;
    const channels = this.#channels;
    const address = arena.spare(8 * CALL_FRAMES * channels);
    for (let done = 0; done < samples.length; done += CALL_FRAMES * channels) {
      const part = samples.subarray(done, done + CALL_FRAMES * channels);
      const place = arena.doubles(address, part.length);
      place.set(part);
      for (let channel = 0; channel < channels; channel += 2) {
        const state = states + 4 * STATE_LENGTH * count * channel;
        const second = channel + 1 < channels ? 1 : 0;
        kernel.filterSections(sections, count, state, address + 8 * channel, part.length / channels, channels, second);
      }
      part.set(place);
    }
    return samples;
  }
}
