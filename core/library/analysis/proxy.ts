/** PCM stand-ins for a track: its audio band throughout, and its whole width in short excerpts. */
import { rateFamily, type AudioFormat, type Samples } from '../../audio.ts';
import { createDecimator } from '../../dsp/decimator.ts';
import { createPcmToFloat } from '../../dsp/quantiser.ts';
import { createResampler } from '../../dsp/resampler.ts';
import type { Stage } from '../../dsp/stage.ts';

export const MAX_SPECTRUM_HZ = 100_000;

export interface Proxy {
  /** For DSD this is the audio band, at 44.1 or 48 kHz. PCM keeps its own rate, and so its true sample peaks. */
  samples: Stage<Samples, Float64Array>;
  /** From `samples` to `audibleRate`: what lies above hearing must not count as loudness. */
  audible: Stage<Float64Array, Float64Array>;
  audibleRate: number;
  wideRate: number;
  /** The frames of the track that give this many at `wideRate`. */
  excerptFrames(wideFrames: number): number;
  widen(excerpt: Samples): Float64Array;
}

/** More than the decimator's filters take to fill, in frames at the wide rate. */
const SETTLING_FRAMES = 3072;
/** Any place past the start, where the decimator would spend time on predicting what came before. */
const MID_TRACK = 2 ** 20;

/** A damaged floating-point file may hold infinities, one of which would spoil every figure. */
const finiteFloats: Stage<Float64Array, Float64Array> = {
  process: (input) => input.map((sample) => (Math.abs(sample) < 2 ** 32 ? sample : 0)),
  flush: () => new Float64Array(0),
};

export function createProxy(format: AudioFormat): Proxy {
  const { rate, channels } = format;
  const audibleRate = rate > 48_000 ? rateFamily(rate) : rate;
  if (format.kind !== 'dsd') {
    const toFloat = (): Proxy['samples'] => (format.kind === 'pcm' ? createPcmToFloat() : finiteFloats);
    const wide = toFloat();
    return {
      samples: toFloat(),
      audible: createResampler(channels, rate, audibleRate),
      audibleRate,
      wideRate: rate,
      excerptFrames: (wideFrames) => wideFrames,
      widen: (excerpt) => wide.process(excerpt),
    };
  }
  const wideRate = 8 * audibleRate;
  const wide = createDecimator(format, wideRate, { cornerHz: MAX_SPECTRUM_HZ });
  return {
    samples: createDecimator(format, audibleRate),
    audible: createResampler(channels, audibleRate, audibleRate),
    audibleRate,
    wideRate,
    excerptFrames: (wideFrames) => Math.ceil(((wideFrames + SETTLING_FRAMES) * rate) / 8 / wideRate),
    widen(excerpt) {
      wide.startAt(MID_TRACK);
      return wide.process(excerpt as Uint8Array);
    },
  };
}
