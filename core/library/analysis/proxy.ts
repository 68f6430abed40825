/** PCM stand-ins for a track: its audio band throughout, and its whole width in short excerpts. */
import { joinSamples, rateFamily, silence, type AudioFormat, type Samples } from '../../audio.ts';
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

/** Farther than the decimator's filters reach, in frames at the wide rate. */
const MARGIN_FRAMES = 512;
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
  const step = rate / 8 / wideRate;
  const padding = (frames: number): Uint8Array => silence(format, frames) as Uint8Array;
  return {
    samples: createDecimator(format, audibleRate),
    audible: createResampler(channels, audibleRate, audibleRate),
    audibleRate,
    wideRate,
    excerptFrames: (wideFrames) => (wideFrames + 2 * MARGIN_FRAMES) * step,
    widen(excerpt) {
      const length = excerpt.length / step - 2 * MARGIN_FRAMES * channels;
      // The decimator works in whole blocks, so it wants input from well before the excerpt until well after it.
      const leadFrames = Math.max(0, (MID_TRACK - MARGIN_FRAMES) * step - wide.startAt(MID_TRACK));
      let made: Float64Array = wide.process(joinSamples([padding(leadFrames), excerpt as Uint8Array])).slice();
      while (made.length < length) made = joinSamples([made, wide.process(padding(MARGIN_FRAMES * step))]);
      return made.subarray(0, length);
    },
  };
}
