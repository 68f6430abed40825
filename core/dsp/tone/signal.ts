import { PCM_FULL_SCALE, type FloatFormat, type PcmFormat } from '../../audio.ts';
import { HISTORY, MARGIN, Tape } from '../one-bit/tape.ts';
import { blend, ramp } from '../ramp.ts';
import { Reel } from '../reel.ts';

/** Audio in double precision, addressed by frame. It has silence on both sides. */
export interface Signal {
  /** Says how far towards `frame` it can be read yet. */
  reach(frame: number): number;
  /** The caller may change the result, which is valid until the next call. */
  read(from: number, to: number): Float64Array;
  /** Says that nothing before `frame` will be read again. */
  forget(frame: number): void;
}

/** A processor's input. */
export interface DrySignal extends Signal {
  /** What came before this frame is forgotten. It is -Infinity while nothing is. */
  readonly oldest: number;
  readonly end: number;
  /** No more input will come. */
  ended: boolean;
}

export class PcmSignal implements DrySignal {
  readonly reel: Reel<Int32Array | Float64Array>;
  ended = false;

  constructor({ kind, channels }: PcmFormat | FloatFormat) {
    this.reel = new Reel<Int32Array | Float64Array>(kind === 'pcm' ? Int32Array : Float64Array, channels);
  }

  get oldest(): number {
    return this.reel.start || -Infinity;
  }

  get end(): number {
    return this.reel.end;
  }

  reach(frame: number): number {
    return this.ended ? frame : Math.min(frame, this.end);
  }

  read(from: number, to: number): Float64Array {
    const samples = this.reel.copy(from, to);
    if (samples instanceof Float64Array) return samples;
    const floats = new Float64Array(samples.length);
    for (let at = 0; at < samples.length; at++) floats[at] = samples[at] * (1 / PCM_FULL_SCALE);
    return floats;
  }

  forget(frame: number): void {
    this.reel.dropBefore(frame);
  }
}

/** Past each end, a recording's ultrasonic noise dies away over this many frames. Cut off at once, it would click. */
const EDGE_FRAMES = 256;

export class DsdSignal implements DrySignal {
  readonly tape: Tape;
  ended = false;

  constructor(channels: number) {
    this.tape = new Tape(channels);
  }

  get oldest(): number {
    return this.tape.start === 0 ? -Infinity : this.tape.start + HISTORY;
  }

  get end(): number {
    return this.tape.end;
  }

  reach(frame: number): number {
    return this.ended ? frame : Math.min(frame, this.tape.settled || -Infinity);
  }

  read(from: number, to: number): Float64Array {
    const { tape, end, oldest } = this;
    const { channels } = tape;
    const first = Math.max(from, oldest, 0);
    if (first === from && to <= end) return tape.signal(from, to);

    const parts = new Reel<Float64Array>(
      Float64Array,
      channels,
      from < 0 && oldest < 0 ? -EDGE_FRAMES : Math.min(first, end),
    );
    if (parts.start < 0) {
      const rising = tape.signal(-EDGE_FRAMES, Math.min(MARGIN, end)).subarray(0, EDGE_FRAMES * channels);
      parts.append(rising.map((value, at) => value * ramp(Math.floor(at / channels) / EDGE_FRAMES)));
    }
    if (first < Math.min(to, end)) parts.append(tape.signal(first, Math.min(to, end)));
    if (to > end && from < end + EDGE_FRAMES && oldest <= end)
      parts.append(blend(tape.signal(end, end + EDGE_FRAMES), undefined, channels, 0, EDGE_FRAMES));
    return parts.copy(from, to);
  }

  forget(frame: number): void {
    this.tape.moveTo(Math.min(frame, this.end));
  }
}
