// Measures clicks, and makes clean DSD to measure them on. Nothing here is shared with the product.
import FFT from 'fft.js';

/** The band's edges are Gaussian: flat from 2 to 20 kHz, and 130 dB down at 1.1 and at 22 kHz. */
const LOW_EDGE = { hertz: 1720, width: 120 };
const HIGH_EDGE = { hertz: 20600, width: 250 };
/** The band filter rings for this long after the abrupt ends of a stream. They are not judged. */
const UNJUDGED_SECONDS = 0.008;
const MEANS = 7;

/** One channel at 352.8 or 384 kHz, through running means of `span` bits. */
function meansOfBits(dsd, channels, channel, span) {
  let taps = [1];
  for (let pass = 0; pass < MEANS; pass++) {
    const longer = new Float64Array(taps.length + span - 1);
    taps.forEach((tap, at) => {
      for (let lag = 0; lag < span; lag++) longer[at + lag] += tap / span;
    });
    taps = longer;
  }
  const reach = Math.ceil(taps.length / 8);
  const table = new Float64Array(256 * reach);
  taps.forEach((tap, bit) => {
    for (let byte = 0; byte < 256; byte++) table[256 * (bit >> 3) + byte] += (byte << (bit & 7)) & 128 ? tap : -tap;
  });
  const frames = dsd.length / channels;
  return new Float64Array(Math.floor((8 * frames) / span)).map((_, sample) => {
    const first = (sample * span) / 8 - (reach >> 1);
    let sum = 0;
    for (let lag = Math.max(0, -first); lag < Math.min(reach, frames - first); lag++) {
      sum += table[256 * lag + dsd[(first + lag) * channels + channel]];
    }
    return sum;
  });
}

/**
 * What lies between 2 and 20 kHz in one channel of DSD, PCM or floating point: `{ rate, signal }`, with full modulation
 * or full scale at 1. The ends that are not judged are zero.
 */
export function clickBand(samples, { rate, channels }, channel = 0) {
  const isDsd = samples instanceof Uint8Array;
  const span = isDsd ? rate / (rate % 44100 === 0 ? 352800 : 384000) : 1;
  const scale = samples instanceof Int32Array ? 2 ** -31 : 1;
  const wide = isDsd
    ? meansOfBits(samples, channels, channel, span)
    : new Float64Array(samples.length / channels).map((_, frame) => scale * samples[frame * channels + channel]);

  const size = 2 ** Math.ceil(Math.log2(wide.length));
  const fft = new FFT(size);
  const [padded, bins, filtered] = [size, 2 * size, 2 * size].map((length) => new Float64Array(length));
  padded.set(wide);
  fft.realTransform(bins, padded);
  const binHz = rate / span / size;
  const bell = (hertz, edge) => (Math.exp(-0.5 * ((hertz - edge.hertz) / edge.width) ** 2) * binHz) / edge.width;
  for (let bin = 0, gain = 0; bin < size; bin++) {
    const hertz = bin * binHz;
    gain += (bell(hertz, LOW_EDGE) - bell(hertz, HIGH_EDGE)) / Math.sqrt(2 * Math.PI);
    const angle = (Math.PI * hertz) / rate;
    const inBand = bin > 0 && bin < size / 2 && hertz < 23000;
    const weight = inBand ? 2 * gain * ((span * Math.sin(angle)) / Math.sin(span * angle)) ** MEANS : 0;
    bins[2 * bin] *= weight;
    bins[2 * bin + 1] *= weight;
  }
  fft.inverseTransform(filtered, bins);
  const edge = (UNJUDGED_SECONDS * rate) / span;
  const signal = wide.map((_, at) => (at < edge || at > wide.length - edge ? 0 : filtered[2 * at]));
  return { rate: rate / span, signal };
}

/**
 * The highest peak between 2 and 20 kHz on any channel, in dB of full modulation (or of full scale, for PCM).
 * `format` is `{ rate, channels }`. With `expected`, a stream of the same length, it is the peak of the difference.
 */
export function clickDb(samples, format, expected) {
  if (samples.length / format.channels < (3 * UNJUDGED_SECONDS * format.rate) / (samples instanceof Uint8Array ? 8 : 1))
    throw new RangeError('The stream is too short to judge');
  let peak = 0;
  for (let channel = 0; channel < format.channels; channel++) {
    const { signal } = clickBand(samples, format, channel);
    const wanted = expected && clickBand(expected, format, channel).signal;
    for (let at = 0; at < signal.length; at++) peak = Math.max(peak, Math.abs(signal[at] - (wanted?.[at] ?? 0)));
  }
  return 20 * Math.log10(peak);
}

// A seventh-order noise shaper as four sections [b1, b2, a1, a2]: Legendre's zeros, and Butterworth's poles.
const CORNER = 0.0828;
const SHAPER = Float64Array.from(
  [0.4058, 0.7415, 0.9491]
    .flatMap((share, pair) => {
      const damping = 2 * CORNER * Math.cos((Math.PI * (pair + 1)) / 7);
      const scale = 1 + damping + CORNER ** 2;
      const zero = (2 * Math.PI * 20000 * share) / 2822400;
      return [-2 * Math.cos(zero), 1, (2 * CORNER ** 2 - 2) / scale, (1 - damping + CORNER ** 2) / scale];
    })
    .concat([-1, 0, (CORNER - 1) / (CORNER + 1), 0]),
);

/**
 * `frames` of interleaved DSD of a sine, with a SINAD of about 135 dB. `level` is the modulation, up to 0.55. Each
 * channel has the same tone in different bits.
 */
export function dsdTone(frames, { rate = 2822400, channels = 2, hertz = 200, level = 0.4, phase = 0 } = {}) {
  const dsd = new Uint8Array(frames * channels);
  const step = (2 * Math.PI * hertz) / rate;
  const twiceCosine = 2 * Math.cos(step);
  for (let channel = 0; channel < channels; channel++) {
    const state = new Float64Array(8);
    state[0] = 1e-3 * channel;
    for (let frame = 0; frame < frames; frame++) {
      let earlier = level * Math.sin(phase + step * (8 * frame - 1));
      let value = level * Math.sin(phase + step * 8 * frame);
      let byte = 0;
      for (let bit = 0; bit < 8; bit++) {
        const wanted = value + state[0] + state[2] + state[4] + state[6];
        byte = 2 * byte + (wanted >= 0 ? 1 : 0);
        let error = 2 * (byte & 1) - 1 - wanted;
        for (let at = 0; at < 8; at += 2) {
          const shaped = error + state[at];
          state[at] = SHAPER[2 * at] * error - SHAPER[2 * at + 2] * shaped + state[at + 1];
          state[at + 1] = SHAPER[2 * at + 1] * error - SHAPER[2 * at + 3] * shaped;
          error = shaped;
        }
        const next = twiceCosine * value - earlier;
        earlier = value;
        value = next;
      }
      dsd[frame * channels + channel] = byte;
    }
  }
  return dsd;
}
