import FFT from 'fft.js';

export const SPECTROGRAM_ROWS = 320;
export const SPECTROGRAM_LOG_MIN_HZ = 40;
export const SPECTROGRAM_FLOOR_DB = -150;

/** Power in each bin from 0 Hz to half the rate, where a full-scale sine is 1. */
export interface Spectrum {
  binHz: number;
  power: Float64Array;
}

export interface SpectrumMeter {
  /** The frames in one window. */
  readonly size: number;
  /** The mean over all channels, and over as many whole windows as the samples hold. */
  measure(samples: Float64Array): Spectrum;
}

export function createSpectrumMeter(rate: number, channels: number): SpectrumMeter {
  const size = rate > 48_000 ? 4096 : 2048;
  const fft = new FFT(size);
  // The leakage of a fourth-power sine window falls 30 dB an octave, so loud bass cannot pass for faint treble.
  const window = Float64Array.from({ length: size }, (_, i) => Math.sin((Math.PI * i) / size) ** 4);
  const fullScale = (window.reduce((sum, value) => sum + value) / 2) ** 2;
  const windowed = new Float64Array(size);
  const bins = new Float64Array(2 * size);

  return {
    size,
    measure(samples) {
      const windows = Math.floor(samples.length / channels / size);
      const scale = 1 / (fullScale * windows * channels);
      const power = new Float64Array(size / 2);
      for (let part = 0; part < windows * channels; part++) {
        const first = Math.floor(part / channels) * size * channels + (part % channels);
        for (let i = 0; i < size; i++) windowed[i] = samples[first + i * channels] * window[i];
        fft.realTransform(bins, windowed);
        for (let i = 0; i < power.length; i++) power[i] += (bins[2 * i] ** 2 + bins[2 * i + 1] ** 2) * scale;
      }
      return { binHz: rate / size, power };
    },
  };
}

/** One byte a row, lowest first, from the floor (0) to 0 dB (255). A row shows its strongest bin, so tones read true. */
export function spectrogramColumn({ binHz, power }: Spectrum, maxHz: number): Uint8Array {
  const binsInRow = maxHz / SPECTROGRAM_ROWS / binHz;
  const column = new Uint8ClampedArray(SPECTROGRAM_ROWS);
  for (let row = 0; row < SPECTROGRAM_ROWS; row++) {
    const first = Math.ceil(row * binsInRow);
    const strongest = Math.max(...power.subarray(first, Math.max(first + 1, Math.ceil((row + 1) * binsInRow))));
    column[row] = 255 * (1 - (10 * Math.log10(strongest)) / SPECTROGRAM_FLOOR_DB);
  }
  return new Uint8Array(column.buffer);
}

/** The same with rows evenly spaced in octaves. A row that is narrower than a bin lies between its neighbours. */
export function logSpectrogramColumn({ binHz, power }: Spectrum, maxHz: number): Uint8Array {
  const binAt = (row: number): number =>
    (SPECTROGRAM_LOG_MIN_HZ * (maxHz / SPECTROGRAM_LOG_MIN_HZ) ** (row / SPECTROGRAM_ROWS)) / binHz;
  const levelOf = (value = 0): number => Math.max(0, 255 * (1 - (10 * Math.log10(value)) / SPECTROGRAM_FLOOR_DB));
  const column = new Uint8ClampedArray(SPECTROGRAM_ROWS);
  for (let row = 0; row < SPECTROGRAM_ROWS; row++) {
    const within = power.subarray(Math.ceil(binAt(row)), Math.ceil(binAt(row + 1)));
    const middle = binAt(row + 0.5);
    const [below, share] = [Math.floor(middle), middle % 1];
    column[row] =
      within.length > 0
        ? levelOf(Math.max(...within))
        : levelOf(power[below]) * (1 - share) + levelOf(power[below + 1]) * share;
  }
  return new Uint8Array(column.buffer);
}
