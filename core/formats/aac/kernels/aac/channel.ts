// What is known of the one or two channels of the element in hand, and the bands that they are cut into.
import { readBits } from '../../../kernels/lossless/workspace';

export const LONG_START: u32 = 1;
export const EIGHT_SHORT: u32 = 2;
export const LONG_STOP: u32 = 3;

/** Books that hold no lines. */
export const NOISE: u32 = 13;
export const INTENSITY_INVERTED: u32 = 14;

/** Filled by the caller: see `bandTables`. */
export const BAND_TABLES = memory.data(256, 16);

/** The fields of a channel. Bands are numbered through all its groups, and a short window has 128 of its lines. */
export const SEQUENCE: usize = 0;
export const SHAPE: usize = 1;
export const USED_BANDS: usize = 2;
export const GROUPS: usize = 3;
export const GROUP_LENGTHS: usize = 4;
export const WINDOW_INFO_BYTES: usize = 12;
export const BOOKS: usize = 16;
export const GAINS: usize = BOOKS + 128;
export const LINES: usize = GAINS + 4 * 128;
export const FILTER_COUNT: usize = LINES + 4 * 1024;
export const FILTERS: usize = FILTER_COUNT + 16;
const CHANNEL_BYTES: usize = FILTERS + 8 * 128;
export const FIRST = memory.data(2 * i32(CHANNEL_BYTES), 16);
export const SECOND: usize = FIRST + CHANNEL_BYTES;

export function field(channel: usize, offset: usize): u32 {
  return load<u8>(channel + offset);
}

export function isShort(channel: usize): bool {
  return field(channel, SEQUENCE) === EIGHT_SHORT;
}

export function bandsOf(channel: usize): usize {
  return BAND_TABLES + (isShort(channel) ? 128 : 0);
}

/** The first line of a band. */
export function edge(bands: usize, band: u32): u32 {
  return load<u16>(bands + (band << 1), 4);
}

/** False for more bands than there are, and for the prediction of other profiles. */
export function readWindowInfo(channel: usize): bool {
  store<u8>(channel, readBits(3) & 3, SEQUENCE);
  store<u8>(channel, readBits(1), SHAPE);
  store<u8>(channel, readBits(isShort(channel) ? 4 : 6), USED_BANDS);
  let groups: u32 = 1;
  store<u8>(channel, 1, GROUP_LENGTHS);
  if (isShort(channel)) {
    for (let window = 1; window < 8; window++) {
      if (readBits(1) === 0) store<u8>(channel + groups++, 0, GROUP_LENGTHS);
      store<u8>(channel + groups - 1, field(channel + groups - 1, GROUP_LENGTHS) + 1, GROUP_LENGTHS);
    }
  } else if (readBits(1) !== 0) return false;
  store<u8>(channel, groups, GROUPS);
  return field(channel, USED_BANDS) <= u32(load<u16>(bandsOf(channel)));
}
