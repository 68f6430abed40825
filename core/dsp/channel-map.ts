import { silence, type AudioFormat, type Samples } from '../audio.ts';
import type { Stage } from './stage.ts';

/** For each output channel, the input channel that it copies, or null for silence. */
export type ChannelMap = (number | null)[];

/** Copies and reorders channels without changing a bit of them. */
export function createChannelMap(from: AudioFormat, map: ChannelMap): Stage {
  const to = { ...from, channels: map.length };
  return {
    process(input: Samples): Samples {
      const output = silence(to, input.length / from.channels);
      map.forEach((source, target) => {
        if (source === null) return;
        for (let read = source, write = target; read < input.length; read += from.channels, write += map.length) {
          output[write] = input[read];
        }
      });
      return output;
    },
    flush: () => silence(to, 0),
  };
}

export function createStereoToMono(): Stage<Float64Array, Float64Array> {
  return {
    process: (input) =>
      new Float64Array(input.length / 2).map((_, frame) => (input[2 * frame] + input[2 * frame + 1]) / 2),
    flush: () => new Float64Array(0),
  };
}
