import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createModulator } from '../../../core/dsp/modulator.ts';
import { openSource } from '../../../core/formats/open.ts';
import { analyseSource } from '../../../core/library/analysis/analyse-source.ts';
import { corpus, needsCorpus } from '../../support/corpus.ts';

/** What ffmpeg makes of a filter graph, as stereo doubles. */
function synthesise(graph, seconds = 1.5) {
  const args = ['-v', 'error', '-f', 'lavfi', '-i', graph, '-t', `${seconds}`, '-ac', '2', '-f', 'f64le', '-'];
  return new Float64Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 28 })).buffer);
}

function sourceOf(format, samples, { block = Infinity, frames = samples.length / format.channels } = {}) {
  let at = 0;
  const read = async (most) => samples.slice(at, (at += Math.min(most, block) * format.channels));
  return { format, frames, read };
}

const float = (rate, channels = 2) => ({ kind: 'float', rate, channels });
const analysePcm = (rate, samples, options) => analyseSource(sourceOf(float(rate), samples, options));

function analyseAsDsd(rate, samples, dsdRate = 2822400) {
  const dsd = createModulator(float(rate), dsdRate).process(samples);
  return analyseSource(sourceOf({ kind: 'dsd', rate: dsdRate, channels: 2 }, dsd));
}

function tone(rate, hz, seconds, level = (_time) => 0.5) {
  return Float64Array.from({ length: 2 * Math.round(rate * seconds) }, (_, i) => {
    const time = (i >> 1) / rate;
    return level(time) * Math.sin(2 * Math.PI * hz * time);
  });
}

function columnOf({ cells, rows, floorDb, maxHz }, index) {
  const bytes = Buffer.from(cells, 'base64').subarray(index * rows, (index + 1) * rows);
  const db = Array.from(bytes, (byte) => floorDb * (1 - byte / 255));
  return { db, rowOf: (hz) => Math.floor((hz / maxHz) * rows) };
}

