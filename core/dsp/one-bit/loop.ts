import { Arena } from '../filters/arena.ts';
import { cacheDesigns } from '../filters/design-cache.ts';
import { loadKernel } from '../load-kernel.ts';
import { CALM_LEVEL, designLoop, KNEE_LEVEL, ORDER, PLAIN_SUMS, RUNGS_PER_LEVEL, TOP_LEVEL } from './noise-shaper.ts';

interface Kernel {
  limit(samples: number, count: number, knee: number, top: number): number;
  modulate(
    design: number,
    state: number,
    input: number,
    output: number,
    frames: number,
    channels: number,
    second: number,
  ): number;
}

/** The integrators, the last input, the heat and the weights, for two channels. */
const PAIR_STATE_LENGTH = 2 * (2 * ORDER + 2);
/** Short calls stay in the cache, and let the engine swap in its optimised code early. */
const CALL_FRAMES = 2048;

const packedDesign = cacheDesigns((): Float64Array => {
  const { resonators, ladder } = designLoop();
  return Float64Array.from([...resonators, CALM_LEVEL, RUNGS_PER_LEVEL, TOP_LEVEL, ...ladder.flat()]);
});

/** What the splice reads and sets of one channel's loop. */
export interface LoopState {
  /** The first three running sums of input less output. */
  sums: readonly number[];
  lastInput: number;
}

/**
 * The modulator proper. It takes one sample of each channel for each byte, in units of full modulation. A sample is the
 * level at the first bit of the next byte.
 */
export class Loop {
  /** Samples that were limited, and restarts of a loop that ran away. */
  overloads = 0;
  readonly #channels: number;
  readonly #kernel = loadKernel<Kernel>('modulate');
  readonly #arena = new Arena(this.#kernel.memory);
  readonly #design = this.#arena.place(packedDesign());
  readonly #states: number;

  constructor(channels: number) {
    this.#channels = channels;
    this.#states = this.#arena.reserve(8 * PAIR_STATE_LENGTH * Math.ceil(channels / 2));
  }

  /** The channel's fields are at the even indices. */
  #fields(channel: number): Float64Array {
    const address = this.#states + 8 * (PAIR_STATE_LENGTH * (channel >> 1) + (channel & 1));
    return this.#arena.doubles(address, PAIR_STATE_LENGTH - 1);
  }

  stateOf(channel: number): LoopState {
    const fields = this.#fields(channel);
    return { sums: Array.from({ length: PLAIN_SUMS }, (_, sum) => fields[2 * sum]), lastInput: fields[2 * ORDER] };
  }

  /** It begins with the loop that is meant for the modulation `heat`, and cools from there. */
  restart(channel: number, { sums, lastInput }: LoopState, heat = 0): void {
    const fields = this.#fields(channel);
    for (let i = 0; i < ORDER; i++) fields[2 * i] = sums[i] ?? 0;
    fields[2 * ORDER] = Number.isNaN(lastInput) ? 0 : Math.max(-TOP_LEVEL, Math.min(TOP_LEVEL, lastInput));
    fields[2 * (ORDER + 1)] = heat;
  }

  /** `adjust` may make small changes to the signal once it is limited. The result is valid until the next call. */
  modulate(signal: Float64Array, adjust?: (limited: Float64Array) => void): Uint8Array {
    const channels = this.#channels;
    const input = this.#arena.spare(9 * signal.length);
    const output = input + 8 * signal.length;
    const limited = this.#arena.doubles(input, signal.length);
    limited.set(signal);
    this.overloads += this.#kernel.limit(input, signal.length, KNEE_LEVEL, TOP_LEVEL);
    adjust?.(limited);

    for (let done = 0; done < signal.length; done += CALL_FRAMES * channels) {
      const frames = Math.min(CALL_FRAMES, (signal.length - done) / channels);
      for (let channel = 0; channel < channels; channel += 2) {
        const state = this.#states + 4 * PAIR_STATE_LENGTH * channel;
        const [from, to] = [input + 8 * (done + channel), output + done + channel];
        const second = channel + 1 < channels ? 1 : 0;
        this.overloads += this.#kernel.modulate(this.#design, state, from, to, frames, channels, second);
      }
    }
    return this.#arena.bytes(output, signal.length);
  }
}
