import type { Speaker } from '../audio.ts';
import type { Stage } from './stage.ts';

/** What each speaker gives to the left and the right, after ITU-R BS.775, which leaves the LFE channel out. */
const SHARES: Record<Speaker, [number, number]> = {
  FL: [1, 0],
  FR: [0, 1],
  C: [Math.SQRT1_2, Math.SQRT1_2],
  LFE: [0, 0],
  BL: [Math.SQRT1_2, 0],
  BR: [0, Math.SQRT1_2],
  BC: [0.5, 0.5],
  SL: [Math.SQRT1_2, 0],
  SR: [0, Math.SQRT1_2],
};

/** Mixes to stereo, scaled so that full scale on every channel at once just reaches full scale. Mono keeps its level. */
export function createDownmix(speakers: Speaker[]): Stage<Float64Array, Float64Array> {
  const channels = speakers.length;
  const sides = [0, 1].map((side) =>
    Float64Array.from(speakers, (speaker) => (channels === 1 ? 1 : SHARES[speaker][side])),
  );
  const loudest = Math.max(1, ...sides.map((shares) => shares.reduce((sum, share) => sum + share)));
  const [toLeft, toRight] = sides.map((shares) => shares.map((share) => share / loudest));
  let output = new Float64Array(0);
  return {
    process(input) {
      const length = (2 * input.length) / channels;
      if (output.length < length) output = new Float64Array(length);
      const mixed = output.subarray(0, length);
      for (let at = 0, from = 0; at < length; at += 2) {
        let left = 0;
        let right = 0;
        for (let channel = 0; channel < channels; channel++, from++) {
          left += input[from] * toLeft[channel];
          right += input[from] * toRight[channel];
        }
        mixed[at] = left;
        mixed[at + 1] = right;
      }
      return mixed;
    },
    flush: () => new Float64Array(0),
  };
}
