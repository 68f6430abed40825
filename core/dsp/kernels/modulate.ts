// A ninth-order one-bit modulator, on two channels at a time. one-bit/noise-shaper.ts describes and designs the loop.

const ORDER: usize = 9;

// The state of a pair of channels begins with its ORDER integrators. Each field holds a double for each channel.
const LAST_INPUT: usize = 16 * ORDER;
const HEAT: usize = LAST_INPUT + 16;
const WEIGHTS: usize = HEAT + 16;

// A design begins with its three resonator gains.
const CALM_LEVEL: usize = 24;
const RUNGS_PER_LEVEL: usize = 32;
const TOP_LEVEL: usize = 40;
const LADDER: usize = 48;

/** The fall of the heat in each frame. A bolder loop must take over slowly, as it needs smaller integrators. */
const COOLING: f64 = 1.0 / 8192;
/** A stable loop keeps the quantiser's input under half of this. */
const RUNAWAY: f64 = 10;

/** Bends whatever passes `knee` so that it stays under `top`, and silences NaN. Gives the number of samples changed. */
export function limit(samples: usize, count: usize, knee: f64, top: f64): i32 {
  const room = top - knee;
  let changed = 0;
  for (let at = samples; at < samples + 8 * count; at += 8) {
    const value = load<f64>(at);
    if (abs(value) <= knee) continue;
    const bent = top - (room * room) / (abs(value) - knee + room);
    store<f64>(at, isNaN(value) ? 0 : copysign(bent, value));
    changed++;
  }
  return changed;
}

function chooseWeights(channelState: usize, design: usize): void {
  const excess = load<f64>(channelState, HEAT) - load<f64>(design, CALM_LEVEL);
  const rung = <usize>ceil(max(0, excess) * load<f64>(design, RUNGS_PER_LEVEL));
  for (let i: usize = 0; i < ORDER; i++) {
    store<f64>(channelState + 16 * i, load<f64>(design + 8 * (rung * ORDER + i), LADDER), WEIGHTS);
  }
}

function weighted(state: usize, index: usize, integrator: v128): v128 {
  return f64x2.mul(v128.load(state + 16 * index, WEIGHTS), integrator);
}

function resonate(first: v128, input: v128, second: v128, gain: usize): v128 {
  return f64x2.sub(f64x2.add(first, input), f64x2.mul(v128.load64_splat(gain), second));
}

/**
 * Makes a byte of each channel from each frame, along a straight line from the frame before. `second` is 1, or 0 for
 * the last of an odd number of channels. Gives the number of times that a loop ran away and was restarted.
 */
export function modulate(
  design: usize,
  state: usize,
  input: usize,
  output: usize,
  frames: usize,
  channels: usize,
  second: usize,
): i32 {
  let s1 = v128.load(state, 0);
  let s2 = v128.load(state, 16);
  let s3 = v128.load(state, 32);
  let s4 = v128.load(state, 48);
  let s5 = v128.load(state, 64);
  let s6 = v128.load(state, 80);
  let s7 = v128.load(state, 96);
  let s8 = v128.load(state, 112);
  let s9 = v128.load(state, 128);
  // The compiler would build true constants anew at each use.
  const one = f64x2.splat(f64(1 + (frames >> 31)));
  const sign = i64x2.shl(f64x2.eq(one, one), 63);
  let restarts = 0;
  let warm = true;

  for (const end = output + frames * channels; output < end; output += channels, input += 8 * channels) {
    const next = v128.load64_lane(input + 8 * second, v128.load64_zero(input), 1);
    let x = v128.load(state, LAST_INPUT);
    v128.store(state, next, LAST_INPUT);
    const slope = f64x2.mul(f64x2.sub(next, x), f64x2.splat(0.125));

    const calm = v128.load64_splat(design, CALM_LEVEL);
    if (warm || v128.any_true(f64x2.gt(f64x2.abs(next), calm))) {
      const cooled = f64x2.pmax(f64x2.sub(v128.load(state, HEAT), f64x2.splat(COOLING)), calm);
      const heat = f64x2.pmax(cooled, f64x2.abs(next));
      v128.store(state, heat, HEAT);
      warm = v128.any_true(f64x2.gt(heat, calm));
      inline.always(chooseWeights(state, design));
      inline.always(chooseWeights(state + 8, design));
    }

    let level = x;
    let signs = 0;
    for (let bit = 0; bit < 8; bit++) {
      // The newest integrators are added last, as the next bit waits for them.
      const late = f64x2.add(
        f64x2.add(inline.always(weighted(state, 8, s9)), inline.always(weighted(state, 7, s8))),
        f64x2.add(inline.always(weighted(state, 6, s7)), inline.always(weighted(state, 5, s6))),
      );
      const middle = f64x2.add(
        f64x2.add(inline.always(weighted(state, 4, s5)), inline.always(weighted(state, 3, s4))),
        f64x2.add(inline.always(weighted(state, 2, s3)), x),
      );
      const older = f64x2.add(f64x2.add(late, middle), inline.always(weighted(state, 1, s2)));
      level = f64x2.add(older, inline.always(weighted(state, 0, s1)));

      s9 = f64x2.add(s9, s8);
      s8 = inline.always(resonate(s8, s7, s9, design + 16));
      s7 = f64x2.add(s7, s6);
      s6 = inline.always(resonate(s6, s5, s7, design + 8));
      s5 = f64x2.add(s5, s4);
      s4 = inline.always(resonate(s4, s3, s5, design));
      s3 = f64x2.add(s3, s2);
      s2 = f64x2.add(s2, s1);
      s1 = f64x2.sub(f64x2.add(s1, x), v128.or(v128.and(level, sign), one));
      x = f64x2.add(x, slope);

      // This moves the second channel's sign from bit 1 to bit 8.
      signs = (signs << 1) | ((i64x2.bitmask(level) * 0x81) & 0x101);
    }
    store<u8>(output + second, ~signs >> 8);
    store<u8>(output, ~signs);

    const runaway = f64x2.gt(f64x2.abs(level), f64x2.splat(RUNAWAY));
    if (v128.any_true(runaway)) {
      s1 = v128.andnot(s1, runaway);
      s2 = v128.andnot(s2, runaway);
      s3 = v128.andnot(s3, runaway);
      s4 = v128.andnot(s4, runaway);
      s5 = v128.andnot(s5, runaway);
      s6 = v128.andnot(s6, runaway);
      s7 = v128.andnot(s7, runaway);
      s8 = v128.andnot(s8, runaway);
      s9 = v128.andnot(s9, runaway);
      v128.store(state, v128.bitselect(v128.load64_splat(design, TOP_LEVEL), v128.load(state, HEAT), runaway), HEAT);
      warm = true;
      restarts++;
    }
  }

  v128.store(state, s1, 0);
  v128.store(state, s2, 16);
  v128.store(state, s3, 32);
  v128.store(state, s4, 48);
  v128.store(state, s5, 64);
  v128.store(state, s6, 80);
  v128.store(state, s7, 96);
  v128.store(state, s8, 112);
  v128.store(state, s9, 128);
  return restarts;
}
