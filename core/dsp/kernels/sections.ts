// Second-order sections in powers of (z - 1), on two channels at a time. tone/band-design.ts explains the form.

/** Five coefficients, each for two channels. */
const SECTION_BYTES: usize = 80;
const STATE_BYTES: usize = 32;
/** No audio is this large. NaN or infinity would stay in the state for ever. */
const ABSURD: f64 = 1e9;
/** A state that decays further reaches the denormal numbers, which are very slow on some processors. */
const NEGLIGIBLE: f64 = 1e-40;

function times(value: v128, coefficient: usize): v128 {
  return f64x2.mul(value, v128.load(coefficient));
}

/** Filters in place. `second` is 1, or 0 for the last of an odd number of channels. */
export function filterSections(
  sections: usize,
  count: usize,
  states: usize,
  samples: usize,
  frames: usize,
  channels: usize,
  second: usize,
): void {
  const statesEnd = states + count * STATE_BYTES;
  // The compiler would build a true constant anew at each use.
  const absurd = f64x2.splat(ABSURD + f64(frames >> 31));
  for (const end = samples + 8 * frames * channels; samples < end; samples += 8 * channels) {
    let x = v128.load64_lane(samples + 8 * second, v128.load64_zero(samples), 1);
    x = v128.and(x, f64x2.lt(f64x2.abs(x), absurd));
    for (let state = states, section = sections; state < statesEnd; state += STATE_BYTES, section += SECTION_BYTES) {
      const near = v128.load(state);
      const far = v128.load(state, 16);
      const y = f64x2.add(inline.always(times(x, section)), near);
      const nearStep = f64x2.sub(inline.always(times(x, section + 16)), inline.always(times(y, section + 48)));
      const farStep = f64x2.sub(inline.always(times(x, section + 32)), inline.always(times(y, section + 64)));
      v128.store(state, f64x2.add(f64x2.add(near, far), nearStep));
      v128.store(state, f64x2.add(far, farStep), 16);
      x = y;
    }
    v128.store64_lane(samples + 8 * second, x, 1);
    v128.store64_lane(samples, x, 0);
  }
  for (let state = states; state < statesEnd; state += 8) if (abs(load<f64>(state)) < NEGLIGIBLE) store<f64>(state, 0);
}
