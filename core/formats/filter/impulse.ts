/** One file of impulse responses: audio, raw numbers, or text. */
import { PCM_FULL_SCALE, speakersOf, type Speaker } from '../../audio.ts';
import { fileError, OnebitError } from '../../errors.ts';
import { openSource } from '../open.ts';
import { decodeText } from '../text.ts';
import { baseNameOf, extensionOf, readWhole, type NamedFile } from './files.ts';
import { checkSize, FILTER_LIMITS } from './limits.ts';

export interface Impulse {
  rate: number;
  speakers: Speaker[];
  channels: Float64Array[];
}

const RAW_WIDTHS = new Map(Object.entries({ dbl: 8, f64: 8, pcm: 4, f32: 4, raw: 4 }));
export const IMPULSE_EXTENSIONS: string[] = ['wav', 'flac', 'aif', 'aiff', 'wv', ...RAW_WIDTHS.keys(), 'txt'];

const USUAL_RATES = [1, 2, 4, 8, 16].flatMap((multiple) => [44_100 * multiple, 48_000 * multiple]);
const TEXT_BYTES = 48 * 2 ** 20;
/** Bytes of some other kind, read as floating point, soon give a number beyond this. */
const LARGEST_TAP = 1e6;

/** Such as 44100, 44.1, 44k1, 441 or 44. */
export function rateInName(name: string): number | undefined {
  const numbers =
    baseNameOf(name)
      .replace(/\.\w+$/, '')
      .match(/\d+/g) ?? [];
  const rateOf = (digits: string): number | undefined =>
    USUAL_RATES.find((rate) => [rate, rate / 100, Math.floor(rate / 1000)].includes(Number(digits)));
  return numbers.map(rateOf).findLast(Boolean);
}

async function readAudio({ path, name }: NamedFile): Promise<Impulse> {
  const faults: string[] = [];
  const source = await openSource({ path }, { onWarning: (message) => faults.push(message) });
  try {
    const { format, frames } = source;
    if (format.kind === 'dsd') throw new OnebitError('invalid', `${name}: it is a DSD recording, not a filter`);
    checkSize(name, frames, format.rate);
    const scale = format.kind === 'pcm' ? 1 / PCM_FULL_SCALE : 1;
    const channels = Array.from({ length: format.channels }, () => new Float64Array(frames));
    for (let done = 0; done < frames;) {
      const block = await source.read(frames - done);
      if (block.length === 0) break;
      for (let at = 0; at < block.length; done++) for (const taps of channels) taps[done] = scale * block[at++];
    }
    if (faults.length > 0) throw new OnebitError('damaged', faults[0]);
    return { rate: format.rate, speakers: speakersOf(format), channels };
  } finally {
    await source.close();
  }
}

function rawTaps(bytes: Buffer, width: number, name: string): Float64Array {
  if (bytes.length % width !== 0)
    throw new OnebitError('damaged', `${name}: it is not a whole number of ${8 * width}-bit samples`);
  return new Float64Array(bytes.length / width).map((_, at) =>
    width === 8 ? bytes.readDoubleLE(8 * at) : bytes.readFloatLE(4 * at),
  );
}

/** A number on each line. Room EQ Wizard puts remarks and labelled figures first, its sample interval among them. */
export function parseTapsText(bytes: Uint8Array, name: string): { taps: Float64Array; rate?: number } {
  const taps: number[] = [];
  let rate: number | undefined;
  for (const [index, raw] of decodeText(bytes)
    .split(/[\n\u0085\u2028\u2029]/)
    .entries()) {
    const [text, label] = raw.replace(/[*#].*|["\p{Cf}]/gu, '').split('//');
    const figure = text.trim().replace(/[,;]$/, '').replace(',', '.').replaceAll('\u2212', '-');
    if (figure === '') continue;
    if (!/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(figure))
      throw new OnebitError('invalid', `${name}: it is not a filter, as line ${index + 1} is not one number`);
    if (label === undefined || taps.length > 0) taps.push(Number(figure));
    else if (/interval/i.test(label)) rate = Math.round(1 / Number(figure));
  }
  return { taps: Float64Array.from(taps), rate };
}

async function readBare(file: NamedFile, givenRate: number | undefined): Promise<Impulse> {
  const width = RAW_WIDTHS.get(extensionOf(file));
  const bytes = await readWhole(file, width ? 8 * FILTER_LIMITS.taps : TEXT_BYTES);
  const read = width ? { taps: rawTaps(bytes, width, file.name), rate: undefined } : parseTapsText(bytes, file.name);
  const rate = read.rate ?? givenRate ?? rateInName(file.name);
  if (rate === undefined)
    throw new OnebitError(
      'invalid',
      `${file.name}: such a file does not say its rate. Put that in its name, as in "room 48000.${extensionOf(file)}"`,
    );
  checkSize(file.name, read.taps.length, rate);
  return { rate, speakers: ['C'], channels: [read.taps] };
}

/** `rate` is for a file that holds none. */
export async function readImpulse(file: NamedFile, rate?: number): Promise<Impulse> {
  const bare = RAW_WIDTHS.has(extensionOf(file)) || extensionOf(file) === 'txt';
  const impulse = await (bare ? readBare(file, rate) : readAudio(file)).catch((error: unknown) => {
    const { code, message } = fileError(file.name, error);
    throw new OnebitError(
      code,
      message.replaceAll(file.path, () => file.name),
    );
  });
  if (!impulse.channels.every((taps) => taps.every((tap) => Math.abs(tap) < LARGEST_TAP)))
    throw new OnebitError(
      'invalid',
      `${file.name}: it is not a filter, as some of its samples are huge or not numbers`,
    );
  return impulse;
}
