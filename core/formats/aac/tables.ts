// The look-up tables of the AAC kernel.
import { besselI0 } from '../../dsp/filters/kaiser.ts';
import { HUFFMAN_CODES } from './huffman-codes.ts';

/** The kernel looks up this many bits at once, and longer codes in a second table. */
const FIRST_BITS = 10;
/** For each spectral book: the values in a symbol, their base, and the least of them. */
const BOOK_SHAPES = [
  [4, 3, -1],
  [4, 3, 0],
  [2, 9, -4],
  [2, 8, 0],
  [2, 13, 0],
  [2, 17, 0],
];
const SCALE_FACTOR_ZERO = 60;

/**
 * Above its lowest 8 bits, an entry holds a step of scale factor, or spectral values of 6 bits, the first at the top.
 * Where a book has no signs, one bit follows the code for each value that is not 0, and counts in its length.
 */
function meaningOf(book: number, symbol: number): number {
  if (book === 0) return (symbol - SCALE_FACTOR_ZERO) << 8;
  const [count, base, least] = BOOK_SHAPES[(book - 1) >> 1];
  let meaning = 0;
  for (let place = 0; place < count; place++) {
    const value = (Math.floor(symbol / base ** (count - 1 - place)) % base) + least;
    meaning += ((value & 63) << (26 - 6 * place)) + Number(least === 0 && value !== 0);
  }
  return meaning;
}

/**
 * A table of 1024 entries for each book, and then the second tables. An entry's lowest 5 bits are its code's length. If
 * bit 7 is set, they are the width of a second table, and the bits above are its place.
 */
export function huffmanTables(): Int32Array {
  const entries = new Int32Array(32 << FIRST_BITS);
  let used = HUFFMAN_CODES.length << FIRST_BITS;
  HUFFMAN_CODES.forEach((text, book) => {
    const words = text.split(/\s+/);
    const longest = Math.max(FIRST_BITS, Number.parseInt(words.findLast((word) => word.endsWith(':'))!));
    const moreBits = longest - FIRST_BITS;
    let [length, code] = [0, 0];
    for (const word of words) {
      if (word.endsWith(':')) {
        length = Number.parseInt(word);
        continue;
      }
      const entry = meaningOf(book, Number(word)) + length;
      const first = (book << FIRST_BITS) + (code >> moreBits);
      const span = 1 << (longest - length);
      if (length <= FIRST_BITS) entries.fill(entry, first, first + (span >> moreBits));
      else {
        entries[first] ||= (used << 8) | 0x80 | moreBits;
        entries.fill(entry, used, (used += span));
      }
      code += span;
    }
  });
  return entries.subarray(0, used);
}

function sineSlope(length: number): number[] {
  return Array.from({ length }, (_, at) => Math.sin((Math.PI * (at + 0.5)) / (2 * length)));
}

/** The Kaiser-Bessel derived window. */
function besselSlope(length: number, alpha: number): number[] {
  let sum = 0;
  const sums = Array.from({ length: length + 1 }, (_, at) => {
    return (sum += besselI0(Math.PI * alpha * Math.sqrt(1 - ((2 * at) / length - 1) ** 2)));
  });
  return sums.slice(0, length).map((part) => Math.sqrt(part / sum));
}

/** Rising halves of 1024 samples: long sine and Bessel, then the short ones between zeros and ones. */
export function windowTables(): Float32Array {
  const padded = (slope: number[]): number[] => [
    ...Array<number>(448).fill(0),
    ...slope,
    ...Array<number>(448).fill(1),
  ];
  const slopes = [sineSlope(1024), besselSlope(1024, 4), padded(sineSlope(128)), padded(besselSlope(128, 6))];
  return Float32Array.from(slopes.flat());
}

/** The widths of the scale factor bands, from the lowest. "4x10" is ten bands of four lines. */
const LONG_BANDS = {
  96: '4x14 8x5 12x5 16x2 24 28 36 44 64x11',
  64: '4x14 8x4 12x3 16x3 20 24x2 28 36 40x18',
  48: '4x10 8x7 12x4 16x2 20x2 24x2 28x2 32x19 96',
  32: '4x10 8x7 12x4 16x2 20x2 24x2 28x2 32x22',
  24: '4x11 8x10 12x4 16x3 20x2 24x2 28x2 32 36x2 40 44 48 52x2 64x5',
  16: '8x11 12x9 16x4 20x3 24x2 28x2 32 36 40x2 44 48 52 56 60 64x3',
  8: '12x13 16x7 20x4 24x3 28x2 32 36x2 40 44 48 52 56 60 64 80',
};
const SHORT_BANDS = {
  96: '4x6 8x3 16 28 36',
  48: '4x5 8x3 12x3 16x3',
  24: '4x7 8x3 12x2 16x2 20',
  16: '4x8 8x2 12x2 16 20x2',
  8: '4x7 8x4 12 16 20x2',
};
/** For each rate's index: its long and short bands, and how many of each the temporal noise filters may cover. */
const BY_RATE = [
  [96, 96, 31, 9],
  [96, 96, 31, 9],
  [64, 96, 34, 10],
  [48, 48, 40, 14],
  [48, 48, 42, 14],
  [32, 48, 51, 14],
  [24, 24, 46, 14],
  [24, 24, 46, 14],
  [16, 16, 42, 14],
  [16, 16, 42, 14],
  [16, 16, 42, 14],
  [8, 8, 39, 14],
  [8, 8, 39, 14],
] as const;

function bandTable(widths: string, filtered: number): number[] {
  const edges = [0];
  for (const run of widths.split(' ')) {
    const [width, count = 1] = run.split('x').map(Number);
    for (let left = count; left > 0; left--) edges.push(edges.at(-1)! + width);
  }
  return [edges.length - 1, filtered, ...edges];
}

/** 64 numbers for long windows and 64 for short: the count of bands, the count that may be filtered, and the edges. */
export function bandTables(rateIndex: number): Uint16Array {
  const [long, short, longFiltered, shortFiltered] = BY_RATE[rateIndex];
  const tables = new Uint16Array(128);
  tables.set(bandTable(LONG_BANDS[long], longFiltered));
  tables.set(bandTable(SHORT_BANDS[short], shortFiltered), 64);
  return tables;
}
