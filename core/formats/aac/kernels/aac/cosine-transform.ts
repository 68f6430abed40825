// The cosine transform of type IV, of 1024 or 128 lines, through a complex Fourier transform of half that size. Each
// lane of a vector transforms every fourth point, and a last pass joins the four. A vector of real parts is followed by
// one of imaginary parts, in the points and in the tables of turns alike.

const POINTS = memory.data(8 * 512, 16);
const JOINED = memory.data(8 * 512, 16);
/** The cosine and sine of each 128th of a turn, for three quarters of a turn. */
const ROOTS = memory.data(8 * 96, 8);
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
for (let step = 0; step < 96; step++) {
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
  const cos = v128.load(turn);
  const sin = v128.load(turn, 16);
  v128.store(at, inline.always(turnedRe(re, im, cos, sin)));
  v128.store(at, inline.always(turnedIm(re, im, cos, sin)), 16);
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

/** The transform of size 2, on each pair of vectors. */
function transformPairs(end: usize): void {
  for (let at = POINTS; at < end; at += 64) {
    const evenRe = v128.load(at);
    const evenIm = v128.load(at, 16);
    const oddRe = v128.load(at, 32);
    const oddIm = v128.load(at, 48);
    v128.store(at, f32x4.add(evenRe, oddRe));
    v128.store(at, f32x4.add(evenIm, oddIm), 16);
    v128.store(at, f32x4.sub(evenRe, oddRe), 32);
    v128.store(at, f32x4.sub(evenIm, oddIm), 48);
  }
}

/** Joins each four transforms of `quarter` bytes into one. */
function joinFours(end: usize, quarter: usize): void {
  for (let first = POINTS, root: usize = 0; first < POINTS + quarter; first += 32, root += 8192 / quarter) {
    const bCos = v128.load32_splat(ROOTS + 2 * root);
    const bSin = v128.load32_splat(ROOTS + 2 * root, 4);
    const cCos = v128.load32_splat(ROOTS + root);
    const cSin = v128.load32_splat(ROOTS + root, 4);
    const dCos = v128.load32_splat(ROOTS + 3 * root);
    const dSin = v128.load32_splat(ROOTS + 3 * root, 4);
    for (let a = first; a < end; a += 4 * quarter) {
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const cRe = inline.always(turnedRe(v128.load(c), v128.load(c, 16), cCos, cSin));
      const cIm = inline.always(turnedIm(v128.load(c), v128.load(c, 16), cCos, cSin));
      const dRe = inline.always(turnedRe(v128.load(d), v128.load(d, 16), dCos, dSin));
      const dIm = inline.always(turnedIm(v128.load(d), v128.load(d, 16), dCos, dSin));
      const highSumRe = f32x4.add(cRe, dRe);
      const highGapRe = f32x4.sub(cRe, dRe);
      const highSumIm = f32x4.add(cIm, dIm);
      const highGapIm = f32x4.sub(cIm, dIm);
      const bRe = inline.always(turnedRe(v128.load(b), v128.load(b, 16), bCos, bSin));
      const bIm = inline.always(turnedIm(v128.load(b), v128.load(b, 16), bCos, bSin));
      const aRe = v128.load(a);
      v128.store(a, f32x4.add(f32x4.add(aRe, bRe), highSumRe));
      v128.store(b, f32x4.add(f32x4.sub(aRe, bRe), highGapIm));
      v128.store(c, f32x4.sub(f32x4.add(aRe, bRe), highSumRe));
      v128.store(d, f32x4.sub(f32x4.sub(aRe, bRe), highGapIm));
      const aIm = v128.load(a, 16);
      v128.store(a, f32x4.add(f32x4.add(aIm, bIm), highSumIm), 16);
      v128.store(b, f32x4.sub(f32x4.sub(aIm, bIm), highGapRe), 16);
      v128.store(c, f32x4.sub(f32x4.add(aIm, bIm), highSumIm), 16);
      v128.store(d, f32x4.add(f32x4.sub(aIm, bIm), highGapRe), 16);
    }
  }
}

/** Written out, so that every distance is a constant. */
function transformLanes(vectors: u32): void {
  if (vectors === 16) {
    inline.always(joinFours(POINTS + 512, 32));
    inline.always(joinFours(POINTS + 512, 128));
    return;
  }
  transformPairs(POINTS + 4096);
  inline.always(joinFours(POINTS + 4096, 64));
  inline.always(joinFours(POINTS + 4096, 256));
  inline.always(joinFours(POINTS + 4096, 1024));
}

/** Turns two neighbouring vectors, and weaves them: the lower lanes of both go in the first, and the upper in the second. */
function turnAndWeave(at: usize, turn: usize): void {
  const aRe = inline.always(turnedRe(v128.load(at), v128.load(at, 16), v128.load(turn), v128.load(turn, 16)));
  const aIm = inline.always(turnedIm(v128.load(at), v128.load(at, 16), v128.load(turn), v128.load(turn, 16)));
  const bRe = inline.always(turnedRe(v128.load(at, 32), v128.load(at, 48), v128.load(turn, 32), v128.load(turn, 48)));
  const bIm = inline.always(turnedIm(v128.load(at, 32), v128.load(at, 48), v128.load(turn, 32), v128.load(turn, 48)));
  v128.store(at, v128.shuffle<f32>(aRe, bRe, 0, 4, 1, 5));
  v128.store(at, v128.shuffle<f32>(aIm, bIm, 0, 4, 1, 5), 16);
  v128.store(at, v128.shuffle<f32>(aRe, bRe, 2, 6, 3, 7), 32);
  v128.store(at, v128.shuffle<f32>(aIm, bIm, 2, 6, 3, 7), 48);
}

function lowHalves(early: v128, late: v128): v128 {
  return v128.shuffle<f64>(early, late, 0, 2);
}

function highHalves(early: v128, late: v128): v128 {
  return v128.shuffle<f64>(early, late, 1, 3);
}

function storeJoined(offset: usize, re: v128, im: v128, turns: usize): void {
  inline.always(storeTurned(JOINED + offset, re, im, turns + offset));
}

function joinLanes(vectors: u32, turns: usize): void {
  const bytes = vectors << 5;
  for (let at: usize = 0; at < bytes; at += 64) inline.always(turnAndWeave(POINTS + at, turns + bytes + at));
  const quarter = bytes >> 2;
  for (let at = POINTS, to: usize = 0; to < quarter; at += 128, to += 32) {
    const earlySumsRe = f32x4.add(v128.load(at), v128.load(at, 32));
    const earlyGapsRe = f32x4.sub(v128.load(at), v128.load(at, 32));
    const lateSumsRe = f32x4.add(v128.load(at, 64), v128.load(at, 96));
    const lateGapsRe = f32x4.sub(v128.load(at, 64), v128.load(at, 96));
    const evenSumRe = lowHalves(earlySumsRe, lateSumsRe);
    const oddSumRe = highHalves(earlySumsRe, lateSumsRe);
    const evenGapRe = lowHalves(earlyGapsRe, lateGapsRe);
    const oddGapRe = highHalves(earlyGapsRe, lateGapsRe);
    const earlySumsIm = f32x4.add(v128.load(at, 16), v128.load(at, 48));
    const earlyGapsIm = f32x4.sub(v128.load(at, 16), v128.load(at, 48));
    const lateSumsIm = f32x4.add(v128.load(at, 80), v128.load(at, 112));
    const lateGapsIm = f32x4.sub(v128.load(at, 80), v128.load(at, 112));
    const evenSumIm = lowHalves(earlySumsIm, lateSumsIm);
    const oddSumIm = highHalves(earlySumsIm, lateSumsIm);
    const evenGapIm = lowHalves(earlyGapsIm, lateGapsIm);
    const oddGapIm = highHalves(earlyGapsIm, lateGapsIm);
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
