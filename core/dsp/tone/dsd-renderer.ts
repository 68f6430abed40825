import { framesPerSecond, type DsdFormat } from '../../audio.ts';
import { CUT_FRAMES } from '../one-bit/cut.ts';
import { APPROACH_SECONDS, Remodulator } from '../one-bit/remodulator.ts';
import { IDLE_SUMS } from '../one-bit/running-sums.ts';
import { MARGIN, Tape } from '../one-bit/tape.ts';
import type { Renderer, Stretch } from './renderer.ts';
import { DsdSignal } from './signal.ts';
import type { ToneControl } from './tone-control.ts';

/** Leaves a recording's bits while there are effects, and lands on them again when there are none. */
export class DsdRenderer implements Renderer {
  readonly dry: DsdSignal;
  readonly #approachFrames: number;
  readonly #remodulator: Remodulator;
  #remodulating: boolean;

  constructor(format: DsdFormat, startsNeutral: boolean) {
    const { channels } = format;
    this.dry = new DsdSignal(channels);
    this.#approachFrames = Math.round(APPROACH_SECONDS * framesPerSecond(format));
    this.#remodulator = new Remodulator(channels);
    this.#remodulating = !startsNeutral;
    for (let channel = 0; channel < channels; channel++)
      this.#remodulator.restart(channel, { sums: IDLE_SUMS, lastInput: 0 });
  }

  get overloads(): number {
    return this.#remodulator.overloads;
  }

  get onOwnBits(): boolean {
    return !this.#remodulating;
  }

  get endingFrames(): number {
    return this.#approachFrames + CUT_FRAMES;
  }

  ending(): Uint8Array {
    const { channels } = this.dry.tape;
    const idle = Tape.idle(channels, CUT_FRAMES + MARGIN);
    if (!this.#remodulating) return Tape.idle(channels, this.endingFrames).bits(0, Infinity);
    return this.#remodulator.land(new Float64Array(this.#approachFrames * channels), idle, 0);
  }

  append(bits: Uint8Array): void {
    this.dry.tape.append(bits);
  }

  next(tone: ToneControl, { from, to, horizon, final }: Stretch): Uint8Array | undefined {
    const { tape, ended } = this.dry;
    const remodulator = this.#remodulator;
    if (!this.#remodulating) {
      if (tone.neutral) return tape.bits(from, to);
      if (tape.settled < from + CUT_FRAMES) return ended ? tape.bits(from, to) : undefined;
      this.#remodulating = true;
      return remodulator.leave(tape, from);
    }
    if (!tone.neutral) return remodulator.modulate(tone.render(from, to)).slice();

    const landing = from + this.#approachFrames;
    if (landing + CUT_FRAMES <= Math.min(horizon, tape.settled)) {
      this.#remodulating = false;
      return remodulator.land(tape.signal(from, landing), tape, landing);
    }
    const reach = final ? this.dry.reach(to) : from;
    return reach > from ? remodulator.modulate(this.dry.read(from, reach)).slice() : undefined;
  }
}
