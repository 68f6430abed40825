/** The .cfg files of Convolver, which Roon and JRiver also read. */
import { speakersOf, type Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { speakersOfMask } from '../pcm-format.ts';
import { decodeText } from '../text.ts';
import { FILTER_LIMITS } from './limits.ts';

export interface Weighted {
  channel: number;
  gain: number;
}

export interface ConvolverConfig {
  rate: number;
  speakers: Speaker[];
  inputDelaysMs: number[];
  outputDelaysMs: number[];
  paths: { file: string; channel: number; inputs: Weighted[]; outputs: Weighted[] }[];
}

interface Line {
  text: string;
  words: string[];
  refuse: (cause: string) => never;
}

const LONGEST_DELAY_MS = 1000;

function linesOf(bytes: Uint8Array, name: string): Line[] {
  return decodeText(bytes)
    .split(/[\n\u0085\u2028\u2029]/)
    .map((raw, index) => {
      const text = raw
        .replace(/\p{Cf}/gu, '')
        .trim()
        .replace(/^"(.*)"$/, '$1');
      const refuse = (cause: string): never => {
        throw new OnebitError('invalid', `${name}: line ${index + 1}: ${cause}`);
      };
      return { text, words: text.replace(/#.*/, '').replaceAll('\u2212', '-').trim().split(/\s+/), refuse };
    })
    .filter(({ text }) => text !== '' && !/^#(?!.*\.\w{2,4}$)/.test(text));
}

/** `1.5` is channel 1 at half gain, and `1.0` at full gain. Since `-0.0` is hard to write, `-0.99999` means the same. */
function weightsOf({ words, refuse }: Line, channels: number): Weighted[] {
  if (words.length > 2 * FILTER_LIMITS.channels) refuse('it lists more channels than there can be');
  return words.map((word) => {
    const [, sign, channel, fraction = '0'] =
      /^([-+]?)(\d+)(?:[.,](\d+))?$/.exec(word) ?? refuse(`"${word.slice(0, 40)}" is not a channel, such as 0.0`);
    if (Number(channel) >= channels) refuse(`there is no channel ${channel} among its ${channels}, which count from 0`);
    const gain = /^(0+|9{4,})$/.test(fraction) ? 1 : Number(`0.${fraction}`);
    return { channel: Number(channel), gain: sign === '-' ? -gain : gain };
  });
}

function takeDelays(lines: Line[], count: number): number[] {
  const delays: number[] = [];
  for (let line = lines[0]; line && delays.length < count; line = lines[0]) {
    const found = line.words.map((word) => Number(word.replace(',', '.')));
    if (!found.every((delay) => delay >= 0 && delay <= LONGEST_DELAY_MS) || delays.length + found.length > count)
      line.refuse(`there should be a delay of 0 to ${LONGEST_DELAY_MS} ms for each input and each output`);
    delays.push(...found);
    lines.shift();
  }
  return delays;
}

/** A file may instead be a list of other .cfg files, whose names are then the result. */
export function parseConvolverConfig(bytes: Uint8Array, name: string): ConvolverConfig | string[] {
  const [header, ...lines] = linesOf(bytes, name);
  if (!header) throw new OnebitError('invalid', `${name}: it is empty`);
  if ([header, ...lines].every(({ text }) => /\.cfg$/i.test(text))) return [header, ...lines].map(({ text }) => text);
  if (!/^\d+ [1-9]\d* [1-9]\d*( (0x)?[\da-f]+)?$/i.test(header.words.join(' ')))
    header.refuse('a Convolver file starts with its rate, inputs, outputs and speaker mask, such as "44100 2 2 0"');
  const [rate, channels, outputs] = header.words.map(Number);
  if (channels !== outputs || channels > FILTER_LIMITS.channels) {
    const rule = `a filter must have as many outputs as inputs, and at most ${FILTER_LIMITS.channels}`;
    throw new OnebitError('unsupported', `${name}: it takes ${channels} channels to ${outputs}, but ${rule}`);
  }
  const masked = speakersOfMask(Number.parseInt(header.words[3] ?? '0', 16));
  const delays = takeDelays(lines, 2 * channels);
  if (lines.length > 4 * FILTER_LIMITS.routes)
    throw new OnebitError('limit', `${name}: it has over ${FILTER_LIMITS.routes} routes`);
  if (lines.length === 0 || lines.length % 4 !== 0)
    (lines.at(-1) ?? header).refuse('each route needs four lines: a file, its channel, the inputs and the outputs');
  const paths = Array.from({ length: lines.length / 4 }, (_, index) => {
    const [file, channel, from, to] = lines.slice(4 * index);
    if (!/^\d+$/.test(channel.words.join(' '))) channel.refuse("it should be the number of the file's channel, from 0");
    return {
      file: file.text,
      channel: Number(channel.words[0]),
      inputs: weightsOf(from, channels),
      outputs: weightsOf(to, channels),
    };
  });
  const speakers = masked?.length === channels ? masked : speakersOf({ channels });
  return { rate, speakers, inputDelaysMs: delays.slice(0, channels), outputDelaysMs: delays.slice(channels), paths };
}
