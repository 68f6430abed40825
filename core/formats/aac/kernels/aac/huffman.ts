import { end, moveTo, peek, position } from '../../../kernels/lossless/workspace';

/** Filled by the caller: see `huffmanTables`. */
export const HUFFMAN_TABLES = memory.data(4 * 32 * 1024, 16);
const ESCAPED: i32 = 16;
/** The largest escaped value, with four pulses on it. */
const MOST_VALUE: i32 = 8191 + 4 * 15;
/** Each value, of either sign, to the power of 4/3. */
const POWERS = memory.data(4 * (2 * MOST_VALUE + 1), 16) + 4 * MOST_VALUE;

for (let value = 1; value <= MOST_VALUE; value++) {
  const power = f32(f64(value) * Math.cbrt(value));
  store<f32>(POWERS + (value << 2), power);
  store<f32>(POWERS - (value << 2), -power);
}

export function powerOf(value: i32): f32 {
  return load<f32>(POWERS + (value << 2));
}

function lookUp(book: u32, window: u64): i32 {
  const entry = load<i32>(HUFFMAN_TABLES + (book << 12) + (u32(window >> 54) << 2));
  if ((entry & 0x80) === 0) return entry;
  return load<i32>(HUFFMAN_TABLES + (((entry >> 8) + u32((window << 10) >> (64 - (entry & 31)))) << 2));
}

export function readScaleStep(): i32 {
  if (position > end) return 0;
  const entry = inline.always(lookUp(0, inline.always(peek(position))));
  moveTo(position + (entry & 31));
  return entry >> 8;
}

function valueOf(entry: i32, place: i32): i32 {
  return (entry << (6 * place)) >> 26;
}

/** A run of ones gives the length of the number that stands for a 16. No sound run is longer than 8. */
function unescape(line: usize, value: i32, gain: f32, at: u32): u32 {
  if (value !== ESCAPED) return at;
  const window = inline.always(peek(at));
  const ones = u32(clz(~window));
  if (ones > 8) return end + 1;
  const size = i32(1 << (ones + 4)) + i32((window << (ones + 1)) >> (60 - ones));
  store<f32>(line, copysign(gain * powerOf(size), load<f32>(line)));
  return at + 2 * ones + 5;
}

/** The signs are taken from the last, in the lowest bit. Gives those that are left. */
function storeLine(line: usize, entry: i32, place: i32, gain: f32, signs: u32, hasSigns: bool): u32 {
  const value = valueOf(entry, place);
  const scaled = reinterpret<u32>(gain * powerOf(value));
  store<u32>(line + (place << 2), hasSigns ? scaled : scaled | (signs << 31));
  return signs >> u32(value !== 0);
}

function readRun(book: u32, from: usize, to: usize, gain: f32, count: u32, hasSigns: bool): void {
  let at = position;
  let window = inline.always(peek(at));
  for (let line = from; line < to; line += count << 2) {
    const entry = inline.always(lookUp(book, window));
    // One load holds two codes, so a look-up need not wait for the load that is made for the next.
    const ahead = inline.always(peek(at));
    let signs = u32(rotl<u64>(ahead, entry));
    window = ahead << entry;
    at += entry & 31;
    if (count === 4) signs = inline.always(storeLine(line, entry, 3, gain, signs, hasSigns));
    if (count === 4) signs = inline.always(storeLine(line, entry, 2, gain, signs, hasSigns));
    signs = inline.always(storeLine(line, entry, 1, gain, signs, hasSigns));
    inline.always(storeLine(line, entry, 0, gain, signs, hasSigns));
    if (count === 2 && !hasSigns && entry & ((ESCAPED << 26) | (ESCAPED << 20))) {
      at = inline.always(unescape(line, valueOf(entry, 0), gain, at));
      at = inline.always(unescape(line + 4, valueOf(entry, 1), gain, at));
      window = inline.always(peek(at));
    }
  }
  moveTo(at);
}

/** Reads one band of one window, with a book from 1 to 11. */
export function readLines(book: u32, from: usize, to: usize, gain: f32): void {
  if (position > end) return;
  if (book > 6) inline.always(readRun(book, from, to, gain, 2, false));
  else if (book > 4) inline.always(readRun(book, from, to, gain, 2, true));
  else if (book > 2) inline.always(readRun(book, from, to, gain, 4, false));
  else inline.always(readRun(book, from, to, gain, 4, true));
}
