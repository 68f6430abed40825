// Fast convolution. A point is complex, 32 bytes: the real parts of two channels, then their imaginary parts.
// The forward transform leaves its bins in bit-reversed order and the inverse takes them so, which spares all sorting.
// `twiddles` holds, for each size n from 8 up and at byte 12 n, the cosine and sine of 1, 2 and 3 times each of n / 4 angles.

const POINT: usize = 32;

function storeTurned(at: usize, re: v128, im: v128, twiddle: usize): void {
  const cos = v128.load64_splat(twiddle);
  const sin = v128.load64_splat(twiddle, 8);
  v128.store(at, f64x2.add(f64x2.mul(re, cos), f64x2.mul(im, sin)));
  v128.store(at, f64x2.sub(f64x2.mul(im, cos), f64x2.mul(re, sin)), 16);
}

function storePoint(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, 16);
}

/** Its four points come from `from`, `apart` bytes apart, with the imaginary parts `toIm` bytes after the real. */
function forwardButterfly(
  from: usize,
  apart: usize,
  toIm: usize,
  a: usize,
  quarter: usize,
  twiddle: usize,
  turned: bool,
): void {
  const b = a + quarter;
  const c = b + quarter;
  const d = c + quarter;
  const aRe = v128.load(from);
  const cRe = v128.load(from + 2 * apart);
  const evenSumRe = f64x2.add(aRe, cRe);
  const evenGapRe = f64x2.sub(aRe, cRe);
  const aIm = v128.load(from + toIm);
  const cIm = v128.load(from + 2 * apart + toIm);
  const evenSumIm = f64x2.add(aIm, cIm);
  const evenGapIm = f64x2.sub(aIm, cIm);
  const bRe = v128.load(from + apart);
  const dRe = v128.load(from + 3 * apart);
  const oddSumRe = f64x2.add(bRe, dRe);
  const oddGapRe = f64x2.sub(bRe, dRe);
  const bIm = v128.load(from + apart + toIm);
  const dIm = v128.load(from + 3 * apart + toIm);
  const oddSumIm = f64x2.add(bIm, dIm);
  const oddGapIm = f64x2.sub(bIm, dIm);
  inline.always(storePoint(a, f64x2.add(evenSumRe, oddSumRe), f64x2.add(evenSumIm, oddSumIm)));
  if (turned) {
    inline.always(storeTurned(b, f64x2.sub(evenSumRe, oddSumRe), f64x2.sub(evenSumIm, oddSumIm), twiddle + 16));
    inline.always(storeTurned(c, f64x2.add(evenGapRe, oddGapIm), f64x2.sub(evenGapIm, oddGapRe), twiddle));
    inline.always(storeTurned(d, f64x2.sub(evenGapRe, oddGapIm), f64x2.add(evenGapIm, oddGapRe), twiddle + 32));
  } else {
    inline.always(storePoint(b, f64x2.sub(evenSumRe, oddSumRe), f64x2.sub(evenSumIm, oddSumIm)));
    inline.always(storePoint(c, f64x2.add(evenGapRe, oddGapIm), f64x2.sub(evenGapIm, oddGapRe)));
    inline.always(storePoint(d, f64x2.sub(evenGapRe, oddGapIm), f64x2.add(evenGapIm, oddGapRe)));
  }
}

function unturnedRe(at: usize, twiddle: usize, turned: bool): v128 {
  if (!turned) return v128.load(at);
  const cosPart = f64x2.mul(v128.load(at), v128.load64_splat(twiddle));
  return f64x2.sub(cosPart, f64x2.mul(v128.load(at, 16), v128.load64_splat(twiddle, 8)));
}

function unturnedIm(at: usize, twiddle: usize, turned: bool): v128 {
  if (!turned) return v128.load(at, 16);
  const cosPart = f64x2.mul(v128.load(at, 16), v128.load64_splat(twiddle));
  return f64x2.add(cosPart, f64x2.mul(v128.load(at), v128.load64_splat(twiddle, 8)));
}

function inverseButterfly(a: usize, quarter: usize, twiddle: usize, turned: bool): void {
  const b = a + quarter;
  const c = b + quarter;
  const d = c + quarter;
  const aRe = v128.load(a);
  const aIm = v128.load(a, 16);
  const bRe = inline.always(unturnedRe(b, twiddle + 16, turned));
  const bIm = inline.always(unturnedIm(b, twiddle + 16, turned));
  const lowSumRe = f64x2.add(aRe, bRe);
  const lowSumIm = f64x2.add(aIm, bIm);
  const lowGapRe = f64x2.sub(aRe, bRe);
  const lowGapIm = f64x2.sub(aIm, bIm);
  const cRe = inline.always(unturnedRe(c, twiddle, turned));
  const cIm = inline.always(unturnedIm(c, twiddle, turned));
  const dRe = inline.always(unturnedRe(d, twiddle + 32, turned));
  const dIm = inline.always(unturnedIm(d, twiddle + 32, turned));
  const highSumRe = f64x2.add(cRe, dRe);
  const highSumIm = f64x2.add(cIm, dIm);
  const highGapRe = f64x2.sub(cRe, dRe);
  const highGapIm = f64x2.sub(cIm, dIm);
  inline.always(storePoint(a, f64x2.add(lowSumRe, highSumRe), f64x2.add(lowSumIm, highSumIm)));
  inline.always(storePoint(b, f64x2.sub(lowGapRe, highGapIm), f64x2.add(lowGapIm, highGapRe)));
  inline.always(storePoint(c, f64x2.sub(lowSumRe, highSumRe), f64x2.sub(lowSumIm, highSumIm)));
  inline.always(storePoint(d, f64x2.add(lowGapRe, highGapIm), f64x2.sub(lowGapIm, highGapRe)));
}

