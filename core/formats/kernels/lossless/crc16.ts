// FLAC's frame checksum, x^16 + x^15 + x^2 + 1, over the start of the input.
import { peek } from './workspace';

/** Table n holds the checksum of each byte when n zero bytes follow it. */
const TABLES = memory.data(4 * 256 * 2, 2);

for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte << 8;
  for (let table: u32 = 0; table < 4; table++) {
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
    store<u16>(TABLES + (table << 9) + (byte << 1), crc);
  }
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u16>(TABLES + (table << 9) + ((byte & 0xff) << 1));
}

export function crc16(length: u32): u32 {
  let crc: u32 = 0;
  let at: u32 = 0;
  for (; at + 4 <= length; at += 4) {
    const word = u32(inline.always(peek(at << 3)) >> 32) ^ (crc << 16);
    crc = lookUp(3, word >> 24) ^ lookUp(2, word >> 16) ^ lookUp(1, word >> 8) ^ lookUp(0, word);
  }
  for (; at < length; at++) crc = ((crc & 0xff) << 8) ^ lookUp(0, (crc >> 8) ^ u32(peek(at << 3) >> 56));
  return crc;
}
