import { release } from '../../memory.ts';

const COMMA = 0x2c;
const ZERO = 0x30;

/** Reads whole numbers, none negative, with commas between. The text is used up. */
export function parseInts(text: Uint8Array | null): Int32Array {
  if (!text) return new Int32Array(0);
  const { length } = text;
  let count = 1;
  for (let at = 0; at < length; at++) if (text[at] === COMMA) count++;
  const ints = new Int32Array(count);
  let [next, value] = [0, 0];
  for (let at = 0; at < length; at++) {
    if (text[at] !== COMMA) value = value * 10 + text[at] - ZERO;
    else {
      ints[next++] = value;
      value = 0;
    }
  }
  ints[next] = value;
  release(text);
  return ints;
}
