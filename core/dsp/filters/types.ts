import type { Samples } from '../../audio.ts';
import type { Stage } from '../stage.ts';

/** How far down every filter of a conversion holds whatever could alias or image. */
export const STOP_BAND_DB = 172;

export interface Band {
  passHz: number;
  stopHz: number;
  /** An earlier filter to undo: its symmetric taps at the input rate, from the centre outwards. */
  undo?: number[];
}

/**
 * A filter over a signal without beginning or end, with no delay. Frames hold an even number of channels, the `lanes`,
 * as the kernels take two at a time. A result is a view, valid until the next call.
 */
export interface EndlessFilter {
  /** Forgets all input. Output will begin at `outputFrame`; the result, maybe negative, is where input must begin. */
  startAt(outputFrame: number): number;
  process(input: Float64Array): Float64Array;
}

/** A stage that can give any part of its output alone, bit for bit, so that threads can share one signal. */
export interface SeekableStage<In extends Samples> extends Stage<In, Float64Array> {
  /** Forgets all input. Output will begin at `outputFrame`; the result is the frame where input must begin. */
  startAt(outputFrame: number): number;
}
