// The high mode: a binary range coder. Low-pass filters follow each channel, and their estimate of the noise
// shaper's state picks one of 256 adaptive chances. Each vector here holds the left channel and the right.
import { code, output, wordAt } from './buffers';

const CHANNEL_BYTES: usize = 7;
const FILTER_ONE = 1 << 20;
const SURELY_ZERO = 0x10000;
const SURELY_ONE = 0x10000fe;

const chances = memory.data(256 * 4, 16);

let low: u32 = 0;
/** The interval's width less one. */
let span: u32 = 0;
/** The code's place in the interval. */
let offset: u32 = 0;
let next: usize = 0;

function adapt(chance: i32, target: i32): i32 {
  return chance + ((target - chance) >> 8);
}

/** The chances start as a curve that falls from even, and its mirror image. */
function resetChances(steepness: i32): void {
  let chance = 0x808000;
  let pace = steepness << 8;
  for (let entry = 0, steps = steepness; entry < 128; entry++) {
    for (; steps > 0; steps--) chance = adapt(chance, SURELY_ZERO);
    store<i32>(chances + entry * 4, chance);
    store<i32>(chances + (255 - entry) * 4, 0x100ffff - chance);
    if (chance <= SURELY_ZERO) continue;
    pace += (pace * 20 + 128) >> 8;
    steps = (pace + 64) >> 7;
  }
}

/** All ones for a 1, and 0 for a 0. */
function decodeBit(estimate: i32): i32 {
  const entry = (estimate >> 6) & (255 * 4);
  const chance = load<i32>(entry, chances);
  const ones = (span >> 8) * ((chance >> 16) as u32);
  const isOne = offset <= ones;
  store<i32>(entry, inline.always(adapt(chance, select<i32>(SURELY_ONE, SURELY_ZERO, isOne))), chances);
  const skipped = select<u32>(0, ones + 1, isOne);
  span = select<u32>(ones, span - ones - 1, isOne);
  low += skipped;
  offset -= skipped;
  while ((low ^ (low + span)) >> 24 === 0) {
    offset = (offset << 8) | (inline.always(wordAt(next++)) >> 24);
    span = (span << 8) | 255;
    low <<= 8;
  }
  return -(isOne as i32);
}

function storedFilter(index: usize): v128 {
  const at = code + 2 + index;
  return i32x4.shl(i32x4(load<u8>(at), load<u8>(at + CHANNEL_BYTES), 0, 0), 12);
}

function towards(target: v128, filter: v128, slowness: i32): v128 {
  return i32x4.shr_s(i32x4.sub(target, filter), slowness);
}

export function decodeHigh(channels: usize, length: usize): void {
  resetChances(load<u8>(code));
  let slow = storedFilter(0);
  let first = storedFilter(1);
  let second = storedFilter(2);
  let third = storedFilter(3);
  let signal = storedFilter(4);
  let slope = i32x4.splat(0);
  let slopeWeight = i32x4(load<i16>(code + 7), load<i16>(code + 7 + CHANNEL_BYTES), 0, 0);
  next = code + 2 + channels * CHANNEL_BYTES + 4;
  low = 0;
  span = 0xffffffff;
  offset = wordAt(next - 4);

  for (let at = output; at < output + length; at += channels) {
    let bytes = i32x4.splat(0);
    for (let bit = 0; bit < 8; bit++) {
      const estimate = i32x4.add(i32x4.sub(slow, signal), i32x4.shr_s(i32x4.mul(slope, slopeWeight), 2));
      let bits = i32x4.splat(inline.always(decodeBit(i32x4.extract_lane(estimate, 0))));
      if (channels === 2) bits = i32x4.replace_lane(bits, 1, inline.always(decodeBit(i32x4.extract_lane(estimate, 1))));
      bytes = i32x4.sub(i32x4.shl(bytes, 1), bits);

      // The slope's weight moves only where a little more or less of it would have changed the estimate's sign.
      const reach = i32x4.shl(slope, 3);
      const more = i32x4.add(estimate, reach);
      const decides = i32x4.shr_s(v128.xor(more, i32x4.sub(estimate, reach)), 31);
      const direction = v128.or(i32x4.shr_s(v128.xor(more, bits), 31), i32x4.splat(1));
      slopeWeight = i32x4.add(slopeWeight, v128.and(direction, decides));

      const level = v128.and(bits, i32x4.splat(FILTER_ONE));
      slow = i32x4.add(slow, inline.always(towards(level, slow, 6)));
      first = i32x4.add(first, inline.always(towards(level, first, 4)));
      second = i32x4.add(second, inline.always(towards(first, second, 4)));
      third = i32x4.add(third, inline.always(towards(second, third, 4)));
      const rise = inline.always(towards(third, signal, 4));
      signal = i32x4.add(signal, rise);
      slope = i32x4.add(slope, inline.always(towards(rise, slope, 3)));
    }
    store<u8>(at, i32x4.extract_lane(bytes, 0));
    store<u8>(at + 1, i32x4.extract_lane(bytes, 1));
    slopeWeight = i32x4.sub(slopeWeight, i32x4.shr_s(i32x4.add(slopeWeight, i32x4.splat(512)), 10));
  }
}
