import { end, moveTo, peek, position } from '../../../kernels/lossless/workspace';

/** Filled by the caller: see `huffmanTables`. */
export const HUFFMAN_TABLES = memory.data(4 * 32 * 1024, 16);
const ESCAPED: i32 = 16;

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

/** Where a book has no signs, one bit follows the code for each value that is not 0. Gives the bits taken so far. */
function storeSigned(to: usize, size: i32, window: u64, taken: u32): u32 {
  const flip = i32(i64(window << taken) >> 63);
  store<i32>(to, (size ^ flip) - flip);
  return taken + u32(size !== 0);
}

/** A run of ones gives the length of the number that stands for a 16. No sound run is longer than 8. */
function unescape(line: usize, at: u32): u32 {
  const value = load<i32>(line);
  if (abs(value) !== ESCAPED) return at;
  const window = inline.always(peek(at));
  const ones = u32(clz(~window));
  if (ones > 8) return end + 1;
  const size = i32(1 << (ones + 4)) + i32((window << (ones + 1)) >> (60 - ones));
  store<i32>(line, value < 0 ? -size : size);
  return at + 2 * ones + 5;
}

function readRun(book: u32, from: usize, to: usize, count: u32, hasSigns: bool, hasEscapes: bool): void {
  let at = position;
  for (let line = from; line < to; line += count << 2) {
    const window = inline.always(peek(at));
    const entry = inline.always(lookUp(book, window));
    let taken: u32 = entry & 31;
    if (hasSigns) {
      store<i32>(line, valueOf(entry, 0));
      store<i32>(line, valueOf(entry, 1), 4);
      if (count === 4) store<i32>(line, valueOf(entry, 2), 8);
      if (count === 4) store<i32>(line, valueOf(entry, 3), 12);
    } else {
      taken = inline.always(storeSigned(line, valueOf(entry, 0), window, taken));
      taken = inline.always(storeSigned(line + 4, valueOf(entry, 1), window, taken));
      if (count === 4) taken = inline.always(storeSigned(line + 8, valueOf(entry, 2), window, taken));
      if (count === 4) taken = inline.always(storeSigned(line + 12, valueOf(entry, 3), window, taken));
    }
    at += taken;
    if (hasEscapes && entry & ((ESCAPED << 26) | (ESCAPED << 20)))
      at = inline.always(unescape(line + 4, inline.always(unescape(line, at))));
  }
  moveTo(at);
}

/** Reads the whole numbers of one band of one window, with a book from 1 to 11. */
export function readLines(book: u32, from: usize, to: usize): void {
  if (position > end) memory.fill(from, 0, to - from);
  else if (book <= 2) inline.always(readRun(book, from, to, 4, true, false));
  else if (book <= 4) inline.always(readRun(book, from, to, 4, false, false));
  else if (book <= 6) inline.always(readRun(book, from, to, 2, true, false));
  else inline.always(readRun(book, from, to, 2, false, true));
}
