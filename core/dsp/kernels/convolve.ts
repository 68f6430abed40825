// Partitioned convolution, on the points and transforms of block-filter.ts.
// `turns` holds the cosine and sine of each of `size` equal steps through a right angle.
export { forward, inverse } from './block-filter';

const POINT: usize = 32;
/** This much of the sum stays in the first-level cache while every term is added to it. */
const RUN_BYTES: usize = 256 * POINT;
const TERM_BYTES: usize = 12;

function lanesOf(at: usize, crossed: bool): v128 {
  const pair = v128.load(at);
  return crossed ? v128.shuffle<f64>(pair, pair, 1, 0) : pair;
}

function addProducts(sum: usize, signal: usize, filter: usize, crossed: bool): void {
  for (const end = sum + RUN_BYTES; sum < end; sum += POINT, signal += POINT, filter += POINT) {
    const re = inline.always(lanesOf(signal, crossed));
    const im = inline.always(lanesOf(signal + 16, crossed));
    const filterRe = v128.load(filter);
    const filterIm = v128.load(filter, 16);
    v128.store(sum, f64x2.add(v128.load(sum), f64x2.sub(f64x2.mul(re, filterRe), f64x2.mul(im, filterIm))));
    v128.store(sum, f64x2.add(v128.load(sum, 16), f64x2.add(f64x2.mul(re, filterIm), f64x2.mul(im, filterRe))), 16);
  }
}

/** A term is three words: a signal's spectrum, a filter's, and whether the signal's two channels change places. */
export function sumProducts(sum: usize, size: usize, terms: usize, count: usize): void {
  for (let run: usize = 0; run < size * POINT; run += RUN_BYTES) {
    memory.fill(sum + run, 0, RUN_BYTES);
    for (let term = terms; term < terms + count * TERM_BYTES; term += TERM_BYTES) {
      const signal = load<u32>(term) + run;
      const filter = load<u32>(term, 4) + run;
      if (load<u32>(term, 8)) inline.always(addProducts(sum + run, signal, filter, true));
      else inline.always(addProducts(sum + run, signal, filter, false));
    }
  }
}

/** Takes two blocks of `size` frames, one after the other, as real and imaginary parts, and turns each point. */
export function fold(points: usize, size: usize, frames: usize, stride: usize, turns: usize): void {
  const later = size * stride;
  for (const end = points + size * POINT; points < end; points += POINT, frames += stride, turns += 16) {
    const cos = v128.load64_splat(turns);
    const sin = v128.load64_splat(turns, 8);
    const first = v128.load(frames);
    const second = v128.load(frames + later);
    v128.store(points, f64x2.sub(f64x2.mul(first, cos), f64x2.mul(second, sin)));
    v128.store(points, f64x2.add(f64x2.mul(first, sin), f64x2.mul(second, cos)), 16);
  }
}

/** Undoes `fold`, and gives only the second block. */
export function unfoldSecond(points: usize, size: usize, frames: usize, stride: usize, turns: usize): void {
  for (const end = points + size * POINT; points < end; points += POINT, frames += stride, turns += 16) {
    const cosPart = f64x2.mul(v128.load(points, 16), v128.load64_splat(turns));
    v128.store(frames, f64x2.sub(cosPart, f64x2.mul(v128.load(points), v128.load64_splat(turns, 8))));
  }
}
