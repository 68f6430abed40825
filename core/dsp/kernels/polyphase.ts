// A polyphase filter on frames of channel pairs. `taps` is a multiple of 4.

function tapTimesPair(tap: usize, pair: usize): v128 {
  return f64x2.mul(v128.load64_splat(tap), v128.load(pair));
}

function filterFrame(row: usize, taps: usize, input: usize, stride: usize, output: usize): void {
  for (let pair: usize = 0; pair < stride; pair += 16) {
    let even = f64x2.splat(0);
    let odd = f64x2.splat(0);
    let at = input + pair;
    for (let tap = row; tap < row + 8 * taps; tap += 32, at += 4 * stride) {
      const first = inline.always(tapTimesPair(tap, at));
      const second = inline.always(tapTimesPair(tap + 8, at + stride));
      const third = inline.always(tapTimesPair(tap + 16, at + 2 * stride));
      const fourth = inline.always(tapTimesPair(tap + 24, at + 3 * stride));
      even = f64x2.add(even, f64x2.add(first, third));
      odd = f64x2.add(odd, f64x2.add(second, fourth));
    }
    v128.store(output + pair, f64x2.add(even, odd));
  }
}

/** `cubics` holds four rows of coefficients, the constant ones first. */
function evaluateCubics(cubics: usize, taps: usize, fraction: f64, row: usize): void {
  const x = f64x2.splat(fraction);
  const rowBytes = taps * 8;
  for (let at: usize = 0; at < rowBytes; at += 16) {
    let value = v128.load(cubics + 3 * rowBytes + at);
    value = f64x2.add(f64x2.mul(value, x), v128.load(cubics + 2 * rowBytes + at));
    value = f64x2.add(f64x2.mul(value, x), v128.load(cubics + rowBytes + at));
    v128.store(row + at, f64x2.add(f64x2.mul(value, x), v128.load(cubics + at)));
  }
}

/**
 * Makes `count` frames, moving on by `step / phases` of an input frame for each. With no `spans`, `table` has a row for
 * each phase. Otherwise it has cubics for that many equal spans of phases, and rows are worked out in `scratch`.
 */
export function resample(
  table: usize,
  taps: usize,
  spans: u32,
  scratch: usize,
  phases: u32,
  step: u32,
  phase: u32,
  input: usize,
  stride: usize,
  output: usize,
  count: u32,
): void {
  const wholeStep = usize(step / phases) * stride;
  const phaseStep = step % phases;
  const spansPerPhase = f64(spans) / f64(phases);
  for (; count > 0; count--, output += stride) {
    let row = table + taps * 8 * phase;
    if (spans > 0) {
      const place = f64(phase) * spansPerPhase;
      const span = u32(place);
      inline.always(evaluateCubics(table + 32 * taps * span, taps, place - f64(span), scratch));
      row = scratch;
    }
    inline.always(filterFrame(row, taps, input, stride, output));
    phase += phaseStep;
    const carried = phase >= phases;
    phase -= select<u32>(phases, 0, carried);
    input += wholeStep + select<usize>(stride, 0, carried);
  }
}