/** The transform of size 2, its own inverse, on each pair of points. */
function transformPairs(start: usize, end: usize): void {
  for (let at = start; at < end; at += 2 * POINT) {
    const aRe = v128.load(at);
    const aIm = v128.load(at, 16);
    const bRe = v128.load(at, 32);
    const bIm = v128.load(at, 48);
    inline.always(storePoint(at, f64x2.add(aRe, bRe), f64x2.add(aIm, bIm)));
    inline.always(storePoint(at + POINT, f64x2.sub(aRe, bRe), f64x2.sub(aIm, bIm)));
  }
}

/** One pass over each run of `size` points from `start` to `end`. */
function pass(start: usize, end: usize, size: usize, twiddles: usize, inverse: bool): void {
  const quarter = (size * POINT) >> 2;
  if (size === 2) {
    transformPairs(start, end);
  } else if (size === 4) {
    for (let at = start; at < end; at += 4 * POINT) {
      if (inverse) inline.always(inverseButterfly(at, POINT, 0, false));
      else inline.always(forwardButterfly(at, POINT, 16, at, POINT, 0, false));
    }
  } else {
    for (let run = start; run < end; run += 4 * quarter) {
      let twiddle = twiddles + 12 * size;
      for (let at = run; at < run + quarter; at += POINT, twiddle += 48) {
        if (inverse) inline.always(inverseButterfly(at, quarter, twiddle, true));
        else inline.always(forwardButterfly(at, quarter, 16, at, quarter, twiddle, true));
      }
    }
  }
}

/** Larger transforms finish one quarter before the next, so that the work stays in the first-level cache. */
const CACHED_POINTS: usize = 512;

export function forward(points: usize, size: usize, twiddles: usize): void {
  const end = points + size * POINT;
  if (size <= CACHED_POINTS) {
    for (let run = size; run > 1; run >>= 2) inline.always(pass(points, end, run, twiddles, false));
    return;
  }
  inline.always(pass(points, end, size, twiddles, false));
  for (let at = points; at < end; at += (size >> 2) * POINT) forward(at, size >> 2, twiddles);
}

export function inverse(points: usize, size: usize, twiddles: usize): void {
  const end = points + size * POINT;
  if (size <= CACHED_POINTS) {
    for (let run: usize = ctz(size) & 1 ? 2 : 4; run <= size; run <<= 2)
      inline.always(pass(points, end, run, twiddles, true));
    return;
  }
  for (let at = points; at < end; at += (size >> 2) * POINT) inverse(at, size >> 2, twiddles);
  inline.always(pass(points, end, size, twiddles, true));
}

export function scatter(points: usize, hop: usize, frames: usize, stride: usize): void {
  const later = hop * stride;
  for (let at = points; at < points + hop * POINT; at += POINT, frames += stride) {
    v128.store(frames, v128.load(at));
    v128.store(frames + later, v128.load(at, 16));
  }
}

/** Filters and divides the rate. In bit-reversed order the `down` bins that fold together are neighbours. */
function weighAndFold(source: usize, target: usize, targetSize: usize, gains: usize, down: usize): void {
  for (let at = target; at < target + targetSize * POINT; at += POINT) {
    let re = f64x2.splat(0);
    let im = f64x2.splat(0);
    for (let alias: usize = 0; alias < down; alias++, source += POINT, gains += 8) {
      const gain = v128.load64_splat(gains);
      re = f64x2.add(re, f64x2.mul(v128.load(source), gain));
      im = f64x2.add(im, f64x2.mul(v128.load(source, 16), gain));
    }
    inline.always(storePoint(at, re, im));
  }
}

/** Multiplies the rate and filters. The `up` images of a bin are neighbours too. */
function repeatAndWeigh(source: usize, sourceSize: usize, target: usize, gains: usize, up: usize): void {
  for (let at = source; at < source + sourceSize * POINT; at += POINT) {
    const re = v128.load(at);
    const im = v128.load(at, 16);
    for (let image: usize = 0; image < up; image++, target += POINT, gains += 8) {
      const gain = v128.load64_splat(gains);
      inline.always(storePoint(target, f64x2.mul(re, gain), f64x2.mul(im, gain)));
    }
  }
}

