// A decimating filter on one channel of DSD, with no multiplication: a table says what each byte adds to each of the
// next 10 outputs. Vector k holds the sums for outputs k and k + 5, so that moving on by one output shifts one vector.

const ROW_BYTES: usize = 80;
const TABLE_BYTES: usize = 256 * ROW_BYTES;

// The loops are written out, as only a literal offset becomes part of a load. The first table is at address 0.

function rowOf(input: usize): usize {
  return usize(load<u8>(input)) * ROW_BYTES;
}

function keep(state: usize, sum0: v128, sum1: v128, sum2: v128, sum3: v128, sum4: v128): void {
  v128.store(state, sum0, 0);
  v128.store(state, sum1, 16);
  v128.store(state, sum2, 32);
  v128.store(state, sum3, 48);
  v128.store(state, sum4, 64);
}

/**
 * Makes `count` outputs from one byte each. A longer filter runs as several sections, the one with the oldest taps
 * first: when `chained`, the sums start from what is in `output`.
 */
export function filterOnes(
  state: usize,
  input: usize,
  stride: usize,
  output: usize,
  outputStride: usize,
  count: u32,
  table: usize,
  chained: bool,
): void {
  let sum0 = v128.load(state, 0);
  let sum1 = v128.load(state, 16);
  let sum2 = v128.load(state, 32);
  let sum3 = v128.load(state, 48);
  let sum4 = v128.load(state, 64);
  for (const end = output + count * outputStride; output < end; output += outputStride, input += stride) {
    const a = table + rowOf(input);
    const done = f64x2.add(sum0, v128.load(a));
    sum0 = f64x2.add(sum1, v128.load(a, 16));
    sum1 = f64x2.add(sum2, v128.load(a, 32));
    sum2 = f64x2.add(sum3, v128.load(a, 48));
    sum3 = f64x2.add(sum4, v128.load(a, 64));
    sum4 = v128.shuffle<f64>(done, chained ? v128.load64_zero(output) : f64x2.splat(0), 1, 2);
    v128.store64_lane(output, done, 0);
  }
  keep(state, sum0, sum1, sum2, sum3, sum4);
}

function runTwos(
  state: usize,
  input: usize,
  stride: usize,
  output: usize,
  outputStride: usize,
  count: u32,
  table: usize,
  step: usize,
  adds: bool,
): void {
  let sum0 = v128.load(state, 0);
  let sum1 = v128.load(state, 16);
  let sum2 = v128.load(state, 32);
  let sum3 = v128.load(state, 48);
  let sum4 = v128.load(state, 64);
  for (const end = output + count * outputStride; output < end; output += outputStride, input += step) {
    const a = table + rowOf(input);
    const b = table + rowOf(input + stride);
    const done = f64x2.add(sum0, f64x2.add(v128.load(a), v128.load(b, TABLE_BYTES)));
    sum0 = f64x2.add(sum1, f64x2.add(v128.load(a, 16), v128.load(b, TABLE_BYTES + 16)));
    sum1 = f64x2.add(sum2, f64x2.add(v128.load(a, 32), v128.load(b, TABLE_BYTES + 32)));
    sum2 = f64x2.add(sum3, f64x2.add(v128.load(a, 48), v128.load(b, TABLE_BYTES + 48)));
    sum3 = f64x2.add(sum4, f64x2.add(v128.load(a, 64), v128.load(b, TABLE_BYTES + 64)));
    sum4 = v128.shuffle<f64>(done, f64x2.splat(0), 1, 2);
    v128.store64_lane(output, adds ? f64x2.add(done, v128.load64_zero(output)) : done, 0);
  }
  keep(state, sum0, sum1, sum2, sum3, sum4);
}

/**
 * From two bytes of every `span`, with one table for each. Two tables are all that the nearest cache holds, so a longer
 * span takes several passes, of which all but the first add to `output`.
 */
export function filterTwos(
  state: usize,
  input: usize,
  stride: usize,
  output: usize,
  outputStride: usize,
  count: u32,
  table: usize,
  span: usize,
): void {
  if (table === 0) inline.always(runTwos(state, input, stride, output, outputStride, count, 0, span * stride, false));
  else inline.always(runTwos(state, input, stride, output, outputStride, count, table, span * stride, true));
}
