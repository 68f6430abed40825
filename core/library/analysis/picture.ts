import { describeRate, joinSamples, type Samples } from '../../audio.ts';
import { likelyOriginRate } from '../../dsp/spectrogram-origin.ts';
import {
  createSpectrumMeter,
  SPECTROGRAM_FLOOR_DB,
  logSpectrogramColumn,
  SPECTROGRAM_LOG_MIN_HZ,
  SPECTROGRAM_ROWS,
  spectrogramColumn,
} from '../../dsp/spectrogram.ts';
import { MAX_SPECTRUM_HZ, type Proxy } from './proxy.ts';
import type { Analysis } from './types.ts';

const COLUMNS = 640;
const MAX_WINDOWS = 4;

export interface PictureMaker {
  /** Takes the track's own samples, which it may keep. */
  add(samples: Samples): void;
  finish(): Pick<Analysis, 'spectrogram' | 'originHint'>;
}

function hintText(rate: number): string {
  return (
    `The spectrum falls steeply near ${Math.round(rate / 2000)} kHz, so this may have been made from ` +
    `${describeRate(rate)} PCM. A steep filter in mastering would look the same.`
  );
}

/** Draws each column from one short excerpt, so the cost does not grow with the track. `frames` may be an estimate. */
export function createPictureMaker(proxy: Proxy, channels: number, frames: number): PictureMaker {
  const meter = createSpectrumMeter(proxy.wideRate, channels);
  const maxHz = Math.min(MAX_SPECTRUM_HZ, proxy.wideRate / 2);
  const fairShare = Number.isFinite(frames) ? Math.floor(frames / COLUMNS) : 0;
  let windows = MAX_WINDOWS;
  while (windows > 1 && proxy.excerptFrames(windows * meter.size) > fairShare) windows--;
  const excerptLength = proxy.excerptFrames(windows * meter.size) * channels;
  let columnLength = Math.max(excerptLength, fairShare * channels);

  const total = meter.measure(new Float64Array(0));
  let columns: { linear: Uint8Array; log: Uint8Array }[] = [];
  let parts: Samples[] = [];
  /** How many samples have gone by. */
  let position = 0;

  function addColumn(): void {
    const spectrum = meter.measure(proxy.widen(joinSamples(parts)));
    spectrum.power.forEach((power, bin) => (total.power[bin] += power));
    parts = [];
    const column = { linear: spectrogramColumn(spectrum, maxHz), log: logSpectrogramColumn(spectrum, maxHz) };
    if (columns.push(column) < 2 * COLUMNS) return;
    // The track is far longer than was estimated.
    columns = columns.filter((_, i) => i % 2 === 0);
    columnLength *= 2;
  }

  return {
    add(samples) {
      for (;;) {
        const start = columns.length * columnLength - position;
        if (start >= samples.length) break;
        parts.push(samples.subarray(Math.max(0, start), start + excerptLength));
        if (start + excerptLength > samples.length) break;
        addColumn();
      }
      position += samples.length;
    },
    finish() {
      if (columns.length === 0)
        columns.push({ linear: new Uint8Array(SPECTROGRAM_ROWS), log: new Uint8Array(SPECTROGRAM_ROWS) });
      const rate = likelyOriginRate({ ...total, power: total.power.map((power) => power / columns.length) });
      return {
        spectrogram: {
          columns: columns.length,
          rows: SPECTROGRAM_ROWS,
          maxHz,
          floorDb: SPECTROGRAM_FLOOR_DB,
          cells: Buffer.concat(columns.map(({ linear }) => linear)).toString('base64'),
          logCells: Buffer.concat(columns.map(({ log }) => log)).toString('base64'),
          logMinHz: SPECTROGRAM_LOG_MIN_HZ,
        },
        ...(rate && { originHint: { rate, text: hintText(rate) } }),
      };
    },
  };
}
