// Rounding to whole steps, with dither. Samples come out at the top of 32 bits.

/** Far below the least step of 32 bits, and far above the rounding errors of the filters. */
const SILENT: f64 = 1e-12;
/** Filter ripple on a full-scale signal is not clipping. */
const OVER: f64 = 1 + 1e-7;
/** Shaped dither stops only after this many silent samples, as a gap in it would let unshaped noise in. */
const SILENT_RUN: f64 = 64;

/** Triangular noise within one step either way, in 65536ths, from a hash of each sample's number. */
function triangular(numbers: v128): v128 {
  let hash = i32x4.mul(v128.xor(numbers, i32x4.shr_u(numbers, 16)), i32x4.splat(0x9e3779b1));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 15)), i32x4.splat(0x85ebca6b));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
  hash = v128.xor(hash, i32x4.shr_u(hash, 16));
  return i32x4.add(i32x4.extadd_pairwise_i16x8_s(hash), i32x4.splat(1));
}

/** The two results are in the even lanes. */
function limitAndRound(values: v128, steps: v128): v128 {
  const limited = f64x2.pmin(f64x2.pmax(values, f64x2.neg(steps)), f64x2.sub(steps, f64x2.splat(1)));
  // Adding 1.5 * 2^52 rounds to the nearest whole number and leaves it in the low bits.
  return f64x2.add(limited, f64x2.splat(6755399441055744));
}

/** Silence, and anything that is not a number, gives 0. */
function roundPair(samples: v128, dither: v128, steps: v128): v128 {
  const dithered = f64x2.add(f64x2.mul(samples, steps), dither);
  return inline.always(limitAndRound(v128.and(dithered, f64x2.gt(f64x2.abs(samples), f64x2.splat(SILENT))), steps));
}

/** Rounds `count` samples, a multiple of 4, with `depth` times the triangular dither. Gives how many were too large. */
export function quantise(input: usize, output: usize, count: u32, bits: i32, firstNumber: i32, depth: f64): i32 {
  const steps = f64x2.splat(f64(u32(1) << (bits - 1)));
  const ditherScale = f64x2.splat(depth / 65536);
  let numbers = i32x4.add(i32x4.splat(firstNumber), i32x4(0, 1, 2, 3));
  let clipped = i64x2.splat(0);
  for (const end = input + 8 * count; input < end; input += 32, output += 16) {
    const noise = inline.always(triangular(numbers));
    numbers = i32x4.add(numbers, i32x4.splat(4));
    const early = v128.load(input);
    const late = v128.load(input, 16);
    clipped = i64x2.sub(clipped, f64x2.gt(f64x2.abs(early), f64x2.splat(OVER)));
    clipped = i64x2.sub(clipped, f64x2.gt(f64x2.abs(late), f64x2.splat(OVER)));
    const earlyDither = f64x2.mul(f64x2.convert_low_i32x4_s(noise), ditherScale);
    const lateDither = f64x2.mul(f64x2.convert_low_i32x4_s(v128.shuffle<i64>(noise, noise, 1, 1)), ditherScale);
    const first = inline.always(roundPair(early, earlyDither, steps));
    const second = inline.always(roundPair(late, lateDither, steps));
    v128.store(output, i32x4.shl(v128.shuffle<i32>(first, second, 0, 2, 4, 6), 32 - bits));
  }
  return i32(i64x2.extract_lane(clipped, 0) + i64x2.extract_lane(clipped, 1));
}

/**
 * Rounds two neighbouring channels, or one twice over if `paired` is 0, feeding the errors back through `order` weights.
 * `state` is a row of pairs: the samples left before dither stops, then what past errors add to each of the next
 * samples, then one that stays 0.
 */
export function quantiseShaped(
  input: usize,
  output: usize,
  frames: u32,
  channels: u32,
  paired: u32,
  bits: i32,
  firstNumber: i32,
  weights: usize,
  order: usize,
  state: usize,
): i32 {
  const steps = f64x2.splat(f64(u32(1) << (bits - 1)));
  const one = f64x2.splat(1);
  const feedback = state + 16;
  let numbers = i32x4(firstNumber, firstNumber + paired, 0, 0);
  let patience = v128.load(state);
  let nextFeedback = v128.load(feedback);
  let clipped = i64x2.splat(0);
  for (; frames > 0; frames--, input += 8 * channels, output += 4 * channels) {
    const given = v128.load64_lane(input + 8 * paired, v128.load64_zero(input), 1);
    const sounding = f64x2.gt(f64x2.abs(given), f64x2.splat(SILENT));
    const samples = f64x2.pmin(f64x2.pmax(v128.and(given, sounding), f64x2.neg(one)), one);
    clipped = i64x2.sub(clipped, f64x2.gt(f64x2.abs(given), f64x2.splat(OVER)));
    patience = v128.bitselect(f64x2.splat(SILENT_RUN), f64x2.sub(patience, one), sounding);
    const awake = f64x2.gt(patience, f64x2.splat(0));
    const dither = f64x2.mul(f64x2.convert_low_i32x4_s(inline.always(triangular(numbers))), f64x2.splat(1 / 65536.0));
    numbers = i32x4.add(numbers, i32x4.splat(channels));

    const wanted = f64x2.add(f64x2.mul(samples, steps), nextFeedback);
    const rounded = f64x2.nearest(f64x2.add(wanted, dither));
    // The error leaves clipping out, so the loop cannot run away.
    const error = v128.and(f64x2.sub(rounded, wanted), awake);
    nextFeedback = f64x2.add(v128.load(feedback, 16), f64x2.mul(error, v128.load64_splat(weights)));
    for (let slot = feedback + 16, weight = weights + 8; weight < weights + 8 * order; slot += 16, weight += 8)
      v128.store(slot, f64x2.add(v128.load(slot, 16), f64x2.mul(error, v128.load64_splat(weight))));

    const words = i32x4.shl(inline.always(limitAndRound(v128.and(rounded, awake), steps)), 32 - bits);
    store<i32>(output, i32x4.extract_lane(words, 0));
    store<i32>(output + 4 * paired, i32x4.extract_lane(words, 2));
  }
  v128.store(state, patience);
  v128.store(feedback, nextFeedback);
  return i32(i64x2.extract_lane(clipped, 0) + i64x2.extract_lane(clipped, 1) * paired);
}
