// Writes bits, the first in the MSB, and works out FLAC's two checksums.

const CRC16_TABLE = memory.data(2 * 256);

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

function shiftedRemainder(value: u32, polynomial: u32, width: u32): u32 {
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ ((value >> (width - 1)) & 1 ? polynomial : 0);
  return value & ((1 << width) - 1);
}

export function crc8(start: usize, end: usize): u32 {
  let crc: u32 = 0;
  for (let at = start; at < end; at++) crc = shiftedRemainder(crc ^ load<u8>(at), 0x07, 8);
  return crc;
}

export function crc16(start: usize, end: usize): u32 {
  if (load<u16>(CRC16_TABLE, 2) === 0)
    for (let byte: u32 = 0; byte < 256; byte++)
      store<u16>(CRC16_TABLE + 2 * byte, shiftedRemainder(byte << 8, 0x8005, 16));
  let crc: u32 = 0;
  for (let at = start; at < end; at++)
    crc = ((crc << 8) & 0xffff) ^ load<u16>(CRC16_TABLE + 2 * ((crc >> 8) ^ load<u8>(at)));
  return crc;
}
