// FLAC's frame checksum, x^16 + x^15 + x^2 + 1, over the bytes between two addresses.

/** Table n holds the checksum of each byte when n zero bytes follow it. */
const TABLES = memory.data(8 * 256 * 2, 2);

for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte << 8;
  for (let table: u32 = 0; table < 8; table++) {
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
    store<u16>(TABLES + (table << 9) + (byte << 1), crc);
  }
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u16>(TABLES + (table << 9) + ((byte & 0xff) << 1));
}

/** The first of the bytes is the lowest. */
function fourBytes(table: u32, word: u32): u32 {
  return (
    lookUp(table + 3, word) ^ lookUp(table + 2, word >> 8) ^ lookUp(table + 1, word >> 16) ^ lookUp(table, word >> 24)
  );
}

export function crc16(from: usize, to: usize): u32 {
  let crc: u32 = 0;
  let at = from;
  for (; at + 8 <= to; at += 8) {
    const swapped = (crc >> 8) | ((crc & 0xff) << 8);
    crc = inline.always(fourBytes(0, load<u32>(at, 4))) ^ inline.always(fourBytes(4, load<u32>(at) ^ swapped));
  }
  for (; at < to; at++) crc = ((crc & 0xff) << 8) ^ lookUp(0, (crc >> 8) ^ load<u8>(at));
  return crc;
}
