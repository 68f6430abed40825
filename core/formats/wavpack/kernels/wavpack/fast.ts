// The fast mode: a range coder over whole bytes, with fixed counts for each value of the channel's last few bits.
import { code, output, wordAt } from './buffers';

const MOST_CONTEXTS = 32;
const MOST_COUNTS: u32 = 1280 * MOST_CONTEXTS;

const counts = memory.data(MOST_CONTEXTS * 256, 16);
/** Each byte value is written as many times as its count, context after context. */
const slots = memory.data(MOST_COUNTS);
/** For each context and byte value, its first slot. One more entry ends the last. */
const firstSlots = memory.data(MOST_CONTEXTS * 256 * 2 + 2, 16);

export function countsAddress(): usize {
  return counts;
}

function fillSlots(contexts: u32): bool {
  let used: u32 = 0;
  for (let entry: u32 = 0; entry < contexts * 256; entry++) {
    const count = load<u8>(counts + entry) as u32;
    if (used + count > MOST_COUNTS) return false;
    store<u16>(firstSlots + entry * 2, used);
    if (count > 0) memory.fill(slots + used, entry as u8, count);
    used += count;
  }
  store<u16>(firstSlots + contexts * 512, used);
  return true;
}

export function decodeFast(contexts: u32, channels: usize, length: usize): bool {
  if (!fillSlots(contexts)) return false;
  // `span` is the interval's width less one, and `offset` the code's place in it.
  let low: u32 = 0;
  let span: u32 = 0xffffffff;
  let offset = wordAt(code);
  let next = code + 4;
  store<u16>(output - 2, 0);
  for (let at = output; at < output + length; at++) {
    const context = ((load<u8>(at - channels) as u32) & (contexts - 1)) * 256;
    const base = load<u16>(context * 2, firstSlots) as u32;
    const total = (load<u16>(context * 2 + 512, firstSlots) as u32) - base;
    if (total === 0) return false;
    if (span < total) {
      // The interval has closed around a carry, and the encoder has started afresh.
      low = 0;
      span = 0xffffffff;
      offset = wordAt(next);
      next += 4;
    }
    const slotWidth = span / total;
    const slot = offset / slotWidth;
    if (slot >= total) return false;
    const byte = load<u8>(base + slot, slots) as u32;
    store<u8>(at, byte);
    const skipped = ((load<u16>((context + byte) * 2, firstSlots) as u32) - base) * slotWidth;
    low += skipped;
    offset -= skipped;
    span = (load<u8>(context + byte, counts) as u32) * slotWidth - 1;

    const settled = (clz(low ^ (low + span)) & 56) as u64;
    offset = (((((offset as u64) << 32) | inline.always(wordAt(next))) << settled) >> 32) as u32;
    span = ((((span as u64) + 1) << settled) - 1) as u32;
    low = ((low as u64) << settled) as u32;
    next += (settled >> 3) as usize;
  }
  return true;
}
