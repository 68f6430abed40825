import { rateFamily, speakersOf, type Samples } from '../../../audio.ts';
import { createDecimator } from '../../../dsp/decimator.ts';
import { createDownmix } from '../../../dsp/downmix.ts';
import { createPcmToFloat, createQuantiser } from '../../../dsp/quantiser.ts';
import { createResampler } from '../../../dsp/resampler.ts';
import type { Stage } from '../../../dsp/stage.ts';
import type { Received } from '../../../output/wire-receiver.ts';
import type { ListenBlock, Meters } from '../../types.ts';

const FLOOR_DB = -120;

function decibels(level: number): number {
  return Math.max(FLOOR_DB, Math.round(200 * Math.log10(level)) / 10);
}

/** Turns what a receiver decoded into the audio band, for levels and for listening. */
export class Listener {
  readonly format: Received['format'];
  readonly #rate: number;
  readonly #toAudioBand: Stage[];
  readonly #toStereo16: Stage[];
  readonly #peaks: Float64Array;
  readonly #squares: Float64Array;
  #frames = 0;

  constructor(format: Received['format']) {
    const { channels } = format;
    const rate = (this.#rate = rateFamily(format.rate));
    this.format = format;
    this.#toAudioBand = format.kind === 'dsd' ? [createDecimator(format, rate)] : [createPcmToFloat()];
    if (format.kind === 'pcm' && format.rate !== rate)
      this.#toAudioBand.push(createResampler(channels, format.rate, rate));
    this.#toStereo16 = [createQuantiser({ kind: 'pcm', rate, channels: 2, bits: 16 }, 'tpdf')];
    if (channels > 2) this.#toStereo16.unshift(createDownmix(speakersOf({ channels: Math.min(channels, 8) })));
    this.#peaks = new Float64Array(channels);
    this.#squares = new Float64Array(channels);
  }

  /** Measures the samples, and gives them as a block for a browser if one is `wanted`. */
  hear(samples: Received['samples'], wanted: boolean): ListenBlock | undefined {
    const { channels } = this.format;
    const audio = this.#toAudioBand.reduce((block: Samples, stage) => stage.process(block), samples);
    for (let index = 0; index < audio.length; index++) {
      this.#peaks[index % channels] = Math.max(this.#peaks[index % channels], Math.abs(audio[index]));
      this.#squares[index % channels] += audio[index] ** 2;
    }
    this.#frames += audio.length / channels;
    if (!wanted || audio.length === 0) return undefined;
    const words = this.#toStereo16.reduce((block, stage) => stage.process(block), audio);
    return {
      rate: this.#rate,
      pcm: Buffer.from(Int16Array.from(words, (word) => word >> 16).buffer).toString('base64'),
    };
  }

  /** The levels since the last call. */
  takeLevels(): Pick<Meters, 'peakDb' | 'rmsDb'> {
    const levels = {
      peakDb: Array.from(this.#peaks, decibels),
      rmsDb: Array.from(this.#squares, (sum) => decibels(Math.sqrt(sum / Math.max(1, this.#frames)))),
    };
    this.#peaks.fill(0);
    this.#squares.fill(0);
    this.#frames = 0;
    return levels;
  }
}
