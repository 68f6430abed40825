// The analysis half of the tests' DST encoder: prediction filters and probability tables.

export const HISTORY = 128;

/** One channel as +1 and -1, after the history that every frame starts from. */
export function signsOf(frame, channel, channels) {
  const signs = new Int8Array(HISTORY + (frame.length / channels) * 8);
  for (let at = 0; at < signs.length; at++) {
    const byte = at < HISTORY ? 0xaa : frame[((at - HISTORY) >> 3) * channels + channel];
    signs[at] = (byte << (at & 7)) & 0x80 ? 1 : -1;
  }
  return signs;
}

/** Linear prediction by Levinson's recursion, scaled to nine bits. */
export function designFilter(signs, order) {
  const window = Float64Array.from(
    signs.subarray(HISTORY, HISTORY + 16384),
    (sign, at) => sign * Math.sin((Math.PI * at) / 16384),
  );
  const correlation = Array.from({ length: order + 1 }, (_, lag) => {
    let sum = 0;
    for (let at = lag; at < window.length; at++) sum += window[at] * window[at - lag];
    return sum;
  });
  let taps = [];
  let error = correlation[0] * 1.001;
  for (let size = 1; size <= order; size++) {
    const reflection =
      taps.reduce((rest, tap, at) => rest - tap * correlation[size - 1 - at], correlation[size]) / error;
    taps = [...taps.map((tap, at, all) => tap - reflection * all[size - 2 - at]), reflection];
    error *= 1 - reflection ** 2;
  }
  const scale = 255 / Math.max(1e-9, ...taps.map(Math.abs));
  return taps.map((tap) => Math.round(tap * scale));
}

/** Fills `predictions` for the bits from `from` up to `to`, straight from the definition. */
export function predict(signs, taps, from, to, predictions) {
  const weights = Int32Array.from(taps);
  for (let bit = from; bit < to; bit++) {
    let sum = 0;
    for (let tap = 0, at = HISTORY + bit - 1; tap < weights.length; tap++, at--) sum += weights[tap] * signs[at];
    predictions[bit] = sum;
  }
}

export function strengthOf(prediction, tableLength) {
  return Math.min(Math.abs(prediction) >> 3, tableLength - 1);
}

export function tableOf({ seen, missed }) {
  if (seen.length === 1) return [128];
  return Array.from(seen, (count, at) => Math.max(1, Math.min(128, Math.round((256 * missed[at]) / (count || 1)))));
}
