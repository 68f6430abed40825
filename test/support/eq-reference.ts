/** The gain in dB of a band's analogue prototype, written out from the Audio EQ Cookbook's formulas. */
export function analogueDb({ type, frequency, q, gainDb }, hertz) {
  const a = 10 ** (gainDb / 40);
  const w = hertz / frequency;
  const size = (square, linear, constant) => Math.hypot(constant - square * w * w, linear * w);
  const shelf = (a * size(1, Math.sqrt(a) / q, a)) / size(a, Math.sqrt(a) / q, 1);
  const gains = {
    peak: size(1, a / q, 1) / size(1, 1 / (a * q), 1),
    'low-shelf': shelf,
    'high-shelf': (a * a) / shelf,
    'low-pass': 1 / size(1, 1 / q, 1),
    'high-pass': (w * w) / size(1, 1 / q, 1),
    notch: size(1, 0, 1) / size(1, 1 / q, 1),
  };
  return 20 * Math.log10(gains[type]);
}

/** The paper's presence filter, which the bilinear transform cramps. */
export const PRESENCE_BAND = { type: 'peak', frequency: 18000, q: 2, gainDb: 10 };

export const TEN_BANDS = [31, 62, 125, 250, 500, 1000, 2000, 4000, 8000, 16000].map((frequency, index) => ({
  type: 'peak',
  frequency,
  q: 1.41,
  gainDb: index % 2 === 0 ? 3 : -3,
}));
