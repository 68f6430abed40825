import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createResampler } from '../../core/dsp/resampler.ts';
import { seededRandom } from '../support/random.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, peakOf, sine, spectrumOf, toDb } from '../support/spectrum.ts';
import { runStage } from '../support/stages.ts';

const RATIOS = [
  [96000, 44100],
  [44100, 48000],
  [44100, 47999],
  [47999, 44100],
  [88200, 44100],
  [44100, 352800],
  [8000, 768000],
  [768000, 8000],
  [44101, 11025],
  [1536000, 1411200],
];

const middleOf = (signal) => signal.subarray(signal.length / 4, (3 * signal.length) / 4);

test('tones up to the edge of the band come out with their level and timing, and nothing else', () => {
  for (const [from, to] of RATIOS) {
    const lower = Math.min(from, to);
    for (const share of [0.001, 0.21, 0.4535]) {
      const frames = Math.ceil((600 * from) / lower);
      const output = runStage(createResampler(1, from, to), sine(frames, from, share * lower, { amplitude: 1 }));
      const wanted = sine(output.length, to, share * lower, { amplitude: 1 });
      const error = toDb(peakOf(middleOf(output.map((value, i) => value - wanted[i]))));
      assert.ok(error < -160, `${from} to ${to} at ${share}: ${error} dB`);
    }
  }
});

test('nothing above the new Nyquist frequency folds back', () => {
  for (const [from, to] of RATIOS.filter(([source, target]) => source > target)) {
    for (const share of [0.001, 0.01, 0.5, 0.99]) {
      const hertz = to / 2 + (share * (from - to)) / 2;
      const input = sine(Math.ceil((600 * from) / to), from, hertz, { amplitude: 1 });
      const level = toDb(peakOf(middleOf(runStage(createResampler(1, from, to), input))));
      assert.ok(level < -170, `${from} to ${to} at ${hertz} Hz: ${level} dB`);
    }
  }
});

test('96 to 44.1 kHz puts no sidebands at 300 Hz steps around a tone, nor around DC', () => {
  const input = sine(80_000, 96000, 1000).map((value) => value + 0.5);
  const spectrum = spectrumOf(runStage(createResampler(1, 96000, 44100), input), 44100);
  assert.ok(spectrum.spurDb(0, 22050, [0, 1000]) < -180);
});

test('the output is exact in length, and the same however it is cut or wherever it starts', async () => {
  const cases = fc.record({
    rates: fc.constantFrom(...RATIOS.slice(0, 6), [192000, 22050], [48000, 48000]),
    channels: fc.integer({ min: 1, max: 8 }),
    frames: fc.oneof(fc.nat(5), fc.nat(15_000)),
    cuts: fc.array(fc.nat(3000), { maxLength: 5 }),
    startShare: fc.double({ min: 0, max: 1, noNaN: true }),
  });
  const check = ({ rates: [from, to], channels, frames, cuts, startShare }) => {
    const input = new Float64Array(frames * channels).map(seededRandom(frames));
    const stage = createResampler(channels, from, to);
    const whole = runStage(stage, input, channels);
    assert.equal(whole.length, Math.round((frames * to) / from) * channels);
    assertSameBytes(runStage(createResampler(channels, from, to), input, channels, [...cuts, 101]), whole);
    const last = channels - 1;
    assertSameBytes(
      runStage(createResampler(1, from, to), channelOf(input, channels, last)),
      channelOf(whole, channels, last),
    );
    const start = Math.floor((startShare * whole.length) / channels);
    const rest = input.subarray(stage.startAt(start) * channels);
    assertSameBytes(runStage(stage, rest, channels), whole.subarray(start * channels));
  };
  await fc.assert(fc.property(cases, check), { seed: 1, numRuns: 50 });
});
