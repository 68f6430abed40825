// The cosine transform of type IV, of 1024 or 128 lines, through a complex Fourier transform of half that size. Each
// lane of a vector transforms every fourth point, and a last pass joins the four. A vector of real parts is followed by
// one of imaginary parts, in the points and in the tables of turns alike.

const POINTS = memory.data(8 * 512, 16);
const JOINED = memory.data(8 * 512, 16);
/** The cosine and sine of each 128th of a turn, for half a turn. */
const ROOTS = memory.data(8 * 64, 8);
/** Each holds the turns before and after the Fourier transform, then those of the joining pass. */
const LONG_TURNS = memory.data(16 * 512, 16);
const SHORT_TURNS = memory.data(16 * 64, 16);

function setTurn(table: usize, point: u32, angle: f64, size: f64): void {
  const at = table + ((point >> 2) << 5) + ((point & 3) << 2);
  store<f32>(at, f32(size * Math.cos(angle)));
  store<f32>(at, f32(-size * Math.sin(angle)), 16);
}

/** The outer turns are applied twice, and between them bring a full-scale signal to 1. */
function makeTurns(table: usize, points: u32): void {
  for (let point: u32 = 0; point < points; point++) {
    setTurn(table, point, (Math.PI * (f64(point) + 0.125)) / f64(2 * points), 1 / sqrt(65536.0 * points));
    setTurn(table + 8 * points, point, (2 * Math.PI * f64((point >> 2) * (point & 3))) / points, 1);
  }
}

makeTurns(LONG_TURNS, 512);
makeTurns(SHORT_TURNS, 64);
for (let step = 0; step < 64; step++) {
  store<f32>(ROOTS + (step << 3), f32(Math.cos((Math.PI * step) / 64)));
  store<f32>(ROOTS + (step << 3), f32(-Math.sin((Math.PI * step) / 64)), 4);
}

function turnedRe(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return f32x4.sub(f32x4.mul(re, cos), f32x4.mul(im, sin));
}

function turnedIm(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return f32x4.add(f32x4.mul(re, sin), f32x4.mul(im, cos));
}

function storeTurned(at: usize, re: v128, im: v128, turn: usize): void {
  v128.store(at, inline.always(turnedRe(re, im, v128.load(turn), v128.load(turn, 16))));
  v128.store(at, inline.always(turnedIm(re, im, v128.load(turn), v128.load(turn, 16))), 16);
}

/** Even lines going up are the real parts, and odd lines going down the imaginary. Vectors go in bit-reversed order. */
function gather(lines: usize, vectors: u32, turns: usize): void {
  for (let vector: u32 = 0, reversed: u32 = 0; vector < vectors; vector++) {
    const up = lines + (vector << 5);
    const down = lines + ((vectors - 1 - vector) << 5);
    const re = v128.shuffle<f32>(v128.load(up), v128.load(up, 16), 0, 2, 4, 6);
    const im = v128.shuffle<f32>(v128.load(down), v128.load(down, 16), 7, 5, 3, 1);
    inline.always(storeTurned(POINTS + (reversed << 5), re, im, turns + (vector << 5)));
    reversed ^= vectors - (vectors >> (ctz(vector + 1) + 1));
  }
}

function transformLanes(vectors: u32): void {
  const end = POINTS + (vectors << 5);
  for (let half: u32 = 32; half < vectors << 5; half <<= 1) {
    const rootStep = 16384 / half;
    for (let first = POINTS, root = ROOTS; first < POINTS + half; first += 32, root += rootStep) {
      const cos = v128.load32_splat(root);
      const sin = v128.load32_splat(root, 4);
      for (let even = first; even < end; even += half << 1) {
        const odd = even + half;
        const re = inline.always(turnedRe(v128.load(odd), v128.load(odd, 16), cos, sin));
        const im = inline.always(turnedIm(v128.load(odd), v128.load(odd, 16), cos, sin));
        const evenRe = v128.load(even);
        const evenIm = v128.load(even, 16);
        v128.store(even, f32x4.add(evenRe, re));
        v128.store(even, f32x4.add(evenIm, im), 16);
        v128.store(odd, f32x4.sub(evenRe, re));
        v128.store(odd, f32x4.sub(evenIm, im), 16);
      }
    }
  }
}

