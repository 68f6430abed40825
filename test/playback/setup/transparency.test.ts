import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { diagnose, testPattern } from '../../../core/playback/setup/transparency.ts';
import { seededRandom } from '../../support/random.ts';

const sent = testPattern(48000);
const random = seededRandom(5);
const rounded = (value, step = 256) => Math.round(value / step) * step;
const dithered = (value, step = 256) => rounded(value + (random() - random()) * step, step);

function throughFfmpeg(samples, filter) {
  const raw = ['-f', 's32le', '-ar', '48000', '-ac', '2'];
  const output = execFileSync('ffmpeg', ['-v', 'error', ...raw, '-i', '-', '-af', filter, '-f', 's32le', '-'], {
    input: Buffer.from(samples.buffer),
    maxBuffer: 1e8,
  });
  return new Int32Array(Uint8Array.from(output).buffer);
}

for (const [name, inject, expected] of [
  ['nothing', (samples) => samples, []],
  ['a volume of 99%', (samples) => samples.map((sample) => rounded(sample * 0.99)), ['gain']],
  ['a gain of -0.001 dB', (samples) => samples.map((sample) => rounded(sample * 0.999885)), ['gain']],
  ['a dithered gain', (samples) => samples.map((sample) => dithered(sample * 0.7071)), ['gain', 'dither']],
  ['dither', (samples) => samples.map((sample) => dithered(sample)), ['dither']],
  ['a cut to 16 bits', (samples) => samples.map((sample) => sample & ~0xffff), ['truncation']],
  ['dither to 16 bits', (samples) => samples.map((sample) => dithered(sample, 65536)), ['truncation', 'dither']],
  ['swapped channels', (samples) => samples.map((_, index) => samples[index ^ 1]), ['swapped-channels']],
  ['resampling', (samples) => throughFfmpeg(samples, 'aresample=44100'), ['resampling']],
  ['resampling there and back', (samples) => throughFfmpeg(samples, 'aresample=96000,aresample=48000'), ['resampling']],
  ['lost frames', (samples) => samples.slice().copyWithin(60000, 60002), ['dropout']],
  ['silence', (samples) => samples.map(() => 0), ['no-signal']],
]) {
  test(`the bit-perfect test names ${name}`, () => {
    const padded = new Int32Array(sent.length + 20000);
    padded.set(sent, 7778);
    const { passed, faults } = diagnose(sent, inject(padded));
    assert.deepEqual([passed, faults.map(({ kind }) => kind)], [expected.length === 0, expected]);
  });
}

test('one wrong bit fails it', () => {
  const heard = sent.slice();
  heard[54321] ^= 256;
  assert.equal(diagnose(sent, heard).passed, false);
});
