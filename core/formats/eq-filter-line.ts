import type { EqBand } from '../dsp/effects.ts';

/** The lowest and highest value of each of a band's numbers, which are those that an output's profile can store. */
const RANGES = { frequency: [1, 100_000], q: [0.01, 100], gainDb: [-60, 30] } as const;

const TYPES = new Map<string, EqBand['type']>(
  Object.entries({
    peak: ['PK', 'PEQ', 'MODAL'],
    'low-shelf': ['LS', 'LSC', 'LSQ'],
    'high-shelf': ['HS', 'HSC', 'HSQ'],
    'low-pass': ['LP', 'LPQ'],
    'high-pass': ['HP', 'HPQ'],
    notch: ['NO'],
  }).flatMap(([type, names]) => names.map((name) => [name, type as EqBand['type']] as const)),
);

// What Equalizer APO assumes when a line gives no width.
const NOTCH_Q = 30;
const SHELF_SLOPE = 0.9;

/** The fault of one line, in words for the user. */
export class LineError extends Error {}

export type DecimalMark = '.' | ',' | undefined;

/** The mark that a file's gains and widths use. It settles whether 1,000 Hz is one or a thousand. */
export function decimalMarkOf(text: string): DecimalMark {
  return /\b(?:preamp\s*:|gain|q|oct)\s*[-+]?\s?\d*([.,])\d/i.exec(text)?.[1] as DecimalMark;
}

export function parseNumber(text: string, name: string): number {
  const plain = text.replace(/^([-+]) /, '$1').replace(',', '.');
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain))
    throw new LineError(`its ${name}, "${text}", is not a number`);
  return Number(plain);
}

function parseHertz(text: string, mark: DecimalMark): number {
  const grouped = /^([1-9]\d{0,2})([.,' ])(\d{3})(?:([.,])(\d+))?$/.exec(text);
  if (!grouped) return parseNumber(text, 'frequency');
  const [, thousands, separator, units, decimalMark, decimals = '0'] = grouped;
  const asGrouped = Number(`${thousands}${units}.${decimals}`);
  if (decimalMark || !'.,'.includes(separator)) return asGrouped;
  if (separator === mark || asGrouped > RANGES.frequency[1]) return parseNumber(text, 'frequency');
  if (mark) return asGrouped;
  throw new LineError(`${text} Hz could be ${asGrouped} or ${asGrouped / 1000} Hz: write one of those`);
}

/** The text of the value that follows a label, up to its unit or the next label. */
function valueAfter(label: string, words: string): { text: string; kilo: boolean } | undefined {
  const found = new RegExp(
    `\\b${label}(?![a-z])[ :=]*(.*?) ?(?:(k?)h ?z|db|\\b(?:fc|gain|q|bw|t60)(?![a-z])|$)`,
    'i',
  ).exec(words);
  return found ? { text: found[1].replace(/[,;]$/, ''), kilo: Boolean(found[2]) } : undefined;
}

function numberAfter(label: string, words: string): number | undefined {
  const value = valueAfter(label, words);
  // A note may follow the last value on a line.
  return value && parseNumber(value.text.replace(/(?<=\d) [^\d.,].*/, ''), label);
}

/** A shelf's width may be a Q or a slope. Given either, LS and HS name a corner, where the others name the middle. */
function shelfShape(name: string, words: string, band: EqBand, givenQ: number | undefined): EqBand {
  const halfGain = 10 ** (band.gainDb / 40);
  const spread = halfGain + 1 / halfGain;
  const slopeText = /^([\d.,]+) ?db/i.exec(words)?.[1];
  let slope = slopeText ? parseNumber(slopeText, 'slope') / 12 : SHELF_SLOPE;
  if (givenQ !== undefined) slope = 1 / ((1 / givenQ ** 2 - 2) / spread + 1);
  const q = givenQ ?? 1 / Math.sqrt(spread * (1 / slope - 1) + 2);
  if (Number.isNaN(q))
    throw new LineError(`a shelf of ${band.gainDb} dB cannot be as steep as ${slopeText} dB an octave`);

  const namesCorner = name.length === 2 && (givenQ !== undefined || slopeText !== undefined);
  const octaves = namesCorner ? (Math.abs(band.gainDb) * Math.log2(10)) / (80 * slope) : 0;
  return { ...band, q, frequency: band.frequency * 2 ** (band.type === 'low-shelf' ? octaves : -octaves) };
}

function checkRanges(band: EqBand): EqBand {
  for (const [key, name] of [
    ['frequency', 'frequency'],
    ['gainDb', 'gain'],
    ['q', 'Q'],
  ] as const) {
    const [low, high] = RANGES[key];
    if (!(band[key] >= low && band[key] <= high))
      throw new LineError(`its ${name}, ${band[key]}, is outside ${low} to ${high}`);
  }
  return band;
}

/** `words` follow the type's `name`, with single spaces. The result is undefined for a type that the equaliser lacks. */
export function parseBand(name: string, words: string, mark: DecimalMark): EqBand | undefined {
  const type = TYPES.get(name.toUpperCase());
  if (!type) return undefined;
  const hertz = valueAfter('Fc', words);
  if (!hertz) throw new LineError('it gives no frequency (Fc)');
  const frequency = hertz.kilo ? 1000 * parseNumber(hertz.text, 'frequency') : parseHertz(hertz.text, mark);

  const isShelf = type === 'low-shelf' || type === 'high-shelf';
  const gainDb = isShelf || type === 'peak' ? numberAfter('Gain', words) : 0;
  if (gainDb === undefined) throw new LineError('it gives no gain');

  const octaves = isShelf ? undefined : numberAfter('BW Oct', words);
  const q = numberAfter('Q', words) ?? (octaves && 1 / (2 * Math.sinh((Math.LN2 * octaves) / 2)));
  if (q === undefined && type === 'peak') throw new LineError('it gives no width (Q or BW Oct)');
  const band = checkRanges({ type, frequency, gainDb, q: q ?? (type === 'notch' ? NOTCH_Q : Math.SQRT1_2) });
  return isShelf ? checkRanges(shelfShape(name, words, band, q)) : band;
}
