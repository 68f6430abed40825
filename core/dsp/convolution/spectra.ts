/** Whole-filter transforms, for design and measurement. A spectrum holds the real and imaginary part of each bin in turn. */
import FFT from 'fft.js';

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(4, least)));
}

/** Transforms of one size. Only the bins up to half of it are given or read. */
export class Transform {
  readonly size: number;
  readonly #fft: FFT;

  constructor(size: number) {
    this.size = size;
    this.#fft = new FFT(size);
  }

  spectrumOf(taps: Float64Array): Float64Array {
    const padded = new Float64Array(this.size);
    padded.set(taps);
    const spectrum = new Float64Array(2 * this.size);
    this.#fft.realTransform(spectrum, padded);
    return spectrum;
  }

  gainsOf(taps: Float64Array): Float64Array {
    const spectrum = this.spectrumOf(taps);
    const gains = new Float64Array(this.size / 2 + 1);
    for (let bin = 0; bin < gains.length; bin++)
      gains[bin] = Math.sqrt(spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
    return gains;
  }

  /** The taps whose bin at each share of the rate, from 0 to 0.5, has this gain and phase. */
  tapsWith(binAt: (share: number, bin: number) => [gain: number, phase: number]): Float64Array {
    const spectrum = new Float64Array(2 * this.size);
    for (let bin = 0; bin <= this.size / 2; bin++) {
      const [gain, phase] = binAt(bin / this.size, bin);
      spectrum[2 * bin] = gain * Math.cos(phase);
      spectrum[2 * bin + 1] = gain * Math.sin(phase);
    }
    return this.tapsOf(spectrum);
  }

  tapsOf(spectrum: Float64Array): Float64Array {
    const points = new Float64Array(2 * this.size);
    this.#fft.completeSpectrum(spectrum);
    this.#fft.inverseTransform(points, spectrum);
    return new Float64Array(this.size).map((_, at) => points[2 * at]);
  }

  /** The filter with these gains, none of them zero, that has its energy as early as it can be. It is found by the cepstrum. */
  minimumPhase(gainAt: (share: number, bin: number) => number): Float64Array {
    const half = this.size / 2;
    const cepstrum = this.tapsWith((share, bin) => [Math.log(gainAt(share, bin)), 0]);
    const logarithm = this.spectrumOf(
      cepstrum.subarray(0, half + 1).map((value, at) => (at % half ? 2 * value : value)),
    );
    return this.tapsWith((_, bin) => [Math.exp(logarithm[2 * bin]), logarithm[2 * bin + 1]]);
  }
}

/** One filter after another, as one. */
export function convolveTaps(first: Float64Array, second: Float64Array): Float64Array {
  if (first.length === 1) return second.map((tap) => tap * first[0]);
  if (second.length === 1) return convolveTaps(second, first);
  const length = first.length + second.length - 1;
  const transform = new Transform(powerOfTwoFrom(length));
  const [product, other] = [transform.spectrumOf(first), transform.spectrumOf(second)];
  for (let at = 0; at <= transform.size; at += 2) {
    const re = product[at];
    product[at] = re * other[at] - product[at + 1] * other[at + 1];
    product[at + 1] = re * other[at + 1] + product[at + 1] * other[at];
  }
  return transform.tapsOf(product).slice(0, length);
}