/** Swaps rows and columns among four vectors that lie 32 bytes apart. */
function transpose(at: usize): void {
  const lowAb = v128.shuffle<f32>(v128.load(at), v128.load(at, 32), 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(v128.load(at), v128.load(at, 32), 2, 6, 3, 7);
  const lowCd = v128.shuffle<f32>(v128.load(at, 64), v128.load(at, 96), 0, 4, 1, 5);
  const highCd = v128.shuffle<f32>(v128.load(at, 64), v128.load(at, 96), 2, 6, 3, 7);
  v128.store(at, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(at, v128.shuffle<f64>(lowAb, lowCd, 1, 3), 32);
  v128.store(at, v128.shuffle<f64>(highAb, highCd, 0, 2), 64);
  v128.store(at, v128.shuffle<f64>(highAb, highCd, 1, 3), 96);
}

function storeJoined(offset: usize, re: v128, im: v128, turns: usize): void {
  inline.always(storeTurned(JOINED + offset, re, im, turns + offset));
}

function joinLanes(vectors: u32, turns: usize): void {
  const bytes = vectors << 5;
  for (let at: usize = 0; at < bytes; at += 32)
    inline.always(storeTurned(POINTS + at, v128.load(POINTS + at), v128.load(POINTS + at, 16), turns + bytes + at));
  const quarter = bytes >> 2;
  for (let at = POINTS, to: usize = 0; to < quarter; at += 128, to += 32) {
    inline.always(transpose(at));
    inline.always(transpose(at + 16));
    const evenSumRe = f32x4.add(v128.load(at), v128.load(at, 64));
    const evenSumIm = f32x4.add(v128.load(at, 16), v128.load(at, 80));
    const evenGapRe = f32x4.sub(v128.load(at), v128.load(at, 64));
    const evenGapIm = f32x4.sub(v128.load(at, 16), v128.load(at, 80));
    const oddSumRe = f32x4.add(v128.load(at, 32), v128.load(at, 96));
    const oddSumIm = f32x4.add(v128.load(at, 48), v128.load(at, 112));
    const oddGapRe = f32x4.sub(v128.load(at, 32), v128.load(at, 96));
    const oddGapIm = f32x4.sub(v128.load(at, 48), v128.load(at, 112));
    inline.always(storeJoined(to, f32x4.add(evenSumRe, oddSumRe), f32x4.add(evenSumIm, oddSumIm), turns));
    inline.always(storeJoined(to + quarter, f32x4.add(evenGapRe, oddGapIm), f32x4.sub(evenGapIm, oddGapRe), turns));
    inline.always(storeJoined(to + 2 * quarter, f32x4.sub(evenSumRe, oddSumRe), f32x4.sub(evenSumIm, oddSumIm), turns));
    inline.always(storeJoined(to + 3 * quarter, f32x4.sub(evenGapRe, oddGapIm), f32x4.add(evenGapIm, oddGapRe), turns));
  }
}

/** In place. */
export function cosineTransform(lines: usize, count: u32): void {
  const vectors = count >> 3;
  const turns = count === 1024 ? LONG_TURNS : SHORT_TURNS;
  gather(lines, vectors, turns);
  transformLanes(vectors);
  joinLanes(vectors, turns);
  for (let at: usize = 0; at < vectors << 5; at += 32) {
    const re = v128.load(JOINED + at);
    const im = f32x4.neg(v128.load(JOINED + (vectors << 5) - 16 - at));
    v128.store(lines + at, v128.shuffle<f32>(re, im, 0, 7, 1, 6));
    v128.store(lines + at, v128.shuffle<f32>(re, im, 2, 5, 3, 4), 16);
  }
}
