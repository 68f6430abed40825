// The CRC of a DSTC chunk: generator x^32 + x^31 + x^4 + 1, highest bit first, from zero. Eight bytes a step.

const GENERATOR: u32 = 0x80000011;
/** For each number of bytes that follow it, for each byte, its remainder. */
const remainders = memory.data(8 * 256 * 4, 16);

export function prepareCrc(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let remainder = byte << 24;
    for (let following: u32 = 0; following < 8; following++) {
      for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder >> 31 ? GENERATOR : 0);
      store<u32>(remainders + following * 1024 + byte * 4, remainder);
    }
  }
}

function remainderOf(byte: u32, following: u32): u32 {
  return load<u32>(remainders + following * 1024 + (byte & 255) * 4);
}

/** `length` is a multiple of 8, as every frame's is. */
export function crcOf(bytes: usize, length: usize): u32 {
  let crc: u32 = 0;
  for (let at = bytes; at < bytes + length; at += 8) {
    const late =
      remainderOf(load<u8>(at, 4), 3) ^
      remainderOf(load<u8>(at, 5), 2) ^
      remainderOf(load<u8>(at, 6), 1) ^
      remainderOf(load<u8>(at, 7), 0);
    crc =
      late ^
      remainderOf(load<u8>(at, 0) ^ (crc >> 24), 7) ^
      remainderOf(load<u8>(at, 1) ^ (crc >> 16), 6) ^
      remainderOf(load<u8>(at, 2) ^ (crc >> 8), 5) ^
      remainderOf(load<u8>(at, 3) ^ crc, 4);
  }
  return crc;
}
