import {
  type AudioFormat,
  type DsdFormat,
  type FloatFormat,
  framesPerSecond,
  joinSamples,
  type PcmFormat,
  silence,
} from '../audio.ts';
import type { Effects } from './effects.ts';
import { createFloatBridge } from './float-bridge.ts';
import { CUT_FRAMES } from './one-bit/cut.ts';
import { APPROACH_SECONDS, Remodulator } from './one-bit/remodulator.ts';
import { IDLE_SUMS } from './one-bit/running-sums.ts';
import { Tape } from './one-bit/tape.ts';
import type { Stage } from './stage.ts';
import { ToneControl } from './tone/tone-control.ts';

export interface Processor extends Stage {
  /** Ramps to these effects, from the next frame that is given out. */
  set(effects: Effects): void;
  /** Whether the last block given out was wholly the input's own bits. */
  readonly untouched: boolean;
  /** Samples so far that were limited (DSD) or clipped (PCM). Floating point is never limited. */
  readonly overloads: number;
}

function createDsdProcessor(format: DsdFormat, tone: ToneControl): Processor {
  const { channels } = format;
  const approachFrames = Math.round(APPROACH_SECONDS * framesPerSecond(format));
  const tape = new Tape(channels);
  const remodulator = new Remodulator(channels);
  for (let channel = 0; channel < channels; channel++) remodulator.restart(channel, { sums: IDLE_SUMS, lastInput: 0 });
  let remodulating = !tone.neutral;
  let untouched = !remodulating;
  let done = 0;

  /** The next stretch of output that is not the tape's own, if the tape yet reaches far enough. */
  function step(ending: boolean): Uint8Array | undefined {
    if (!remodulating) {
      if (tone.neutral || tape.settled < done + CUT_FRAMES) return undefined;
      remodulating = true;
      return remodulator.leave(tape, done);
    }
    const landing = done + approachFrames;
    if (tone.neutral && tape.settled >= landing + CUT_FRAMES) {
      remodulating = false;
      return remodulator.land(tape.signal(done, landing), tape, landing);
    }
    const reach = ending ? tape.end : tape.settled;
    if (reach <= done || (tone.neutral && !ending)) return undefined;
    const signal = tape.signal(done, reach);
    return remodulator.modulate(tone.neutral ? signal : tone.apply(signal)).slice();
  }

  function advance(ending: boolean): Uint8Array {
    const blocks: Uint8Array[] = [];
    for (let bits = step(ending); bits; bits = step(ending)) {
      blocks.push(bits);
      done += bits.length / channels;
    }
    const onOwnBits = !remodulating && (tone.neutral || ending);
    untouched = onOwnBits && blocks.length === 0;
    blocks.push(tape.bits(done, onOwnBits ? tape.end : done));
    if (onOwnBits) done = tape.end;
    tape.moveTo(done);
    return joinSamples(blocks);
  }

  return {
    get untouched() {
      return untouched;
    },
    get overloads() {
      return remodulator.overloads;
    },
    set: (effects) => tone.set(effects),
    process(input) {
      if (remodulating || !tone.neutral || done < tape.end) {
        tape.append(input as Uint8Array);
        return advance(false);
      }
      tape.pass(input as Uint8Array);
      done = tape.end;
      untouched = true;
      return input;
    },
    flush: () => advance(true),
  };
}

function createPcmProcessor(format: PcmFormat | FloatFormat, tone: ToneControl): Processor {
  const bridge = createFloatBridge(format);
  let untouched = tone.neutral;
  return {
    get untouched() {
      return untouched;
    },
    get overloads() {
      return bridge.clipped;
    },
    set: (effects) => tone.set(effects),
    process(input) {
      untouched = tone.neutral;
      if (untouched) return input;
      const changed = bridge.fromFloat(tone.apply(bridge.toFloat(input)));
      return changed.length < input.length ? joinSamples([changed, input.subarray(changed.length)]) : changed;
    },
    flush: () => silence(format, 0),
  };
}

/**
 * Volume and equaliser, with the same format out as in. It starts at `effects` with no ramp. Whenever they change
 * nothing, it goes back to the input's own bits. It holds DSD back by 0.1 ms, and by up to 24 ms around a splice.
 */
export function createProcessor(format: AudioFormat, effects: Effects): Processor {
  const tone = new ToneControl(format.channels, framesPerSecond(format), effects);
  return format.kind === 'dsd' ? createDsdProcessor(format, tone) : createPcmProcessor(format, tone);
}
