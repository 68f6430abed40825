// Writes bits, the first in the MSB, and works out the checksum of a header.

let cursor: usize = 0;
let pending: u64 = 0;
let pendingBits: u32 = 0;

export function startWriting(address: usize): void {
  cursor = address;
  pendingBits = 0;
}

/** Where the next whole byte goes. */
export function written(): usize {
  return cursor;
}

/** The low `count` bits of `value`, up to 56. It touches the 8 bytes from the cursor on. */
export function writeBits(value: u64, count: u32): void {
  pending = (pending << count) | (value & ((u64(1) << count) - 1));
  pendingBits += count;
  store<u64>(cursor, bswap<u64>(pending << (64 - pendingBits)));
  cursor += pendingBits >> 3;
  pendingBits &= 7;
}

export function alignToByte(): void {
  if (pendingBits > 0) writeBits(0, 8 - pendingBits);
}

/** Rice codes, two at a time where they fit. The writer's state stays in registers meanwhile. */
export function writeRiceCodes(from: usize, to: usize, parameter: u32): void {
  const stopBit: u32 = 1 << parameter;
  let at = cursor;
  let bits = pending;
  let count = pendingBits;
  for (; from < to; from += 4) {
    const value = load<u32>(from);
    const next = load<u32>(from, 4);
    let length = (value >> parameter) + 1 + parameter;
    const nextLength = u64(next >> parameter) + 1 + parameter;
    let code = u64(stopBit | (value & (stopBit - 1)));
    if (length + nextLength <= 56 && from + 4 < to) {
      code = (code << nextLength) | (stopBit | (next & (stopBit - 1)));
      length += u32(nextLength);
      from += 4;
    } else {
      for (; length > 56; length -= 8) {
        store<u8>(at++, bits << (8 - count));
        bits = 0;
      }
    }
    bits = (bits << length) | code;
    count += length;
    const word = i64x2.splat(bits << (64 - count));
    v128.store64_lane(at, i8x16.shuffle(word, word, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8), 0);
    at += count >> 3;
    count &= 7;
  }
  cursor = at;
  pending = bits;
  pendingBits = count;
}

export function crc8(start: usize, end: usize): u32 {
  let crc: u32 = 0;
  for (let at = start; at < end; at++) {
    crc ^= load<u8>(at);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}
