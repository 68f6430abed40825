import { silence, type AudioFormat, type Samples, type Speaker } from '../audio.ts';
import type { BySpeaker } from './effects.ts';
import type { Stage } from './stage.ts';

/** For each output channel, the input channel that it copies, or null for silence. */
export type ChannelMap = (number | null)[];

/** Surround channels are called "side" by some files and "back" by others. */
const STAND_INS: Partial<Record<Speaker, Speaker>> = { SL: 'BL', SR: 'BR', BL: 'SL', BR: 'SR' };

/** Where a speaker is in a list, under either of its names, or -1. A name among its `neighbours` is theirs alone. */
export function findSpeaker(list: Speaker[], speaker: Speaker, neighbours: Speaker[] = []): number {
  const standIn = STAND_INS[speaker];
  return list.indexOf(list.includes(speaker) || !standIn || neighbours.includes(standIn) ? speaker : standIn);
}

/** The setting for each of `speakers`. */
export function settingsOf<Value>(settings: BySpeaker<Value>, speakers: Speaker[]): (Value | undefined)[] {
  const names = Object.keys(settings) as Speaker[];
  return speakers.map((speaker) => settings[names[findSpeaker(names, speaker, speakers)]]);
}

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
