import { joinSamples, silence, type DsdFormat, type PcmFormat, type Samples } from '../audio.ts';
import type { Stage } from './stage.ts';

export interface ChannelAlignment {
  delayFrames: number;
  inverted: boolean;
}

/**
 * Delays and inverts single channels by moving and flipping their own bits, so DSD is not modulated again. With `tail`,
 * the output is longer than the input by the longest delay.
 */
export function createAlignment(format: DsdFormat | PcmFormat, alignments: ChannelAlignment[], tail = true): Stage {
  const { channels } = format;
  const longest = Math.max(...alignments.map(({ delayFrames }) => delayFrames));
  // The lowest PCM value has no opposite.
  const highest = format.kind === 'pcm' ? 2 ** 31 - 2 ** (32 - format.bits) : 0;
  const invert = (sample: number): number => (highest ? Math.min(highest, -sample) : ~sample);
  /** What comes out as the stream's own silence. */
  const padding = (frames: number): Samples =>
    silence(format, frames).map((sample, at) => (alignments[at % channels].inverted ? invert(sample) : sample));
  let past = padding(longest);

  function process(input: Samples): Samples {
    const all = joinSamples([past, input]);
    const output = silence(format, input.length / channels);
    alignments.forEach(({ delayFrames, inverted }, channel) => {
      const offset = (longest - delayFrames) * channels;
      for (let at = channel; at < output.length; at += channels) {
        const sample = all[at + offset];
        output[at] = inverted ? invert(sample) : sample;
      }
    });
    past = all.subarray(input.length);
    return output;
  }

  return { process, flush: () => process(padding(tail ? longest : 0)) };
}
