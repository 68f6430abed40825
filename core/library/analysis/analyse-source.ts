import { createDynamicRangeMeter } from '../../dsp/dynamic-range.ts';
import { createLoudnessMeter } from '../../dsp/loudness.ts';
import type { Source } from '../../formats/types.ts';
import { createPictureMaker } from './picture.ts';
import { createProxy } from './proxy.ts';
import type { Analysis } from './types.ts';
import { createWaveformMeter } from './waveform.ts';

const BLOCK_FRAMES = 32_768;

/** Reads the track once, to its end. `beforeBlock` may throw, to give up. */
export async function analyseSource(source: Source, beforeBlock = (): void => {}): Promise<Analysis> {
  const { channels, speakers } = source.format;
  const proxy = createProxy(source.format);
  const waveform = createWaveformMeter(channels);
  const loudness = createLoudnessMeter({ kind: 'float', rate: proxy.audibleRate, channels, speakers });
  const range = createDynamicRangeMeter(
    source.format.kind === 'dsd' ? proxy.audibleRate : source.format.rate,
    channels,
  );
  const picture = createPictureMaker(proxy, channels, source.frames);

  function measure(samples: Float64Array): void {
    waveform.add(samples);
    range.add(samples);
    loudness.add(proxy.audible.process(samples));
  }

  for (;;) {
    beforeBlock();
    const block = await source.read(BLOCK_FRAMES);
    if (block.length === 0) break;
    picture.add(block);
    measure(proxy.samples.process(block));
  }
  measure(proxy.samples.flush());
  loudness.add(proxy.audible.flush());
  const decibels = range.finish();
  const dynamicRange = decibels === null ? null : Math.round(decibels);
  return { ...waveform.finish(), loudnessLufs: loudness.integrated(), dynamicRange, ...picture.finish() };
}
