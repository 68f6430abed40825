// A decimating filter on one channel of DSD, with no multiplication: a table says what each byte adds to each of the
// next 10 outputs. Vector k holds the sums for outputs k and k + 5, so that moving on by one output shifts one vector.

const ROW_BYTES: usize = 80;
const TABLE_BYTES: usize = 256 * ROW_BYTES;

function rowOf(tables: usize, input: usize): usize {
  return tables + usize(load<u8>(input)) * ROW_BYTES;
}

/** Two bytes at a time halve the additions that wait for each other. */
function run(
  tables: usize,
  span: usize,
  state: usize,
  input: usize,
  inputStride: usize,
  output: usize,
  outputStride: usize,
  end: usize,
  chained: bool,
): void {
  let sum0 = v128.load(state, 0);
  let sum1 = v128.load(state, 16);
  let sum2 = v128.load(state, 32);
  let sum3 = v128.load(state, 48);
  let sum4 = v128.load(state, 64);
  const tablesEnd = tables + span * TABLE_BYTES;
  for (; output < end; output += outputStride) {
    let table = tables;
    do {
      const first = inline.always(rowOf(table, input));
      if (span === 1) {
        sum0 = f64x2.add(sum0, v128.load(first, 0));
        sum1 = f64x2.add(sum1, v128.load(first, 16));
        sum2 = f64x2.add(sum2, v128.load(first, 32));
        sum3 = f64x2.add(sum3, v128.load(first, 48));
        sum4 = f64x2.add(sum4, v128.load(first, 64));
        input += inputStride;
        break;
      }
      const second = inline.always(rowOf(table, input + inputStride));
      sum0 = f64x2.add(sum0, f64x2.add(v128.load(first, 0), v128.load(second, TABLE_BYTES)));
      sum1 = f64x2.add(sum1, f64x2.add(v128.load(first, 16), v128.load(second, TABLE_BYTES + 16)));
      sum2 = f64x2.add(sum2, f64x2.add(v128.load(first, 32), v128.load(second, TABLE_BYTES + 32)));
      sum3 = f64x2.add(sum3, f64x2.add(v128.load(first, 48), v128.load(second, TABLE_BYTES + 48)));
      sum4 = f64x2.add(sum4, f64x2.add(v128.load(first, 64), v128.load(second, TABLE_BYTES + 64)));
      input += 2 * inputStride;
      table += 2 * TABLE_BYTES;
    } while (span !== 2 && table < tablesEnd);
    const newest = v128.shuffle<f64>(sum0, chained ? v128.load64_zero(output) : f64x2.splat(0), 1, 2);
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

/**
 * Makes `count` outputs from `span` bytes each, with one table for each byte of the span. A longer filter has a span of
 * 1, and runs as several sections, the one with the oldest taps first: when `chained`, the sums start from `output`.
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
  const end = output + count * outputStride;
  if (span === 1) inline.always(run(tables, 1, state, input, inputStride, output, outputStride, end, chained));
  else if (span === 2) inline.always(run(tables, 2, state, input, inputStride, output, outputStride, end, false));
  else inline.always(run(tables, span & ~1, state, input, inputStride, output, outputStride, end, false));
}