/** Between the two transforms. In bit-reversed order, a part of one spectrum makes the same part of the other. */
function weigh(source: usize, sourceSize: usize, target: usize, targetSize: usize, gains: usize): void {
  if (targetSize > sourceSize) repeatAndWeigh(source, sourceSize, target, gains, targetSize / sourceSize);
  else if (targetSize === sourceSize) inline.always(weighAndFold(source, target, targetSize, gains, 1));
  else if (2 * targetSize === sourceSize) inline.always(weighAndFold(source, target, targetSize, gains, 2));
  else weighAndFold(source, target, targetSize, gains, sourceSize / targetSize);
}

/** Two bins that fold together: the sum and the difference of `a` and `b`, each with its gain. */
function foldPair(a: v128, b: v128, gains: usize): v128 {
  const sum = f64x2.mul(f64x2.add(a, b), v128.load64_splat(gains));
  return f64x2.add(sum, f64x2.mul(f64x2.sub(a, b), v128.load64_splat(gains, 8)));
}

/** The usual change of rate, in which the last pass forwards, the weighing and the first pass back are one. */
function halve(source: usize, sourceSize: usize, target: usize, twiddles: usize, gains: usize): void {
  const end = source + sourceSize * POINT;
  const targetEnd = target + (sourceSize >> 1) * POINT;
  for (let run = sourceSize; run > 4; run >>= 2) inline.always(pass(source, end, run, twiddles, false));
  for (let at = source, to = target; at < end; at += 4 * POINT, to += 2 * POINT, gains += 32) {
    const evenSumRe = f64x2.add(v128.load(at), v128.load(at, 64));
    const evenGapRe = f64x2.sub(v128.load(at), v128.load(at, 64));
    const oddSumRe = f64x2.add(v128.load(at, 32), v128.load(at, 96));
    const oddGapRe = f64x2.sub(v128.load(at, 32), v128.load(at, 96));
    const lowRe = inline.always(foldPair(evenSumRe, oddSumRe, gains));
    const evenSumIm = f64x2.add(v128.load(at, 16), v128.load(at, 80));
    const evenGapIm = f64x2.sub(v128.load(at, 16), v128.load(at, 80));
    const oddSumIm = f64x2.add(v128.load(at, 48), v128.load(at, 112));
    const oddGapIm = f64x2.sub(v128.load(at, 48), v128.load(at, 112));
    const lowIm = inline.always(foldPair(evenSumIm, oddSumIm, gains));
    const highRe = inline.always(foldPair(evenGapRe, oddGapIm, gains + 16));
    const highIm = inline.always(foldPair(evenGapIm, f64x2.neg(oddGapRe), gains + 16));
    inline.always(storePoint(to, f64x2.add(lowRe, highRe), f64x2.add(lowIm, highIm)));
    inline.always(storePoint(to + POINT, f64x2.sub(lowRe, highRe), f64x2.sub(lowIm, highIm)));
  }
  for (let run: usize = 8; run < sourceSize; run <<= 2) inline.always(pass(target, targetEnd, run, twiddles, true));
}

/** After the first pass forwards, each quarter goes all the way there and back while it is in the cache. */
function filterQuarters(
  source: usize,
  sourceSize: usize,
  target: usize,
  targetSize: usize,
  twiddles: usize,
  gains: usize,
): void {
  const sourcePart = sourceSize >> 2;
  const targetPart = targetSize >> 2;
  for (let part: usize = 0; part < 4; part++) {
    const from = source + part * sourcePart * POINT;
    const to = target + part * targetPart * POINT;
    const partGains = gains + 8 * part * max(sourcePart, targetPart);
    if (max(sourcePart, targetPart) > CACHED_POINTS && min(sourcePart, targetPart) >= 32) {
      inline.always(pass(from, from + sourcePart * POINT, sourcePart, twiddles, false));
      filterQuarters(from, sourcePart, to, targetPart, twiddles, partGains);
    } else if (sourcePart === 2 * targetPart && (ctz(sourcePart) & 1) === 0) {
      halve(from, sourcePart, to, twiddles, partGains);
    } else {
      forward(from, sourcePart, twiddles);
      weigh(from, sourcePart, to, targetPart, partGains);
      inverse(to, targetPart, twiddles);
    }
  }
  inline.always(pass(target, target + targetSize * POINT, targetSize, twiddles, true));
}

/**
 * Filters two blocks, `hop` frames apart, as real and imaginary parts: a real filter keeps them apart. The target may be
 * the source if they are of one size.
 */
export function filterBlocks(
  frames: usize,
  stride: usize,
  hop: usize,
  source: usize,
  sourceSize: usize,
  target: usize,
  targetSize: usize,
  twiddles: usize,
  gains: usize,
): void {
  const quarter = (sourceSize * POINT) >> 2;
  const apart = (sourceSize * stride) >> 2;
  const later = hop * stride;
  let twiddle = twiddles + 12 * sourceSize;
  for (let at = source; at < source + quarter; at += POINT, frames += stride, twiddle += 48)
    inline.always(forwardButterfly(frames, apart, later, at, quarter, twiddle, true));
  filterQuarters(source, sourceSize, target, targetSize, twiddles, gains);
}
