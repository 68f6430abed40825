import type { FloatFormat, PcmFormat, Samples } from '../../audio.ts';
import { createFloatBridge, type FloatBridge } from '../float-bridge.ts';
import { PcmSignal, type DrySignal } from './signal.ts';
import type { ToneControl } from './tone-control.ts';

export interface Stretch {
  from: number;
  to: number;
  /** The effects are known not to change before this frame, which is `to` or later. */
  horizon: number;
  /** More input would not move the horizon. */
  final: boolean;
}

/** Takes one kind of samples to a signal and back. */
export interface Renderer {
  readonly dry: DrySignal;
  readonly overloads: number;
  /** Whether what it gave last was the input's own, and so can be followed by more of that. */
  readonly onOwnBits: boolean;
  /** The length of `ending`. */
  readonly endingFrames: number;
  /** What leads from a signal that has died away to the stream's own silence. */
  ending(): Samples;
  append(input: Samples): void;
  /** The start of the stretch, or nothing if more input is needed. A splice may go past its end. The caller keeps the result. */
  next(tone: ToneControl, stretch: Stretch): Samples | undefined;
}

export class PcmRenderer implements Renderer {
  readonly dry: PcmSignal;
  readonly onOwnBits = true;
  readonly endingFrames = 0;
  readonly #bridge: FloatBridge;

  constructor(format: PcmFormat | FloatFormat) {
    this.dry = new PcmSignal(format);
    this.#bridge = createFloatBridge(format);
  }

  get overloads(): number {
    return this.#bridge.clipped;
  }

  ending(): Samples {
    return this.dry.reel.copy(0, 0);
  }

  append(input: Int32Array | Float64Array): void {
    this.dry.reel.append(input);
  }

  next(tone: ToneControl, { from, to }: Stretch): Samples {
    if (tone.neutral) return this.dry.reel.copy(from, to);
    // A reading of PCM, filtered or dry, is an array of its own, but the quantiser's result is not.
    const samples = this.#bridge.fromFloat(tone.render(from, to));
    return samples instanceof Int32Array ? samples.slice() : samples;
  }
}
