import { joinSamples } from '../../audio.ts';
import { cut, CUT_FRAMES } from './cut.ts';
import { Loop, type LoopState } from './loop.ts';
import { align, IDLE_SUMS, oddPart, sumsAfter } from './running-sums.ts';
import { HISTORY, MARGIN, type Tape } from './tape.ts';

/** A landing spreads its offset over this long, which keeps it under -85 dB and under 150 Hz. */
export const APPROACH_SECONDS = 0.02;
/** The offset needs this many frames at the very least. */
export const SHORTEST_APPROACH = 256;

/** Another modulator's sums may be more than our boldest loop can bear. */
const TAKE_OVER_HEAT = 0.72;

/** A window of a recording in which to leave it or to land on it. */
interface Junction {
  bits: Uint8Array;
  signal: Float64Array;
  /** For each channel, the state at the window's start of a loop that had happened to make the recording's own bits. */
  states: LoopState[];
}

function junctionAt(tape: Tape, at: number, frames: number): Junction {
  const { channels } = tape;
  // The sums depend only on the nearby bits, so they can be followed from a made-up start at which they are known.
  const lead = 2 * MARGIN;
  const start = lead + HISTORY;
  const excerpt = tape.excerpt(at - HISTORY, at + frames + MARGIN, lead);
  const signal = excerpt.signal(MARGIN, start + frames);
  const past = signal.subarray(0, (start - MARGIN) * channels);
  const pastBits = excerpt.bits(MARGIN, start);
  const states = Array.from({ length: channels }, (_, channel) => ({
    sums: sumsAfter({ sums: IDLE_SUMS, lastInput: 0 }, past, channel, channels, pastBits),
    lastInput: past[past.length - channels + channel],
  }));
  return { bits: excerpt.bits(start, start + frames), signal: signal.slice(past.length), states };
}

/** The sums of what one loop has made less what another has, with bits taken as 0 and 1. */
function sumsBetween(first: LoopState, second: LoopState): number[] {
  return first.sums.map((sum, i) => Math.round((second.sums[i] - sum) / 2));
}

/** A loop that can take over from a recording's own bits, and hand back to them, with no click. */
export class Remodulator extends Loop {
  /** Gives CUT_FRAMES from `at`, which begin as the tape's bits and end as the loop's. It reads MARGIN frames more. */
  leave(tape: Tape, at: number): Uint8Array {
    const { bits, signal, states } = junctionAt(tape, at, CUT_FRAMES);
    const starts = states.map(({ sums, lastInput }) => ({ sums: sums.map(oddPart), lastInput }));
    starts.forEach((start, channel) => this.restart(channel, start));
    const joined = this.modulate(signal).slice();
    states.forEach((own, channel) => cut(bits, joined, channel, tape.channels, sumsBetween(own, starts[channel])));
    return joined;
  }

  /** Takes over at the very end of the tape, where there is no cut to choose, by adopting the recording's sums. */
  takeOver(tape: Tape): void {
    junctionAt(tape, tape.end, 0).states.forEach((state, channel) => this.restart(channel, state, TAKE_OVER_HEAT));
  }

  /**
   * Gives `approach`, which must end as the tape's signal, and then CUT_FRAMES from `at`, which end as the tape's bits.
   * It reads MARGIN frames more.
   */
  land(approach: Float64Array, tape: Tape, at: number): Uint8Array {
    // The approach may be a view of the tape's memory, which the junction will use.
    const kept = approach.slice();
    const { bits, signal, states } = junctionAt(tape, at, CUT_FRAMES);
    const loopStates = (): LoopState[] => states.map((_, channel) => this.stateOf(channel));
    const wanted = states.map(({ sums }) => sums);
    const approachBits = this.modulate(kept, (limited) => align(limited, loopStates(), wanted)).slice();

    const arrivals = loopStates();
    const made = this.modulate(signal);
    const joined = bits.slice();
    states.forEach((own, channel) => cut(made, joined, channel, tape.channels, sumsBetween(arrivals[channel], own)));
    return joinSamples([approachBits, joined]);
  }
}
