import { Convolver, onEveryChannel } from './convolution/convolver.ts';
import { Transform } from './convolution/spectra.ts';
import type { UpsamplingFilter } from './effects.ts';
import { cacheDesigns } from './filters/design-cache.ts';
import { designLowPass, sampleTaps } from './filters/kaiser.ts';
import { changeWidth } from './filters/rate-changer.ts';
import { createResampler } from './resampler.ts';
import { flushInTurn, type Stage } from './stage.ts';

type OwnFilter = Exclude<UpsamplingFilter, 'linear'>;

/** From 44.1 kHz to twice that. Other rates have the same taps, and so the same shape in proportion. */
const SHAPES: Record<OwnFilter, { passHz: number; stopHz: number; attenuationDb: number }> = {
  minimum: { passHz: 20_000, stopHz: 22_050, attenuationDb: 160 },
  slow: { passHz: 16_000, stopHz: 28_000, attenuationDb: 130 },
  long: { passHz: 21_850, stopHz: 22_050, attenuationDb: 180 },
};

const CEPSTRUM_SIZE = 32_768;
/** It fills the nulls of the stop band, whose logarithms have no end. */
const FLOOR = 1e-8;

const design = cacheDesigns((filter: OwnFilter): { taps: Float64Array; delay: number } => {
  const lowPass = designLowPass({ rate: 88_200, ...SHAPES[filter] });
  // Every second input sample is zero, which halves the level.
  const taps = sampleTaps(lowPass, 2).map((tap) => 2 * tap);
  if (filter !== 'minimum') return { taps, delay: lowPass.halfWidth };
  const transform = new Transform(CEPSTRUM_SIZE);
  const gains = transform.gainsOf(taps);
  return {
    taps: transform.minimumPhase((_, bin) => Math.hypot(gains[bin], FLOOR)).slice(0, 2 * taps.length),
    delay: 0,
  };
});

/**
 * Raises the rate of PCM. The chosen filter doubles it, and sets the sound. The ordinary resampler goes the rest of the
 * way, with its own edge an octave above the music. A rate that is not raised always has the linear filter.
 */
export function createUpsampler(
  channels: number,
  fromRate: number,
  toRate: number,
  filter: UpsamplingFilter,
): Stage<Float64Array, Float64Array> {
  if (filter === 'linear' || toRate <= fromRate) return createResampler(channels, fromRate, toRate);
  const { taps, delay } = design(filter);
  const doubler = new Convolver(channels, onEveryChannel(channels, taps), delay);
  const rest = createResampler(channels, 2 * fromRate, toRate);
  return {
    process: (input) => rest.process(doubler.process(changeWidth(input, channels, 2 * channels))),
    flush: () => flushInTurn([doubler, rest], new Float64Array(0)) as Float64Array,
  };
}
