// A decimating filter on one channel of DSD, with no multiplication: a table says what each byte adds to each of the
// next 10 outputs. Vector k holds the sums for outputs k and k + 5, so that moving on by one output shifts one vector.

const ROW_BYTES: usize = 80;
const TABLE_BYTES: usize = 256 * ROW_BYTES;

/**
 * Makes `count` outputs from `span` bytes each, with one table for each byte of the span. A longer filter runs as
 * several sections, the one with the oldest taps first: when `chained`, the sums start from what is in `output`.
 */
export function filterBits(
  tables: usize,
  span: usize,
  state: usize,
  input: usize,
  inputStride: usize,
  output: usize,
  outputStride: usize,
  count: u32,
  chained: bool,
): void {
  let sum0 = v128.load(state, 0);
  let sum1 = v128.load(state, 16);
  let sum2 = v128.load(state, 32);
  let sum3 = v128.load(state, 48);
  let sum4 = v128.load(state, 64);
  const tablesEnd = tables + span * TABLE_BYTES;
  for (; count > 0; count--, output += outputStride) {
    let table = tables;
    do {
      const row = table + usize(load<u8>(input)) * ROW_BYTES;
      sum0 = f64x2.add(sum0, v128.load(row, 0));
      sum1 = f64x2.add(sum1, v128.load(row, 16));
      sum2 = f64x2.add(sum2, v128.load(row, 32));
      sum3 = f64x2.add(sum3, v128.load(row, 48));
      sum4 = f64x2.add(sum4, v128.load(row, 64));
      input += inputStride;
      table += TABLE_BYTES;
    } while (table < tablesEnd);
    const carried = chained ? v128.load64_zero(output) : f64x2.splat(0);
    const newest = v128.shuffle<f64>(sum0, carried, 1, 2);
    store<f64>(output, f64x2.extract_lane(sum0, 0));
    sum0 = sum1;
    sum1 = sum2;
    sum2 = sum3;
    sum3 = sum4;
    sum4 = newest;
  }
  v128.store(state, sum0, 0);
  v128.store(state, sum1, 16);
  v128.store(state, sum2, 32);
  v128.store(state, sum3, 48);
  v128.store(state, sum4, 64);
}
