// Any filter on one channel of DSD, with an output for every byte: a table says what each byte adds to each of the
// next 10 outputs. Vector k holds the sums for outputs k and k + 5, so that moving on by one output shifts one vector.

const ROW_BYTES: usize = 80;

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
