import { release } from '../../memory.ts';

const COMMA = 0x2c;
const ZERO = 0x30;

/** Reads `count` whole numbers, none negative, with commas between. The text is used up. */
export function parseInts(text: Uint8Array | null, count: number): Int32Array {
  const ints = new Int32Array(count);
  if (!text) return ints;
  let next = 0;
  let value = 0;
  for (let at = 0, end = text.length; at < end; at++) {
    const byte = text[at];
    if (byte !== COMMA) value = (value * 10 + byte - ZERO) | 0;
    else {
      ints[next++] = value;
      value = 0;
    }
  }
  ints[next] = value;
  release(text);
  return ints;
}
