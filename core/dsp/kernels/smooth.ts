// The filters around the modulator. Both treat interleaved channels as one long row, with taps a frame apart.

/** `tables` holds, for each of six bytes in turn, what its 256 values add to the output. */
export function weighBytes(tables: usize, input: usize, output: usize, count: usize, channels: usize): void {
  for (const end = input + count; input < end; input++, output += 8) {
    const first = load<f64>(tables + 8 * <usize>load<u8>(input), 0);
    const second = load<f64>(tables + 8 * <usize>load<u8>(input + channels), 2048);
    const third = load<f64>(tables + 8 * <usize>load<u8>(input + 2 * channels), 4096);
    const fourth = load<f64>(tables + 8 * <usize>load<u8>(input + 3 * channels), 6144);
    const fifth = load<f64>(tables + 8 * <usize>load<u8>(input + 4 * channels), 8192);
    const sixth = load<f64>(tables + 8 * <usize>load<u8>(input + 5 * channels), 10240);
    store<f64>(output, first + second + (third + fourth) + (fifth + sixth));
  }
}

function addPair(sum: v128, tap: v128, early: usize, late: usize): v128 {
  return f64x2.add(sum, f64x2.mul(tap, f64x2.add(v128.load(early), v128.load(late))));
}

/**
 * A symmetric filter that reaches `reach` frames each way. `taps` runs from the edge to the centre, whose tap is halved.
 * It works in rows of eight, so it reads and writes up to seven samples too many. `output` may be `input`.
 */
export function filterSymmetric(
  taps: usize,
  reach: usize,
  input: usize,
  output: usize,
  count: usize,
  channels: usize,
): void {
  const stride: usize = 8 * channels;
  for (const end = input + 8 * count; input < end; input += 64, output += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let tapAt = taps;
    for (let early = input, late = input + 2 * reach * stride; early <= late; early += stride, late -= stride) {
      const tap = v128.load64_splat(tapAt);
      a = inline.always(addPair(a, tap, early, late));
      b = inline.always(addPair(b, tap, early + 16, late + 16));
      c = inline.always(addPair(c, tap, early + 32, late + 32));
      d = inline.always(addPair(d, tap, early + 48, late + 48));
      tapAt += 8;
    }
    v128.store(output, a, 0);
    v128.store(output, b, 16);
    v128.store(output, c, 32);
    v128.store(output, d, 48);
  }
}
