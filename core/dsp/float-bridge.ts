import type { FloatFormat, PcmFormat, Samples } from '../audio.ts';
import { createPcmToFloat, createQuantiser } from './quantiser.ts';

/** Lets one piece of arithmetic serve both PCM and floating point. */
export interface FloatBridge {
  /** A copy, which the caller may change. */
  toFloat(samples: Samples): Float64Array;
  /** PCM is dithered to its own width. The result is valid until the next call. */
  fromFloat(samples: Float64Array): Samples;
  /** Samples so far that lay beyond the full scale of PCM. */
  readonly clipped: number;
}

export function createFloatBridge(format: PcmFormat | FloatFormat): FloatBridge {
  if (format.kind === 'float') {
    return { toFloat: (samples) => new Float64Array(samples), fromFloat: (samples) => samples, clipped: 0 };
  }
  const widener = createPcmToFloat();
  const quantiser = createQuantiser(format, 'tpdf');
  return {
    toFloat: (samples) => widener.process(samples as Int32Array).slice(),
    fromFloat: (samples) => quantiser.process(samples),
    get clipped() {
      return quantiser.clipped;
    },
  };
}
