/**
 * Carries music on for many milliseconds past the end of a tape. The tape's own prediction works at one sample a byte,
 * where it foresees the noise well but sees too little of the music, so a second one at 88.2 or 96 kHz takes over.
 */
import { dsdMultiple, joinSamples } from '../../audio.ts';
import { predictFrames } from '../filters/prediction.ts';
import { blend } from '../ramp.ts';
import { MARGIN, type Tape } from './tape.ts';

const KNOWN_SAMPLES = 512;
/** In slow samples: the time over which one prediction gives way to the other. */
const HANDOVER = 4;

/** A cubic B-spline, 4 steps wide, with an area of 1. It both lowers the rate and raises it again. */
function spline(step: number): Float64Array {
  const cube = (x: number): number => Math.max(0, x) ** 3;
  return new Float64Array(4 * step).map((_, i) => {
    const distance = Math.abs(i / step - 2);
    return (cube(2 - distance) - 4 * cube(1 - distance)) / (6 * step);
  });
}

/** Sample `n` of the result is centred on frame `(n + 2) * step`. */
function lowerRate(signal: Float64Array, channels: number, step: number): Float64Array {
  const weights = spline(step);
  return new Float64Array(Math.max(0, signal.length / step - 3 * channels)).map((_, at) => {
    const first = (at - (at % channels)) * step + (at % channels);
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i] * signal[first + i * channels];
    return sum;
  });
}

/** The inverse of `lowerRate`, for frames `from` up to `to`. */
function raiseRate(slow: Float64Array, channels: number, step: number, from: number, to: number): Float64Array {
  const weights = spline(step);
  const signal = new Float64Array((to - from) * channels);
  for (let at = channels; at < slow.length - channels; at++) {
    // Less a third of its curvature, which undoes the droop of the two splines.
    const sample = (step * (5 * slow[at] - slow[at - channels] - slow[at + channels])) / 3;
    const offset = Math.floor(at / channels) * step - from;
    for (let i = Math.max(0, -offset); i < Math.min(weights.length, to - from - offset); i++) {
      signal[(offset + i) * channels + (at % channels)] += sample * weights[i];
    }
  }
  return signal;
}

/** The tape's signal, as far past its end as is asked. The music begins at frame `start`. */
export function continuedSignal(tape: Tape, start: number, dsdRate: number, from: number, to: number): Float64Array {
  const { channels } = tape;
  const step = Math.max(1, Math.round(dsdMultiple(dsdRate) / 16));
  const knownEnd = tape.end - MARGIN;
  if (to <= knownEnd) return tape.signal(from, to);

  const knownSamples = Math.max(0, Math.min(KNOWN_SAMPLES, Math.floor((knownEnd - start - MARGIN) / step)));
  const origin = knownEnd - knownSamples * step;
  const slow = lowerRate(tape.signal(origin, knownEnd), channels, step);
  const lacking = Math.ceil((to - origin) / step) + 1 - slow.length / channels;
  const longer = joinSamples([slow, predictFrames(slow, channels, lacking, 'after')]);

  const handover = Math.max(from, knownEnd - HANDOVER * step);
  const handedOver = Math.min(to, handover + HANDOVER * step);
  const far = raiseRate(longer, channels, step, handover - origin, to - origin);
  const near = tape.signal(from, handedOver);
  const overlap = blend(near.subarray((handover - from) * channels), far, channels, 0, handedOver - handover);
  return joinSamples([near, far.subarray(overlap.length)]);
}
