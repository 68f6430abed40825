// A decimating filter on DSD, 10 outputs long, with no multiplication: a table says what each byte adds to each output.
// Loads limit its speed, so the taps are whole numbers and a row packs its 10 sums into 3 vectors. The two outer sums
// at each end are small, and ride in the top bits of the inner ones:
//
//   vector   first lane: top, low   second lane: top, low
//   0        lag 0, lag 2           lag 8, lag 5
//   1        lag 1, lag 3           lag 9, lag 6
//   2               lag 4                  lag 7

const ROW_BYTES: usize = 48;
const TABLE_BYTES: usize = 256 * ROW_BYTES;
/** What the taps sum to. Either half of them must fit in the low bits, and one half has the middle tap as well. */
const UNITS: f64 = 15 * 8589934592.0;
const LOW_BITS = 36;
/** A double of this size has steps of 1, so a whole number that is added to its bits is added to its value. */
const BIAS: f64 = 4503599627370496;

/** Fills a table for each byte of a `span`, from address 0 on. */
export function makeTables(taps: usize, span: usize): void {
  for (let byte: usize = 0; byte < span; byte++) {
    const table = byte * TABLE_BYTES;
    for (let lag: usize = 0; lag < 10; lag++) {
      const isOuter = lag < 2 || lag > 7;
      const field = table + 16 * (isOuter ? lag & 1 : (lag - 2) % 3) + (lag < 5 ? 0 : 8);
      for (let bit: usize = 0; bit < 8; bit++) {
        const tap = i64(nearest(UNITS * load<f64>(taps + 8 * (8 * ((9 - lag) * span + byte) + bit))));
        const at = field + (128 >> bit) * ROW_BYTES;
        store<i64>(at, load<i64>(at) + (isOuter ? tap << LOW_BITS : tap));
      }
    }
    for (let value: usize = 3; value < 256; value++) {
      const rest = value & (value - 1);
      for (let at = table; at < table + ROW_BYTES; at += 16) {
        const sum = i64x2.add(v128.load(at + rest * ROW_BYTES), v128.load(at + (value - rest) * ROW_BYTES));
        v128.store(at + value * ROW_BYTES, sum);
      }
    }
  }
}

function rowOf(table: usize, input: usize): usize {
  return table + usize(load<u8>(input)) * ROW_BYTES;
}

function addTo(at: usize, sums: v128): void {
  v128.store(at, i64x2.add(v128.load(at), sums));
}

// Written out, as only a literal offset becomes part of a load.
function run(
  state: usize,
  input: usize,
  channels: usize,
  span: usize,
  output: usize,
  stride: usize,
  count: usize,
  table: usize,
  takesFour: bool,
  isFirst: bool,
  isLast: bool,
): void {
  // The compiler would build true constants anew at each use.
  const lowMask = i64x2.splat((i64(1) << LOW_BITS) - 1 + i64(count >> 31));
  const bias = f64x2.splat(BIAS + f64(count >> 31));
  const middle = f64x2.add(bias, f64x2.splat(UNITS / 2));
  const scale = f64x2.splat(2 / UNITS + f64(count >> 31));
  let left1 = v128.load(state);
  let left2 = v128.load(state, 16);
  let right1 = v128.load(state, 32);
  let right2 = v128.load(state, 48);
  for (const end = output + count * stride; output < end; output += stride, input += span * channels) {
    let a = rowOf(table, input);
    let b = rowOf(table, input + channels);
    let left = i64x2.add(left1, i64x2.add(v128.load(a), v128.load(b, TABLE_BYTES)));
    left1 = i64x2.add(left2, i64x2.add(v128.load(a, 16), v128.load(b, TABLE_BYTES + 16)));
    left2 = i64x2.add(v128.load(a, 32), v128.load(b, TABLE_BYTES + 32));
    a = rowOf(table, input + 1);
    b = rowOf(table, input + channels + 1);
    let right = i64x2.add(right1, i64x2.add(v128.load(a), v128.load(b, TABLE_BYTES)));
    right1 = i64x2.add(right2, i64x2.add(v128.load(a, 16), v128.load(b, TABLE_BYTES + 16)));
    right2 = i64x2.add(v128.load(a, 32), v128.load(b, TABLE_BYTES + 32));
    if (takesFour) {
      a = rowOf(table, input + 2 * channels);
      b = rowOf(table, input + 3 * channels);
      left = i64x2.add(left, i64x2.add(v128.load(a, 2 * TABLE_BYTES), v128.load(b, 3 * TABLE_BYTES)));
      left1 = i64x2.add(left1, i64x2.add(v128.load(a, 2 * TABLE_BYTES + 16), v128.load(b, 3 * TABLE_BYTES + 16)));
      left2 = i64x2.add(left2, i64x2.add(v128.load(a, 2 * TABLE_BYTES + 32), v128.load(b, 3 * TABLE_BYTES + 32)));
      a = rowOf(table, input + 2 * channels + 1);
      b = rowOf(table, input + 3 * channels + 1);
      right = i64x2.add(right, i64x2.add(v128.load(a, 2 * TABLE_BYTES), v128.load(b, 3 * TABLE_BYTES)));
      right1 = i64x2.add(right1, i64x2.add(v128.load(a, 2 * TABLE_BYTES + 16), v128.load(b, 3 * TABLE_BYTES + 16)));
      right2 = i64x2.add(right2, i64x2.add(v128.load(a, 2 * TABLE_BYTES + 32), v128.load(b, 3 * TABLE_BYTES + 32)));
    }
    const early = v128.shuffle<i64>(left, right, 0, 2);
    const late = v128.shuffle<i64>(left, right, 1, 3);
    const before = isFirst ? bias : v128.load(output + 8 * stride);
    v128.store(output + 8 * stride, i64x2.add(before, i64x2.shr_u(late, LOW_BITS)));
    inline.always(addTo(output + 5 * stride, v128.and(late, lowMask)));
    inline.always(addTo(output + 2 * stride, v128.and(early, lowMask)));
    const sums = i64x2.add(v128.load(output), i64x2.shr_u(early, LOW_BITS));
    v128.store(output, isLast ? f64x2.mul(f64x2.sub(sums, middle), scale) : sums);
  }
  v128.store(state, left1);
  v128.store(state, left2, 16);
  v128.store(state, right1, 32);
  v128.store(state, right2, 48);
}

/**
 * Makes `count` outputs for two neighbouring channels, each from `span` bytes. The 8 outputs after them are left half
 * made, and the next call must find them at its own start. `state` has 64 bytes for every 4 of `span`.
 */
export function filterPair(
  state: usize,
  input: usize,
  channels: usize,
  span: usize,
  output: usize,
  stride: usize,
  count: usize,
): void {
  if (channels === 2 && span === 2) inline.always(run(state, input, 2, 2, output, 16, count, 0, false, true, true));
  else if (channels === 2 && span === 4) inline.always(run(state, input, 2, 4, output, 16, count, 0, true, true, true));
  else {
    // Four tables are all that the nearest cache holds, so a longer span takes several passes.
    for (let byte: usize = 0; byte < span; byte += 4, state += 64, input += 4 * channels) {
      const table = byte * TABLE_BYTES;
      run(state, input, channels, span, output, stride, count, table, span > 2, byte === 0, byte + 4 >= span);
    }
  }
}
