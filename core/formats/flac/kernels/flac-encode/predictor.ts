// Predictors for a signal of whole numbers held as doubles, in which all their sums are exact.

export const BLOCK: u32 = 4096;
export const PRECISION: u32 = 15;
const MOST_ORDER: u32 = 12;

/** The predictor in hand: whole numbers, the weight of the latest sample first. */
export const WEIGHTS = memory.data(8 * 16, 16);
export let shift: u32 = 0;

const WINDOWED = memory.data(8 * (4096 + 16), 16);
const CORRELATION = memory.data(8 * 16, 16);
/** One row of 16 for each order. */
const SOLUTIONS = memory.data(8 * 16 * 16, 16);

function get(array: usize, index: u32): f64 {
  return load<f64>(array + (index << 3));
}

function set(array: usize, index: u32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

/** The sum of the errors of the fixed predictor that `bestFixedOrder` last chose. */
export let fixedError: f64 = 0;

export function bestFixedOrder(signal: usize, count: u32): u32 {
  let sums = f64x2.splat(0);
  let laterSums = f64x2.splat(0);
  for (let at = signal; at + 32 < signal + (count << 3); at += 8) {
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
  fixedError = min(min(byFirst, bySecond), min(byThird, f64x2.extract_lane(laterSums, 1)));
  return fixedError === byFirst ? 1 : fixedError === bySecond ? 2 : fixedError === byThird ? 3 : 4;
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

/** Through a window that is level in the middle half and eases to zero at each end. */
function correlate(signal: usize, count: u32): void {
  const slope = 4 / f64(count);
  for (let i: u32 = 0; i < count; i++) {
    const rise = min(1, (f64(min(i, count - 1 - i)) + 0.5) * slope);
    set(WINDOWED, i, get(signal, i) * rise * rise * (3 - 2 * rise));
  }
  memory.fill(WINDOWED + (count << 3), 0, 8 * 16);
  for (let lag: u32 = 0; lag <= MOST_ORDER; lag++) {
    let early = f64x2.splat(0);
    let late = f64x2.splat(0);
    for (let at = WINDOWED; at < WINDOWED + (count << 3); at += 32) {
      early = f64x2.add(early, f64x2.mul(v128.load(at), v128.load(at + (lag << 3))));
      late = f64x2.add(late, f64x2.mul(v128.load(at, 16), v128.load(at + (lag << 3), 16)));
    }
    const sum = f64x2.add(early, late);
    set(CORRELATION, lag, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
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

/**
 * Stores the errors of the predictor in hand, folded so that 0, -1, 1 become 0, 1, 2, at their samples' own indexes.
 * It may run 3 samples past the end. False if an error is too large for FLAC.
 */
export function findResidual(signal: usize, count: u32, order: u32, residual: usize): bool {
  const scale = f64x2.splat(1 / f64(1 << shift));
  const toLowBits = f64x2.splat(6755399441055744);
  let largest = f64x2.splat(0);
  for (let i = order; i < count; i += 4) {
    const at = signal + (i << 3);
    let early = f64x2.splat(0);
    let late = f64x2.splat(0);
    for (let back: usize = 8; back <= usize(order << 3); back += 8) {
      const weight = v128.load64_splat(WEIGHTS + back - 8);
      early = f64x2.add(early, f64x2.mul(weight, v128.load(at - back)));
      late = f64x2.add(late, f64x2.mul(weight, v128.load(at - back, 16)));
    }
    early = f64x2.sub(v128.load(at), f64x2.floor(f64x2.mul(early, scale)));
    late = f64x2.sub(v128.load(at, 16), f64x2.floor(f64x2.mul(late, scale)));
    largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(early), f64x2.abs(late)));
    const errors = v128.shuffle<i32>(f64x2.add(early, toLowBits), f64x2.add(late, toLowBits), 0, 2, 4, 6);
    v128.store(residual + (i << 2), v128.xor(i32x4.shl(errors, 1), i32x4.shr_s(errors, 31)));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) < 2147483648;
}
