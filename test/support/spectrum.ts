// Measuring signals. Levels are in dB of a full-scale sine. Nothing here uses the product's own filters.
import FFT from 'fft.js';

export const toDb = (amplitude) => 20 * Math.log10(amplitude);

/** Interleaved, the same on every channel. `hertz` may be a list, each at `amplitude`. */
export function sine(frames, rate, hertz, { amplitude = 0.5, channels = 1, phase = 0 } = {}) {
  const signal = new Float64Array(frames * channels);
  for (const tone of [hertz].flat()) {
    for (let frame = 0; frame < frames; frame++) {
      const value = amplitude * Math.sin((2 * Math.PI * ((tone * frame) % rate)) / rate + phase);
      for (let channel = 0; channel < channels; channel++) signal[frame * channels + channel] += value;
    }
  }
  return signal;
}

/** One channel of interleaved samples, with full scale at 1. DSD becomes one value, +1 or -1, for each bit. */
export function channelOf(samples, channels, channel = 0) {
  const isDsd = samples instanceof Uint8Array;
  const signal = new Float64Array((samples.length / channels) * (isDsd ? 8 : 1));
  const scale = samples instanceof Int32Array ? 2 ** -31 : 1;
  for (let i = 0; i < signal.length; i++) {
    if (isDsd) signal[i] = (samples[(i >> 3) * channels + channel] << (i & 7)) & 128 ? 1 : -1;
    else signal[i] = samples[i * channels + channel] * scale;
  }
  return signal;
}

export function peakOf(signal) {
  return signal.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

/** sin^16: a tone fills 9 bins on each side, and beyond 20 bins it is more than 220 dB down. */
const WINDOW_POWER = 16;
const LOBE_BINS = 20;
const windowAt = (i, size) => Math.sin((Math.PI * (i + 0.5)) / size) ** WINDOW_POWER;

/** The amplitude of one tone and its phase as a sine at sample 0. It may lie anywhere between bins. */
export function toneOf(signal, rate, hertz) {
  let [inPhase, quadrature, weight] = [0, 0, 0];
  for (let i = 0; i < signal.length; i++) {
    const window = windowAt(i, signal.length);
    const angle = (2 * Math.PI * ((hertz * i) % rate)) / rate;
    inPhase += window * signal[i] * Math.sin(angle);
    quadrature += window * signal[i] * Math.cos(angle);
    weight += window;
  }
  return { amplitude: (2 * Math.hypot(inPhase, quadrature)) / weight, phase: Math.atan2(quadrature, inPhase) };
}

/**
 * The spectrum of the middle `size` samples, by default the longest power of two.
 * `except` lists tones whose bins are left out.
 */
export function spectrumOf(signal, rate, size = 2 ** Math.floor(Math.log2(signal.length))) {
  const start = (signal.length - size) >> 1;
  const windowed = new Float64Array(size);
  let [sum, squares] = [0, 0];
  for (let i = 0; i < size; i++) {
    const window = windowAt(i, size);
    windowed[i] = window * signal[start + i];
    sum += window;
    squares += window * window;
  }
  const bins = new Float64Array(2 * size);
  new FFT(size).realTransform(bins, windowed);
  const amplitudes = new Float64Array(size / 2).map(
    (_, bin) => (2 * Math.hypot(bins[2 * bin], bins[2 * bin + 1])) / sum,
  );
  const binHz = rate / size;
  const within = (fromHz, toHz, except) =>
    amplitudes.filter(
      (_, bin) =>
        bin * binHz >= fromHz &&
        bin * binHz <= toHz &&
        except.every((tone) => Math.abs(bin - tone / binHz) > LOBE_BINS),
    );
  return {
    /** The strongest line in a band. */
    spurDb: (fromHz, toHz, except = []) => toDb(peakOf(within(fromHz, toHz, except))),
    /** All the power in a band. */
    powerDb(fromHz, toHz, except = []) {
      const power = within(fromHz, toHz, except).reduce((total, amplitude) => total + amplitude ** 2, 0);
      return toDb(Math.sqrt((power * sum * sum) / (size * squares)));
    },
    /** `[hertz, dB]` for each bin, to plot. */
    points: () => Array.from(amplitudes, (amplitude, bin) => [bin * binHz, toDb(amplitude)]),
  };
}

/** How far a tone stands above everything else from 20 Hz to `topHz`. */
export function sinadDb(signal, rate, hertz, topHz = 20000) {
  return toDb(toneOf(signal, rate, hertz).amplitude) - spectrumOf(signal, rate).powerDb(20, topHz, [hertz]);
}
