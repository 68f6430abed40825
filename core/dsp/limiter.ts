import { joinSamples } from '../audio.ts';
import { ramp } from './ramp.ts';
import type { Stage } from './stage.ts';

/** It leaves room for shaped dither at 16 bits. */
const CEILING = 0.999;
/** The gain falls within one span, ahead of the peak. */
const SPAN_SECONDS = 0.005;
/** It then stays, so that a steady sound is only lowered and not bent, and comes back by 4 dB a second. */
const HOLD_SPANS = 60;
const RELEASE = 10 ** (0.02 / 20);
/** Peaks this near to the one that set the gain keep it where it is. */
const HOLD_MARGIN = 10 ** (0.1 / 20);

/** Adds a gain, and takes as much of it away around each peak as keeps that under full scale. Elsewhere it only multiplies. */
export class Limiter implements Stage<Float64Array, Float64Array> {
  readonly #channels: number;
  readonly #spanLength: number;
  readonly #fullGain: number;
  readonly #floor: ((frame: number) => number) | undefined;
  #waiting: Float64Array = new Float64Array(0);
  /** The gain where the waiting samples start. */
  #gain: number | undefined;
  #heldSpans = 0;
  #frame = 0;

  /** `floor` gives a gain that is known to be safe at a frame, below which it need not go. */
  constructor(channels: number, rate: number, gainDb: number, floor?: (frame: number) => number) {
    this.#channels = channels;
    this.#spanLength = Math.ceil(SPAN_SECONDS * rate) * channels;
    this.#fullGain = 10 ** (gainDb / 20);
    this.#floor = floor;
  }

  process(input: Float64Array): Float64Array {
    const samples = joinSamples([this.#waiting, input]);
    return this.#limit(samples, Math.max(0, Math.floor(samples.length / this.#spanLength) - 1) * this.#spanLength);
  }

  flush(): Float64Array {
    return this.#limit(this.#waiting, this.#waiting.length);
  }

  #safeGain(samples: Float64Array, start: number): number {
    let peak = 0;
    for (let at = start, end = Math.min(samples.length, start + this.#spanLength); at < end; at++) {
      const size = Math.abs(samples[at]);
      if (size > peak) peak = size;
    }
    return CEILING / peak;
  }

  #limit(samples: Float64Array, length: number): Float64Array {
    let safeHere = this.#safeGain(samples, 0);
    for (let start = 0; start < length; start += this.#spanLength) {
      const safeNext = this.#safeGain(samples, start + this.#spanLength);
      const from = this.#gain ?? Math.min(this.#fullGain, safeHere);
      const safe = Math.min(safeHere, safeNext);
      this.#heldSpans = safe < from * HOLD_MARGIN ? 0 : this.#heldSpans + 1;
      this.#gain = Math.min(this.#fullGain, safe, this.#heldSpans > HOLD_SPANS ? Math.max(from * RELEASE, 1e-3) : from);
      this.#scale(samples.subarray(start, start + this.#spanLength), from, this.#gain);
      safeHere = safeNext;
    }
    this.#waiting = samples.slice(length);
    return samples.subarray(0, length);
  }

  #scale(span: Float64Array, from: number, to: number): void {
    const channels = this.#channels;
    const frames = span.length / channels;
    if (from === this.#fullGain && to === from) {
      if (from !== 1) for (let at = 0; at < span.length; at++) span[at] *= from;
    } else {
      for (let frame = 0, at = 0; frame < frames; frame++) {
        const gain = Math.max(from + (to - from) * ramp(frame / frames), this.#floor?.(this.#frame + frame) ?? 0);
        for (const end = at + channels; at < end; at++) span[at] *= gain;
      }
    }
    this.#frame += frames;
  }
}
