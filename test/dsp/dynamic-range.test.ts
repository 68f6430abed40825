import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createDynamicRangeMeter } from '../../core/dsp/dynamic-range.ts';
import { createSpectrumMeter, logSpectrogramColumn, SPECTROGRAM_ROWS } from '../../core/dsp/spectrogram.ts';
import { runOnebit } from '../support/cli.ts';
import { wavFile } from '../support/pcm-files.ts';
import { needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { seededRandom } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';

const RATE = 8000;
const signal = (seconds, sampleAt) => Float64Array.from({ length: seconds * RATE }, (_, at) => sampleAt(at / RATE));
const sine = (time) => Math.sin(2 * Math.PI * 500 * time);

function rangeOf(samples, step = samples.length) {
  const meter = createDynamicRangeMeter(RATE, 1);
  for (let at = 0; at < samples.length; at += step) meter.add(samples.subarray(at, at + step));
  return meter.finish()?.toFixed(1);
}

test('the dynamic range is that of the second highest peak over the loudest fifth', () => {
  const withClicks = (...times) =>
    signal(30, (time) => (times.includes(time) ? 1 : 0.1 * sine(time) * (time < 7 ? 1 : 0.1)));
  assert.equal(rangeOf(withClicks(10)), '0.0');
  assert.equal(rangeOf(withClicks(10, 20), 777), '20.0');
  // A short track, whose second peak lies in its fade.
  assert.equal(rangeOf(signal(5, (time) => (time === 1 ? 1 : 0.5 * sine(time) * (time < 3 ? 1 : 0.01)))), '6.0');
  assert.equal(rangeOf(signal(4, () => 0)), undefined);
});

test("`analyse` gives the dynamic range that ffmpeg's meter does", needsReferenceTools, async () => {
  const random = seededRandom(1);
  const samples = Int32Array.from(
    { length: 2 * 30 * RATE },
    (_, at) => (random() - 0.5) ** 5 * 2 ** 35 * (1 + Math.sin(at / 40_000) / 2),
  );
  const path = join(scratchFolder(), 'a.wav');
  writeFileSync(path, wavFile(samples, { rate: RATE }));
  const report = String(runTool('sh', '-c', 'ffmpeg -nostdin -i "$0" -af drmeter -f null - 2>&1', path));
  const { dynamicRange, peakDb, tracks } = JSON.parse((await runOnebit(['analyse', path, '--json'])).stdout);
  assert.deepEqual(
    [dynamicRange, peakDb.toFixed(1), tracks.length],
    [Math.round(/Overall DR: ([\d.]+)/.exec(report)[1]), '-2.5', 1],
  );
});

test('in the logarithmic spectrogram each octave takes as many rows', () => {
  const meter = createSpectrumMeter(RATE, 1);
  const rows = [250, 500, 1000, 2000].map((hz) => {
    const column = logSpectrogramColumn(meter.measure(signal(1, (time) => Math.sin(2 * Math.PI * hz * time))), 4000);
    return column.indexOf(Math.max(...column)) - (SPECTROGRAM_ROWS * Math.log(hz / 40)) / Math.log(100);
  });
  for (const error of rows) assert.ok(Math.abs(error) <= 1.5, String(rows));
});
