// Predictors for a signal of whole numbers held as doubles, in which all their sums are exact.

export const BLOCK: u32 = 4096;
export const PRECISION: u32 = 15;
const MOST_ORDER: u32 = 12;

/** The predictor in hand: whole numbers, the weight of the latest sample first. */
export const WEIGHTS = memory.data(8 * 16, 16);
export let shift: u32 = 0;

const WINDOWED = memory.data(8 * (4096 + 16), 16);
const WINDOW = memory.data(8 * (4096 + 16), 16);
let windowCount: u32 = 0;
const CORRELATION = memory.data(8 * 16, 16);
/** One row of 16 for each order. */
const SOLUTIONS = memory.data(8 * 16 * 16, 16);

function get(array: usize, index: u32): f64 {
  return load<f64>(array + (index << 3));
}

function set(array: usize, index: u32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

/** The mean error of the fixed predictor that `bestFixedOrder` last chose. */
export let fixedError: f64 = 0;

/** Looks at one sample in every `step`. */
export function bestFixedOrder(signal: usize, count: u32, step: u32): u32 {
  let sums = f64x2.splat(0);
  let laterSums = f64x2.splat(0);
  for (let at = signal; at + 32 < signal + (count << 3); at += step << 3) {
    const first = f64x2.sub(v128.load(at, 8), v128.load(at));
    const laterFirst = f64x2.sub(v128.load(at, 24), v128.load(at, 16));
    const middleFirst = v128.shuffle<f64>(first, laterFirst, 1, 2);
    const second = f64x2.sub(middleFirst, first);
    const laterSecond = f64x2.sub(laterFirst, middleFirst);
    const third = f64x2.sub(laterSecond, second);
    const fourth = f64x2.sub(third, v128.shuffle<f64>(third, third, 1, 0));
    sums = f64x2.add(sums, f64x2.abs(v128.shuffle<f64>(first, second, 0, 2)));
    laterSums = f64x2.add(laterSums, f64x2.abs(v128.shuffle<f64>(third, fourth, 0, 2)));
  }
  const byFirst = f64x2.extract_lane(sums, 0);
  const bySecond = f64x2.extract_lane(sums, 1);
  const byThird = f64x2.extract_lane(laterSums, 0);
  const least = min(min(byFirst, bySecond), min(byThird, f64x2.extract_lane(laterSums, 1)));
  fixedError = (least * f64(step)) / f64(count);
  return least === byFirst ? 1 : least === bySecond ? 2 : least === byThird ? 3 : 4;
}

/** The fixed predictors' weights are binomial coefficients of alternating sign. */
export function chooseFixed(order: u32): void {
  let weight: f64 = -1;
  for (let lag: u32 = 0; lag < order; lag++) {
    weight = (-weight * f64(order - lag)) / f64(lag + 1);
    set(WEIGHTS, lag, weight);
  }
  shift = 0;
}

/** Level in the middle half, and easing to zero at each end. */
function makeWindow(count: u32): void {
  windowCount = count;
  for (let i: u32 = 0; i < count; i++) {
    const rise = min(1, ((f64(min(i, count - 1 - i)) + 0.5) * 4) / f64(count));
    set(WINDOW, i, rise * rise * (3 - 2 * rise));
  }
}

function addSum(lag: u32, sums: v128): void {
  set(CORRELATION, lag, get(CORRELATION, lag) + f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
}

/** Seven lags at a time, two apart, so that no sum waits for another. */
function correlateFrom(lag: u32, start: usize, end: usize): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let sum5 = sum0;
  let sum6 = sum0;
  for (let at = start, later = start + (lag << 3); at < end; at += 16, later += 16) {
    const pair = v128.load(at);
    sum0 = f64x2.add(sum0, f64x2.mul(pair, v128.load(later)));
    sum1 = f64x2.add(sum1, f64x2.mul(pair, v128.load(later, 16)));
    sum2 = f64x2.add(sum2, f64x2.mul(pair, v128.load(later, 32)));
    sum3 = f64x2.add(sum3, f64x2.mul(pair, v128.load(later, 48)));
    sum4 = f64x2.add(sum4, f64x2.mul(pair, v128.load(later, 64)));
    sum5 = f64x2.add(sum5, f64x2.mul(pair, v128.load(later, 80)));
    sum6 = f64x2.add(sum6, f64x2.mul(pair, v128.load(later, 96)));
  }
  addSum(lag, sum0);
  addSum(lag + 2, sum1);
  addSum(lag + 4, sum2);
  addSum(lag + 6, sum3);
  addSum(lag + 8, sum4);
  addSum(lag + 10, sum5);
  addSum(lag + 12, sum6);
}

function correlate(signal: usize, count: u32): void {
  if (count !== windowCount) makeWindow(count);
  for (let at: usize = 0; at < usize(count << 3); at += 16)
    v128.store(WINDOWED + at, f64x2.mul(v128.load(signal + at), v128.load(WINDOW + at)));
  memory.fill(WINDOWED + (count << 3), 0, 8 * 16);
  memory.fill(CORRELATION, 0, 8 * 16);
  // Short sums round less, and the predictor of an oversampled signal hangs on their last digits.
  for (let start = WINDOWED, end = WINDOWED + (count << 3); start < end; start += 2048) {
    correlateFrom(0, start, min(start + 2048, end));
    correlateFrom(1, start, min(start + 2048, end));
  }
}

/** Rounds a solution to `PRECISION` bits, passing each error on to the next weight. */
function roundWeights(solution: usize, order: u32): bool {
  const top = f64((1 << (PRECISION - 1)) - 1);
  let largest: f64 = 0;
  for (let lag: u32 = 0; lag < order; lag++) largest = max(largest, abs(get(solution, lag)));
  if (!(largest < top)) return false;
  shift = 15;
  while (largest * f64(1 << shift) > top) shift--;
  let carried: f64 = 0;
  for (let lag: u32 = 0; lag < order; lag++) {
    carried += get(solution, lag) * f64(1 << shift);
    const weight = max(-top, min(top, nearest(carried)));
    set(WEIGHTS, lag, weight);
    carried -= weight;
  }
  return true;
}

/** Fits a predictor by Levinson's recursion, and gives the order that should code shortest, or 0 if none will do. */
export function chooseFitted(signal: usize, count: u32, bits: u32): u32 {
  correlate(signal, count);
  let error = get(CORRELATION, 0);
  let bestOrder: u32 = 0;
  let bestSize = Infinity;
  for (let order: u32 = 1; order <= MOST_ORDER && error > 0; order++) {
    const row = SOLUTIONS + 128 * order;
    const previous = row - 128;
    let reflection = get(CORRELATION, order);
    for (let lag: u32 = 0; lag < order - 1; lag++) reflection -= get(previous, lag) * get(CORRELATION, order - 1 - lag);
    reflection /= error;
    for (let lag: u32 = 0; lag < order - 1; lag++)
      set(row, lag, get(previous, lag) - reflection * get(previous, order - 2 - lag));
    set(row, order - 1, reflection);
    error *= 1 - reflection * reflection;
    const size = 0.5 * f64(count) * Math.log2(error) + f64(order * (PRECISION + bits));
    if (size < bestSize) {
      bestSize = size;
      bestOrder = order;
    }
  }
  return bestOrder > 0 && roundWeights(SOLUTIONS + 128 * bestOrder, bestOrder) ? bestOrder : 0;
}

/** For four samples. Gives the larger sizes. */
function storeErrors(to: usize, samples: usize, earlySum: v128, lateSum: v128, scale: v128, toLowBits: v128): v128 {
  const early = f64x2.sub(v128.load(samples), f64x2.floor(f64x2.mul(earlySum, scale)));
  const late = f64x2.sub(v128.load(samples, 16), f64x2.floor(f64x2.mul(lateSum, scale)));
  const errors = v128.shuffle<i32>(f64x2.add(early, toLowBits), f64x2.add(late, toLowBits), 0, 2, 4, 6);
  v128.store(to, v128.xor(i32x4.shl(errors, 1), i32x4.shr_s(errors, 31)));
  return f64x2.pmax(f64x2.abs(early), f64x2.abs(late));
}

/**
 * Stores the errors of the predictor in hand, folded so that 0, -1, 1 become 0, 1, 2, at their samples' own indexes.
 * It may run 7 samples past the end. False if an error is too large for FLAC.
 */
export function findResidual(signal: usize, count: u32, order: u32, residual: usize): bool {
  const scale = f64x2.splat(1 / f64(1 << shift));
  const toLowBits = f64x2.splat(6755399441055744);
  let largest = f64x2.splat(0);
  for (let i = order; i < count; i += 8) {
    const at = signal + (i << 3);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let past = at - (order << 3), weights = WEIGHTS + (order << 3); past < at; past += 8) {
      const weight = v128.load64_splat((weights -= 8));
      sum0 = f64x2.add(sum0, f64x2.mul(weight, v128.load(past)));
      sum1 = f64x2.add(sum1, f64x2.mul(weight, v128.load(past, 16)));
      sum2 = f64x2.add(sum2, f64x2.mul(weight, v128.load(past, 32)));
      sum3 = f64x2.add(sum3, f64x2.mul(weight, v128.load(past, 48)));
    }
    largest = f64x2.pmax(largest, inline.always(storeErrors(residual + (i << 2), at, sum0, sum1, scale, toLowBits)));
    largest = f64x2.pmax(
      largest,
      inline.always(storeErrors(residual + (i << 2) + 16, at + 32, sum2, sum3, scale, toLowBits)),
    );
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) < 2147483648;
}
