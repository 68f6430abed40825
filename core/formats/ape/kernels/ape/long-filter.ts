// The long adaptive filters. After each sample, every weight moves by a step that was noted with the sample it weighs.

export const MOST_COUNT: u32 = 2048;
const MOST_ORDER: u32 = 1280;
/** A filter's state: the recent mean size, then the weights, the past samples and their steps. */
const WEIGHTS: usize = 16;
const SAMPLES: usize = WEIGHTS + 4 * MOST_ORDER;
const STEPS: usize = SAMPLES + 2 * (MOST_ORDER + MOST_COUNT);
export const FILTER_BYTES: usize = STEPS + 2 * (MOST_ORDER + MOST_COUNT);

function signOf(value: i64): i32 {
  return i32(value > 0) - i32(value < 0);
}

function saturated(value: i64): i32 {
  return i32(max<i64>(-32768, min<i64>(32767, value)));
}

/** From version 3980, a sample that stands out from the mean has a larger step. Its sign is bit 31, even of more. */
function stepOf(value: i64, mean: i64, isOld: bool): i32 {
  const size = abs(value);
  const step = isOld ? 4 : 8 << (i32(3 * size > 4 * mean) + i32(size > 3 * mean));
  const flip = i32(value) >> 31;
  return (flip - (step ^ flip)) & -i32(value !== 0);
}

function shiftIn(earlier: v128, later: v128): v128 {
  return v128.shuffle<i16>(earlier, later, 1, 2, 3, 4, 5, 6, 7, 8);
}

/** Gives eight products, in four sums, and then moves those weights. */
function weigh(weights: usize, samples: v128, steps: v128, direction: v128): v128 {
  const before = v128.load(weights);
  v128.store(weights, i16x8.sub(before, i16x8.mul(steps, direction)));
  return i32x4.dot_i16x8_s(before, samples);
}

function keepLatest(filter: usize, order: u32, count: u32): void {
  memory.copy(filter + SAMPLES, filter + SAMPLES + (count << 1), order << 1);
  memory.copy(filter + STEPS, filter + STEPS + (count << 1), order << 1);
}

/**
 * Up to 24 bits, in place. The latest 16 samples and steps stay in registers, as loading a vector that was just stored
 * piece by piece stalls the processor. Sums wrap at 32 bits, but with `roundsWide` the rounding does not.
 */
export function filterNarrow(
  filter: usize,
  plane: usize,
  count: u32,
  order: u32,
  shift: i32,
  isOld: bool,
  roundsWide: bool,
): void {
  const stored = (order - 16) << 1;
  const halved = isOld ? i16x8(-1, 0, 0, 0, -1, 0, 0, 0) : i16x8(-1, 0, 0, 0, 0, 0, -1, -1);
  let mean = load<i64>(filter);
  let earlier = v128.load(filter + stored, SAMPLES);
  let latest = v128.load(filter + stored + 16, SAMPLES);
  let earlierSteps = v128.load(filter + stored, STEPS);
  let latestSteps = v128.load(filter + stored + 16, STEPS);
  let past = filter;
  for (let at = plane; at < plane + (count << 3); at += 8, past += 2) {
    const residual = load<i64>(at);
    const direction = i16x8.splat(i16(inline.always(signOf(residual))));
    let sums = i32x4.splat(0);
    let weights = filter + WEIGHTS;
    for (let old = past; old < past + stored; old += 32, weights += 32) {
      const first = inline.always(weigh(weights, v128.load(old, SAMPLES), v128.load(old, STEPS), direction));
      const second = inline.always(
        weigh(weights + 16, v128.load(old, SAMPLES + 16), v128.load(old, STEPS + 16), direction),
      );
      sums = i32x4.add(sums, i32x4.add(first, second));
    }
    sums = i32x4.add(sums, inline.always(weigh(weights, earlier, earlierSteps, direction)));
    sums = i32x4.add(sums, inline.always(weigh(weights + 16, latest, latestSteps, direction)));
    sums = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
    const rounded = i64(i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1)) + (1 << (shift - 1));
    const value = i64(i32(residual + ((roundsWide ? rounded : i64(i32(rounded))) >> shift)));
    store<i64>(at, value);

    const wide = i32x4.splat(i32(value));
    const sample = i16x8.narrow_i32x4_s(wide, wide);
    earlier = shiftIn(earlier, latest);
    latest = shiftIn(latest, sample);
    latestSteps = v128.bitselect(i16x8.shr_s(latestSteps, 1), latestSteps, halved);
    v128.store16_lane(past + stored + 32, sample, 0, SAMPLES);
    v128.store16_lane(past + stored + 16, latestSteps, 0, STEPS);
    earlierSteps = shiftIn(earlierSteps, latestSteps);
    latestSteps = shiftIn(latestSteps, i16x8.splat(i16(inline.always(stepOf(value, mean, isOld)))));
    mean += i32(abs(value) - mean) / 16;
  }
  store<i64>(filter, mean);
  v128.store(past + stored + 16, latestSteps, STEPS);
  keepLatest(filter, order, count);
}

function halve(step: usize): void {
  store<i16>(step, load<i16>(step, STEPS) >> 1, STEPS);
}

/** For 32-bit audio the weights have 32 bits, and each product wraps by itself. */
export function filterWide(filter: usize, plane: usize, count: u32, order: u32, shift: i32): void {
  let mean = load<i64>(filter);
  for (let at = plane, past = filter; at < plane + (count << 3); at += 8, past += 2) {
    const residual = load<i64>(at);
    const direction = i32x4.splat(signOf(residual));
    const now = past + (order << 1);
    let sums = i64x2.splat(0);
    for (let old = past, weights = filter + WEIGHTS; old < now; old += 8, weights += 16) {
      const before = v128.load(weights);
      const products = i32x4.mul(before, v128.load16x4_s(old, SAMPLES));
      sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_s(products), i64x2.extend_high_i32x4_s(products)));
      v128.store(weights, i32x4.sub(before, i32x4.mul(v128.load16x4_s(old, STEPS), direction)));
    }
    const sum = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
    const value = residual + ((sum + (1 << (shift - 1))) >> shift);
    store<i64>(at, value);
    store<i16>(now, saturated(value), SAMPLES);
    store<i16>(now, stepOf(value, mean, false), STEPS);
    halve(now - 2);
    halve(now - 4);
    halve(now - 16);
    mean += (abs(value) - mean) / 16;
  }
  store<i64>(filter, mean);
  keepLatest(filter, order, count);
}
