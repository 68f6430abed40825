// How surprising some bytes are, in bits, as Japanese, Chinese or Korean in a code page of two bytes a character.
import { ASCII_LETTER_BITS, ASCII_OTHER_BITS, IMPOSSIBLE_BITS } from './alphabets.ts';
import { COMMON_HAN, COMMON_HANGUL } from './common-characters.ts';
import { decodeAs } from './decode-as.ts';

type Range = [first: number, last: number, bits: number];

interface DoubleBytePage {
  codePage: string;
  rarity: number;
  common: string;
  /** Each standard lists its everyday characters apart from the rest. */
  ranges: Range[];
  /** Second bytes below this belong to a later, rarely used extension. */
  lowestSecondByte: number;
}

const COMMON_BITS = 9;
const RARE_BITS = 18;
const HALF_WIDTH_KANA_BITS = 8.5;
/** A field of fixed width may end in the middle of a character. */
const CUT_BITS = 20;
const TOUCHES_LETTER_BITS = 5;

export const DOUBLE_BYTE_PAGES: DoubleBytePage[] = [
  {
    codePage: 'shift_jis',
    rarity: 3,
    common: COMMON_HAN,
    lowestSecondByte: 0,
    ranges: [
      [0x8140, 0x829a, 9],
      [0x829f, 0x8396, 7],
      [0x889f, 0x9872, 12],
    ],
  },
  {
    codePage: 'gbk',
    rarity: 3,
    common: COMMON_HAN,
    lowestSecondByte: 0xa1,
    ranges: [
      [0xa1a1, 0xa1bf, 9],
      [0xa3a1, 0xa3fe, 11],
      [0xa4a1, 0xa5f6, 11],
      [0xb0a1, 0xd7f9, 13],
    ],
  },
  {
    codePage: 'big5',
    rarity: 4,
    common: COMMON_HAN,
    lowestSecondByte: 0,
    ranges: [
      [0xa140, 0xa17e, 10],
      [0xa440, 0xc67e, 13.5],
    ],
  },
  {
    codePage: 'cp949',
    rarity: 5,
    common: COMMON_HANGUL,
    lowestSecondByte: 0xa1,
    ranges: [
      [0xa1a1, 0xa1bf, 11],
      [0xb0a1, 0xc8fe, 13],
    ],
  },
];

const known = new Map<DoubleBytePage, Float32Array>(DOUBLE_BYTE_PAGES.map((page) => [page, new Float32Array(65536)]));

function characterBits(page: DoubleBytePage, pair: Uint8Array, code: number): number {
  const character = decodeAs(pair, page.codePage);
  if (character.length !== 1 || /[\p{Co}\ufffd]/u.test(character)) return IMPOSSIBLE_BITS;
  const isExtension = pair[1] < page.lowestSecondByte;
  if (page.common.includes(character)) return isExtension ? COMMON_BITS + 3 : COMMON_BITS;
  return (!isExtension && page.ranges.find(([first, last]) => code >= first && code <= last)?.[2]) || RARE_BITS;
}

function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

/** `bytes` start and end with a line feed. */
export function ideographBits(bytes: Uint8Array, page: DoubleBytePage): number {
  const table = known.get(page)!;
  let bits = 0;
  let afterLetter = false;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte < 0x80) bits += isLetter(byte) ? ASCII_LETTER_BITS : ASCII_OTHER_BITS;
    else {
      const code = (byte << 8) | bytes[i + 1];
      if (page.codePage === 'shift_jis' && byte >= 0xa1 && byte <= 0xdf)
        bits += Math.max(bytes[i - 1], bytes[i + 1]) >= 0x80 ? HALF_WIDTH_KANA_BITS : RARE_BITS;
      else if (bytes[i + 1] < 0x40) bits += bytes[i + 1] === 0x0a ? CUT_BITS : IMPOSSIBLE_BITS;
      else {
        bits += table[code] ||= characterBits(page, bytes.subarray(i, i + 2), code);
        i++;
      }
      bits += TOUCHES_LETTER_BITS * (Number(afterLetter) + Number(isLetter(bytes[i + 1])));
    }
    afterLetter = isLetter(byte);
  }
  return bits;
}
