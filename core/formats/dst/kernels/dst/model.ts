// A frame's filters and probability tables, laid out so that decoding one bit takes three loads.
//
// A prediction weighs the channel's last 128 bits. It is split in two: what the 16 bytes before the current one
// give, found for all its 8 bits at once, and what the current byte's own bits so far give.

const MOST_LISTS: usize = 12;
/** For each of the 16 earlier bytes, for each value of it, its share of the next 8 predictions. */
const EARLIER_BYTES: usize = 16 * 256 * 16;
/** For each start of a byte, written as a 1 and then its bits so far, their share of the next prediction. */
export const WITHIN_BYTE: usize = EARLIER_BYTES;
// The odd lengths keep different lists off the same cache lines.
const FILTER_BYTES: usize = EARLIER_BYTES + 256 * 2 + 64;
const TABLE_BYTES: usize = 65536 + 1088;
/** Predictions are kept plus this, so that they index a table, and bit 15 says that they are not negative. */
export const BIAS: i32 = 32768;

/** Where the host puts a filter's taps, or a table's chances, as 16-bit numbers. */
export const list = memory.data((128 + 16) * 2, 16);
let filters: usize = 0;
let tables: usize = 0;

export function allocateModel(): void {
  filters = heap.alloc(MOST_LISTS * FILTER_BYTES);
  tables = heap.alloc((MOST_LISTS + 1) * TABLE_BYTES);
  memory.fill(evenTable(), 128, 65536);
}

export function filterAt(number: usize): usize {
  return filters + number * FILTER_BYTES;
}

export function tableAt(number: usize): usize {
  return tables + number * TABLE_BYTES;
}

export function evenTable(): usize {
  return tableAt(MOST_LISTS);
}

function fillEarlierByte(shares: usize, age: usize): void {
  const taps = list + age * 16;
  let allZeros = i16x8.splat(age === 0 ? (BIAS as i16) : 0);
  for (let bit: usize = 0; bit < 8; bit++) allZeros = i16x8.sub(allZeros, v128.load(taps + bit * 2));
  v128.store(shares, allZeros);
  for (let bit: usize = 0; bit < 8; bit++) {
    const rise = i16x8.shl(v128.load(taps + bit * 2), 1);
    const known = (16 as usize) << bit;
    for (let at = shares; at < shares + known; at += 16) v128.store(at + known, i16x8.add(v128.load(at), rise));
  }
}

function fillWithinByte(shares: usize): void {
  for (let start: u32 = 1; start < 256; start++) {
    let share = 0;
    for (let bits = start, tap = list; bits > 1; bits >>= 1, tap += 2)
      share += (((bits & 1) as i32) * 2 - 1) * load<i16>(tap);
    store<i16>(shares + start * 2, share);
  }
}

export function setFilter(number: usize, length: usize): void {
  memory.fill(list + length * 2, 0, (128 + 16 - length) * 2);
  const filter = filterAt(number);
  for (let age: usize = 0; age < 16; age++) fillEarlierByte(filter + age * 4096, age);
  fillWithinByte(filter + WITHIN_BYTE);
}

/** Spreads a table over every prediction, which spares the decoder an absolute value, a shift and a clamp. */
export function setTable(number: usize, length: usize): void {
  const zero = tableAt(number) + BIAS;
  memory.fill(zero - BIAS, load<u8>(list + (length - 1) * 2), 65536);
  for (let strength: usize = 0; strength < length; strength++) {
    const chances = (load<u8>(list + strength * 2) as u64) * 0x01010101 * 0x100000001;
    store<u64>(zero + strength * 8, chances);
    store<u64>(zero - strength * 8 - 7, chances);
  }
}
