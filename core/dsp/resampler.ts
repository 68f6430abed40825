import { joinSamples } from '../audio.ts';
import { changeWidth, framesAtRate, fullBand, RateChanger } from './filters/rate-changer.ts';
import type { SeekableStage } from './filters/types.ts';

/** Below this, one block of the filter would fill the memory when raised to a high rate. */
export const LOWEST_RESAMPLED_RATE = 1000;
const NOTHING = new Float64Array(0);

/**
 * Changes the rate of PCM by any ratio of whole numbers, with linear phase. It is flat to 90.7% of the lower Nyquist
 * frequency and lets nothing alias or image. The signal is taken to have silence on both sides.
 */
export function createResampler(channels: number, fromRate: number, toRate: number): SeekableStage<Float64Array> {
  if (fromRate === toRate) return { startAt: (frame) => frame, process: (input) => input, flush: () => NOTHING };
  const changer = new RateChanger(channels, fromRate, toRate, fullBand(Math.min(fromRate, toRate)));
  let leadFrames = 0;
  let position = 0;

  function startAt(outputFrame: number): number {
    const first = changer.startAt(outputFrame);
    leadFrames = Math.max(0, -first);
    position = Math.max(0, first);
    return position;
  }

  function withLead(input: Float64Array): Float64Array {
    if (leadFrames === 0) return input;
    const lead = new Float64Array(leadFrames * changer.lanes);
    leadFrames = 0;
    return joinSamples([lead, input]);
  }

  startAt(0);
  return {
    startAt,
    process(input) {
      position += input.length / channels;
      return changer.process(withLead(changeWidth(input, channels, changer.lanes)));
    },
    flush: () => changer.finish(withLead(NOTHING), framesAtRate(position, fromRate, toRate)),
  };
}