function assertNear(actual, expected, tolerance, what = '') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} ${actual} is not within ${tolerance} of ${expected}`);
}

test('the waveform and the peak follow the level', async () => {
  const { waveform, peak } = await analysePcm(
    48000,
    tone(48000, 1000, 8, (time) => (time < 2 ? 0 : time < 6 ? 0.25 : 0.75)),
  );
  assert.equal(waveform.length, 1000);
  assert.deepEqual([waveform[245], waveform[255], waveform[745], waveform[755]], [0, 0.25, 0.25, 0.75]);
  assertNear(peak, 0.75, 1e-9);
});

test('DSD is measured in the audio band, against full modulation', async () => {
  const { peak, loudnessLufs } = await analyseAsDsd(
    44100,
    tone(44100, 997, 1.5, (time) => 0.8 * Math.min(1, time * 200)),
  );
  assertNear(peak, 0.4, 0.002);
  assertNear(loudnessLufs, 20 * Math.log10(0.4), 0.05);
});

test('the spectrogram of DSD reaches 100 kHz, with tones in their rows and the noise rising above them', async () => {
  const { spectrogram } = await analyseAsDsd(44100, tone(44100, 10_150, 1));
  assert.equal(spectrogram.maxHz, 100_000);
  assert.equal(Buffer.from(spectrogram.cells, 'base64').length, spectrogram.rows * spectrogram.columns);
  const { db, rowOf } = columnOf(spectrogram, spectrogram.columns >> 1);
  assertNear(db[rowOf(10_150)], -12, 1);
  assert.ok(db[rowOf(5000)] < -130 && db[rowOf(95_000)] > -70, `${db[rowOf(5000)]}, ${db[rowOf(95_000)]}`);
});

test('every DSD rate, in both families, gets a spectrogram', async () => {
  for (const dsdRate of [44100 * 128, 48000 * 64, 48000 * 256, 44100 * 1024]) {
    const { spectrogram } = await analyseAsDsd(44100, tone(44100, 10_150, 0.1), dsdRate);
    const { db, rowOf } = columnOf(spectrogram, 1);
    assertNear(db[rowOf(10_150)], -12, 1, `at ${dsdRate} Hz`);
  }
});

test('columns keep time, even when the length was misjudged', async () => {
  const samples = tone(8000, 1010, 360, (time) => (time < 90 ? 0 : 1));
  for (const frames of [samples.length / 2, 0]) {
    const { spectrogram } = await analysePcm(8000, samples, { frames });
    assert.ok(spectrogram.columns >= 640 && spectrogram.columns < 1280);
    const levelAt = (part) => Math.max(...columnOf(spectrogram, Math.floor(part * spectrogram.columns)).db);
    assert.equal(levelAt(0.245), spectrogram.floorDb);
    assertNear(levelAt(0.255), 0, 1);
  }
});

test('the result does not depend on the size of the reads', async () => {
  const samples = synthesise('anoisesrc=r=96000:seed=1', 0.6);
  const { loudnessLufs: expectedLufs, ...expected } = await analysePcm(96000, samples);
  const property = fc.asyncProperty(fc.integer({ min: 7, max: 9000 }), async (block) => {
    const { loudnessLufs, ...rest } = await analysePcm(96000, samples, { block });
    assert.deepEqual(rest, expected);
    assertNear(loudnessLufs, expectedLufs, 1e-9);
  });
  await fc.assert(property, { seed: 1, numRuns: 8 });
});

test('silence, nothing at all, and numbers that are not finite give sound results', async () => {
  for (const samples of [new Float64Array(96000), new Float64Array(0), new Float64Array(96000).fill(NaN, 9, 99)]) {
    const { loudnessLufs, peak, originHint, spectrogram } = await analysePcm(96000, samples);
    assert.deepEqual([loudnessLufs, peak, originHint], [null, 0, undefined]);
    assert.ok(spectrogram.columns > 0);
  }
});

const noise = (rate, colour = 'pink') => `anoisesrc=r=${rate}:c=${colour}:a=0.3:seed=1`;
const lowPasses = (hz, count) => `,aformat=dbl${`,lowpass=${hz}:r=f64`.repeat(count)}`;
const soxr = (rate) => `,aresample=${rate}:resampler=soxr`;
const ORIGINS = [
  ['44.1 kHz through soxr', `${noise(44100)}${soxr(176400)}`, 176400, 44100],
  ['44.1 kHz through a short filter', `${noise(44100)},aresample=96000`, 96000, 44100],
  ['48 kHz through soxr', `${noise(48000)}${soxr(96000)}`, 96000, 48000],
  ['48 kHz through a short filter', `${noise(48000)},aresample=176400`, 176400, 48000],
  ['dull 48 kHz', `${noise(192000)}${lowPasses(9000, 1)}${soxr(48000)}${soxr(96000)}`, 96000, 48000],
  ['a wide recording', noise(176400), 176400, undefined],
  ['a wide but dull recording', `${noise(176400, 'brown')}${lowPasses(12000, 4)}`, 176400, undefined],
  ['a pure tone', 'sine=1000:r=176400', 176400, undefined],
];

for (const [name, graph, rate, origin] of ORIGINS) {
  test(`the origin hint for ${name}, as PCM and as DSD, is ${origin}`, async () => {
    const samples = synthesise(graph);
    assert.equal((await analysePcm(rate, samples)).originHint?.rate, origin);
    const { originHint } = await analyseAsDsd(rate, samples);
    assert.equal(originHint?.rate, origin);
    if (origin) assert.match(originHint.text, /may have been/);
  });
}

test('a 48 kHz file gets no hint about itself', async () => {
  const samples = synthesise(`${noise(44100)}${soxr(48000)}`);
  assert.equal((await analysePcm(48000, samples)).originHint, undefined);
});

/** ffmpeg would count DSD's ultrasonic noise as loudness, so high rates reach its meter through 48 kHz. */
function ffmpegLoudness({ file, sampleRate }) {
  const graph = `${sampleRate > 48000 ? 'aresample=48000:resampler=soxr,' : ''}ebur128=metadata=1,ametadata=print:lavfi.r128.I`;
  const { stderr } = spawnSync('ffmpeg', ['-i', file, '-vn', '-af', graph, '-f', 'null', '-'], { encoding: 'utf8' });
  return Number([...stderr.matchAll(/r128\.I=(\S+)/g)].at(-1)?.[1]);
}

test("loudness is within 0.1 LU of ffmpeg's on the corpus's music", needsCorpus, async (context) => {
  const differences = [];
  for (const entry of corpus.filter(({ ffmpegDecodedSeconds }) => ffmpegDecodedSeconds >= 2)) {
    const source = await openSource({ path: entry.file });
    const { loudnessLufs } = await analyseSource(source);
    await source.close();
    const expected = ffmpegLoudness(entry);
    assertNear(loudnessLufs ?? -70, expected, 0.1, entry.path);
    differences.push(Math.abs((loudnessLufs ?? -70) - expected));
  }
  assert.ok(differences.length >= 20);
  context.diagnostic(`${differences.length} files, at most ${Math.max(...differences).toFixed(3)} LU apart`);
});
