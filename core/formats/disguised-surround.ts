// DTS and Dolby Digital are sometimes stored as stereo PCM, for a receiver to decode. A DAC plays them as loud noise.
import type { AudioFormat, Samples } from '../audio.ts';

interface Signature {
  name: string;
  /** The top 16 bits of three samples in a row. Of the third, only the bits of `mask` count. */
  words: [number, number, number];
  mask: number;
}

const SIGNATURES: Signature[] = [
  // DTS CDs use 14 bits of each sample.
  { name: 'DTS', words: [0x1fff, 0xe800, 0x07f0], mask: 0xfff0 },
  { name: 'DTS', words: [0x7ffe, 0x8001, 0xfc00], mask: 0xfc00 },
  // The same, with the bytes of each word swapped.
  { name: 'DTS', words: [0xff1f, 0x00e8, 0xf007], mask: 0xf0ff },
  { name: 'DTS', words: [0xfe7f, 0x0180, 0x00fc], mask: 0x00fc },
  // The bursts of IEC 61937, whose third word is the type of their data.
  ...Object.entries({
    'Dolby Digital': [1],
    'MPEG audio': [4, 5, 6, 8, 9],
    AAC: [7],
    DTS: [11, 12, 13, 17],
    'Dolby Digital Plus': [21],
    'Dolby TrueHD': [22],
  }).flatMap(([name, types]) => types.map((type): Signature => ({ name, words: [0xf872, 0x4e1f, type], mask: 0x7f }))),
];
const FIRST_WORDS = new Set(SIGNATURES.map(({ words }) => words[0]));
/** Several of their longest frames. Looking no further keeps real music from matching by chance. */
const LOOK_FRAMES = 8192;

/** Gives a function that is shown each block in turn, and names the coding once it has seen one. */
export function watchForSurround(format: AudioFormat): (samples: Samples) => string | undefined {
  let left = format.kind === 'pcm' && format.channels % 2 === 0 && format.rate <= 192_000 ? 2 * LOOK_FRAMES : 0;
  let sounding = false;
  let [first, second] = [0, 0];
  return (samples) => {
    for (let at = 0; at < samples.length && left > 0; at++) {
      const third = samples[at] >>> 16;
      sounding ||= third !== 0;
      if (!sounding) continue;
      for (const { name, words, mask } of FIRST_WORDS.has(first) ? SIGNATURES : [])
        if (first === words[0] && second === words[1] && (third & mask) === words[2]) return name;
      [first, second] = [second, third];
      left--;
    }
    return undefined;
  };
}
