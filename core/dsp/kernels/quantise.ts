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

/** The settings are vectors in memory: the compiler would build a constant anew at each use, which doubles the time. */
const GAIN: usize = 0;
const STEPS: usize = 16;
const DEPTH: usize = 32;
const FINE_STEPS: usize = 48;
const TO_LOW_BITS: usize = 64;
const FACTORS: usize = 80;
const ONES: usize = 128;
const FOURS: usize = 144;
const PICKS: usize = 160;
const SHIFT: usize = 176;
/** After the settings, the dither of the samples in hand. */
const NOISE: usize = 192;
/** The upper words of the least and the greatest size that need no care: a little over 1e-12, and 1 less 2^-6. */
const LEAST_ORDINARY: i32 = 0x3d719800;
const MOST_ORDINARY: i32 = 0x3fef8000;
const CAREFUL_SAMPLES: u32 = 256;

/** `depth` is 1 for triangular dither, and 0 for none. */
export function configure(settings: usize, bits: i32, depth: i32, gain: f64): void {
  const steps = f64(u32(1) << (bits - 1));
  v128.store(settings, f64x2.splat(gain), GAIN);
  v128.store(settings, f64x2.splat(steps), STEPS);
  v128.store(settings, i32x4.splat(-depth), DEPTH);
  v128.store(settings, f64x2.splat(65536 * steps), FINE_STEPS);
  v128.store(settings, f64x2.splat(65536 * 6755399441055744.0), TO_LOW_BITS);
  v128.store(settings, i32x4.splat(0x9e3779b1), FACTORS);
  v128.store(settings, i32x4.splat(0x85ebca6b), FACTORS + 16);
  v128.store(settings, i32x4.splat(0xc2b2ae35), FACTORS + 32);
  v128.store(settings, i16x8.splat(1), ONES);
  v128.store(settings, i32x4.splat(4), FOURS);
  store<i32>(settings, 32 - bits, SHIFT);
}

/** The same as `triangular`, times the depth. In a loop of its own, more of its long chains of steps overlap. */
function makeNoise(settings: usize, number: i32, count: u32): void {
  const first = v128.load(settings, FACTORS);
  const second = v128.load(settings, FACTORS + 16);
  const third = v128.load(settings, FACTORS + 32);
  const ones = v128.load(settings, ONES);
  const fours = v128.load(settings, FOURS);
  const depth = v128.load(settings, DEPTH);
  let numbers = i32x4.add(i32x4.splat(number), i32x4(0, 1, 2, 3));
  for (let at = settings; at < settings + 4 * count; at += 16, numbers = i32x4.add(numbers, fours)) {
    let hash = i32x4.mul(v128.xor(numbers, i32x4.shr_u(numbers, 16)), first);
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 15)), second);
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), third);
    const sums = i32x4.dot_i16x8_s(v128.xor(hash, i32x4.shr_u(hash, 16)), ones);
    v128.store(at, v128.and(i32x4.sub(sums, depth), depth), NOISE);
  }
}

function noisePair(at: usize): v128 {
  return f64x2.convert_low_i32x4_s(v128.load64_zero(at, NOISE));
}

/** Each result is in the low bits of its lane. */
function storeFour(output: usize, first: v128, second: v128, factor: v128, picks: v128): void {
  v128.store(output, i8x16.swizzle(i32x4.mul(v128.shuffle<i32>(first, second, 0, 2, 4, 6), factor), picks));
}

/** Takes no care of silence or full scale, and says whether it could do without. */
function roundOrdinary(settings: usize, input: usize, output: usize, count: u32, stride: usize): bool {
  const shift = load<i32>(settings, SHIFT);
  const gain = v128.load(settings, GAIN);
  const fineSteps = v128.load(settings, FINE_STEPS);
  const toLowBits = v128.load(settings, TO_LOW_BITS);
  const picks = v128.load(settings, PICKS);
  const toTop = i32x4.splat(1 << shift);
  let noise = settings;
  let least = i32x4.splat(-1);
  let most = i32x4.splat(0);
  for (const end = input + 8 * count; input < end; input += 32, output += stride, noise += 16) {
    const early = f64x2.mul(v128.load(input), gain);
    const late = f64x2.mul(v128.load(input, 16), gain);
    const upper = v128.shuffle<i32>(early, late, 1, 3, 5, 7);
    // Doubling drops the sign.
    const sizes = i32x4.add(upper, upper);
    least = i32x4.min_u(least, sizes);
    most = i32x4.max_u(most, sizes);
    const first = f64x2.add(f64x2.add(f64x2.mul(early, fineSteps), inline.always(noisePair(noise))), toLowBits);
    const second = f64x2.add(f64x2.add(f64x2.mul(late, fineSteps), inline.always(noisePair(noise + 8))), toLowBits);
    inline.always(storeFour(output, first, second, toTop, picks));
  }
  const isWithin = v128.and(
    i32x4.ge_u(least, i32x4.splat(LEAST_ORDINARY << 1)),
    i32x4.lt_u(most, i32x4.splat(MOST_ORDINARY << 1)),
  );
  return shift <= 23 && i32x4.all_true(isWithin);
}

/** Silence, and anything that is not a number, gives 0. */
function roundPair(samples: v128, noise: v128, steps: v128): v128 {
  const dithered = f64x2.add(f64x2.mul(samples, steps), f64x2.mul(noise, f64x2.splat(1 / 65536.0)));
  return inline.always(limitAndRound(v128.and(dithered, f64x2.gt(f64x2.abs(samples), f64x2.splat(SILENT))), steps));
}

function roundWithCare(settings: usize, input: usize, output: usize, count: u32, stride: usize): i32 {
  const steps = v128.load(settings, STEPS);
  let noise = settings;
  let clipped = i64x2.splat(0);
  for (const end = input + 8 * count; input < end; input += 32, output += stride, noise += 16) {
    const early = f64x2.mul(v128.load(input), v128.load(settings, GAIN));
    const late = f64x2.mul(v128.load(input, 16), v128.load(settings, GAIN));
    clipped = i64x2.sub(clipped, f64x2.gt(f64x2.abs(early), f64x2.splat(OVER)));
    clipped = i64x2.sub(clipped, f64x2.gt(f64x2.abs(late), f64x2.splat(OVER)));
    const first = inline.always(roundPair(early, inline.always(noisePair(noise)), steps));
    const second = inline.always(roundPair(late, inline.always(noisePair(noise + 8)), steps));
    inline.always(
      storeFour(output, first, second, i32x4.splat(1 << load<i32>(settings, SHIFT)), v128.load(settings, PICKS)),
    );
  }
  return i32(i64x2.extract_lane(clipped, 0) + i64x2.extract_lane(clipped, 1));
}

/** Rounds `count` samples, a multiple of 4, and keeps the top `width` bytes of each. Gives how many were too large. */
export function quantise(settings: usize, input: usize, output: usize, count: u32, firstNumber: i32, width: u32): i32 {
  for (let byte: u32 = 0, from = 4 - width; byte < 16; byte++, from += (from & 3) === 3 ? 5 - width : 1)
    store<u8>(settings + byte, from, PICKS);
  let clipped = 0;
  for (let done: u32 = 0; done < count; done += CAREFUL_SAMPLES) {
    const part = min(CAREFUL_SAMPLES, count - done);
    const from = input + 8 * done;
    makeNoise(settings, firstNumber + done, part);
    if (!roundOrdinary(settings, from, output + width * done, part, 4 * width))
      clipped += roundWithCare(settings, from, output + width * done, part, 4 * width);
  }
  return clipped;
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
