// The range coder, and the two ways in which residuals are written with it.
import { end, moveTo, peek, position } from '../../../kernels/lossless/workspace';

/** Where each of the likelier quotients starts, out of 65536. Those from 21 on have one value each. */
const STARTS_FROM_3990 = memory.data<u16>([
  0, 19578, 36160, 48417, 56323, 60899, 63265, 64435, 64971, 65232, 65351, 65416, 65447, 65466, 65476, 65482, 65485,
  65488, 65490, 65491, 65492, 65493,
]);
const STARTS_BEFORE_3990 = memory.data<u16>([
  0, 14824, 28224, 39348, 47855, 53994, 58171, 60926, 62682, 63786, 64463, 64878, 65126, 65276, 65365, 65419, 65450,
  65469, 65480, 65487, 65491, 65493,
]);
const LIKELY_QUOTIENTS: u32 = 21;
const ESCAPE: u32 = 63;
const STARTS = memory.data(66 * 4, 4);
/** For each top byte of a value, the least quotient that it can be. */
const LEAST_QUOTIENT = memory.data(256);
/** For each channel: 32 times its recent mean, and the width that older versions take from that. */
const MODELS = memory.data(8 * 8, 8);

let low: u32 = 0;
let range: u32 = 0;
let isOld = false;

function startOf(quotient: u32): u32 {
  return load<u32>(STARTS + (quotient << 2));
}

export function chooseCoding(version: u32): void {
  isOld = version < 3990;
  const likely = isOld ? STARTS_BEFORE_3990 : STARTS_FROM_3990;
  for (let quotient: u32 = 0; quotient <= ESCAPE + 1; quotient++) {
    const start = quotient <= LIKELY_QUOTIENTS ? u32(load<u16>(likely + (quotient << 1))) : 65535 - ESCAPE + quotient;
    store<u32>(STARTS + (quotient << 2), start);
  }
  for (let top: u32 = 0, quotient: u32 = 0; top < 256; top++) {
    while (startOf(quotient + 1) <= top << 8) quotient++;
    store<u8>(LEAST_QUOTIENT + top, quotient);
  }
}

/** The coder's first byte holds nothing. */
export function startResiduals(): void {
  low = u32(peek(position + 8) >> 57);
  range = 128;
  moveTo(position + 15);
  for (let model = MODELS; model < MODELS + 64; model += 8) {
    store<u32>(model, 16 << 10);
    store<u32>(model, 10, 4);
  }
}

/** Takes in as many bytes as bring the range above 2^23. Counting them spares a branch that cannot be foreseen. */
function refill(): void {
  const bits = (clz(range - 1) - 1) & 24;
  low = u32((((u64(low) << 32) | (inline.always(peek(position)) >> 32)) << bits) >> 32);
  range <<= bits;
  moveTo(position + bits);
}

/** One of `count` values that are equally likely. */
function readUniform(count: u32): u32 {
  inline.always(refill());
  range /= count;
  const value = low / range;
  low -= value * range;
  return value;
}

function readQuotient(): u32 {
  inline.always(refill());
  const step = range >> 16;
  const value = min<u32>(low / step, 65535);
  let quotient = u32(load<u8>(LEAST_QUOTIENT + (value >> 8)));
  while (startOf(quotient + 1) <= value) quotient++;
  low -= step * startOf(quotient);
  range = step * (startOf(quotient + 1) - startOf(quotient));
  return quotient;
}

function readFolded(sum: u32): u64 {
  let divisor = max<u32>(sum >> 5, 1);
  let quotient = inline.always(readQuotient());
  while (quotient === ESCAPE && position <= end) {
    quotient = readUniform(65536) << 16;
    quotient |= readUniform(65536);
    // An escape to 1, which needs none, announces a value too large for the divisor in use.
    if (quotient !== 1) break;
    divisor = 32768;
    quotient = readQuotient();
  }
  const whole = u64(quotient) * divisor;
  if (divisor < 65536) return whole + inline.always(readUniform(divisor));
  const lowBits = 16 - clz(divisor);
  const upper = readUniform((divisor >> lowBits) + 1) << lowBits;
  return whole + upper + readUniform(1 << lowBits);
}

function readOldFolded(width: u32): u64 {
  let quotient = inline.always(readQuotient());
  let bits = max<u32>(width, 1) - 1;
  if (quotient === ESCAPE) {
    bits = readUniform(32) & 31;
    quotient = 0;
  }
  let rest = inline.always(readUniform(1 << min<u32>(bits, 16)));
  if (bits > 16) rest |= readUniform(1 << (bits - 16)) << 16;
  return (quotient << bits) + rest;
}

function readResidual(model: usize): i64 {
  const before = load<u32>(model);
  const width = load<u32>(model, 4);
  const folded = isOld ? inline.always(readOldFolded(width)) : inline.always(readFolded(before));
  const size = i64((folded + 1) >> 1);
  const sum = before + u32(size) - ((before + 16) >> 5);
  store<u32>(model, sum);
  if (isOld) store<u32>(model, width - u32(width > 0 && sum >> width < 16) + u32(width < 27 && sum >> width >= 32), 4);
  return folded & 1 ? size : -size;
}

/** The channels take turns. Each goes to its own plane of 64-bit values. */
export function readResiduals(planes: usize, planeBytes: usize, channels: u32, count: u32): bool {
  for (let at = planes; at < planes + (count << 3); at += 8) {
    if (position > end) return false;
    for (let channel: u32 = 0; channel < channels; channel++)
      store<i64>(at + channel * planeBytes, inline.always(readResidual(MODELS + (channel << 3))));
  }
  return true;
}
