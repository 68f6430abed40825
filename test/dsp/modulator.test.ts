import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createModulator } from '../../core/dsp/modulator.ts';
import { Loop } from '../../core/dsp/one-bit/loop.ts';
import { designLoop } from '../../core/dsp/one-bit/noise-shaper.ts';
import { clickDb } from '../support/click.ts';
import { seededRandom } from '../support/random.ts';
import { channelOf, sinadDb, sine, toDb, toneOf } from '../support/spectrum.ts';
import { runStage } from '../support/stages.ts';

const DSD64 = 2822400;
const modulatorOf = (rate, channels = 1, dsdRate = DSD64, options = {}) =>
  createModulator({ kind: 'float', rate, channels }, dsdRate, options);
const meanOf = (signal) => signal.reduce((sum, value) => sum + value, 0) / signal.length;

test('the kernel makes the bits that the loop, written out plainly, decides on', () => {
  const { resonators, ladder } = designLoop();
  const signal = sine(200, 352800, 3000, { amplitude: 0.45, channels: 3 }).map((value, at) => value / (1 + (at % 3)));
  const dsd = new Loop(3).modulate(signal);
  for (let channel = 0; channel < 3; channel++) {
    const levels = [0, ...channelOf(signal, 3, channel)];
    const states = new Float64Array(9);
    channelOf(dsd, 3, channel).forEach((bit, at) => {
      const input = levels[at >> 3] + ((at & 7) / 8) * (levels[(at >> 3) + 1] - levels[at >> 3]);
      const decision = ladder[0].reduce((sum, weight, state) => sum + weight * states[state], input);
      assert.ok(decision * bit > -1e-4, `bit ${at} of channel ${channel}`);
      for (let state = 8; state > 0; state--) {
        states[state] += states[state - 1] - (resonators[(state - 3) / 2] ?? 0) * (states[state + 1] ?? 0);
      }
      states[0] += input - bit;
    });
  }
});

test('full scale becomes 50% modulation, in time and above 140 dB SINAD, from any rate to any', () => {
  for (const [rate, dsdRate] of [
    [44100, DSD64],
    [96000, DSD64],
    [705600, DSD64],
    [44100, 128 * 48000],
    [192000, 16 * DSD64],
    [48000, 512 * 48000],
  ]) {
    const input = sine(rate / 20, rate, 2000, { amplitude: 1 });
    const bits = channelOf(runStage(modulatorOf(rate, 1, dsdRate), input), 1);
    assert.equal(bits.length, dsdRate / 20);
    const { amplitude, phase } = toneOf(bits, dsdRate, 2000);
    assert.ok(
      Math.abs(amplitude - 0.5) < 1e-6 && Math.abs(phase) < 1e-6,
      `${rate} to ${dsdRate}: ${amplitude}, ${phase}`,
    );
    assert.ok(sinadDb(bits, dsdRate, 2000) > 140, `${rate} to ${dsdRate}`);
  }
});

test('it is flat to 20 kHz', () => {
  const bits = channelOf(runStage(modulatorOf(44100), sine(4410, 44100, [500, 10000, 20000], { amplitude: 0.3 })), 1);
  for (const hertz of [500, 10000, 20000])
    assert.ok(Math.abs(toDb(toneOf(bits, DSD64, hertz).amplitude / 0.15)) < 1e-4);
});

test("an SACD's highest peaks, at 71%, pass cleanly and are not limited", () => {
  const modulator = modulatorOf(352800, 1, DSD64, { gain: 0.71 });
  const bits = channelOf(runStage(modulator, sine(70560, 352800, 1000, { amplitude: 1 })), 1);
  assert.ok(sinadDb(bits, DSD64, 1000) > 120);
  assert.equal(modulator.overloads, 0);
});

test('silence has no idle tones', () => {
  for (const offset of [0, 1e-7, 1e-3]) {
    const dsd = runStage(modulatorOf(44100), new Float64Array(4410).fill(offset));
    assert.ok(clickDb(dsd, { rate: DSD64, channels: 1 }) < -135, `${offset}`);
  }
});

const square = (at) => (Math.floor(at / 22) % 2 === 0 ? 1 : -1);

test('full-scale squares and DC keep their level, with no overload', () => {
  const modulator = modulatorOf(44100, 2);
  const input = new Float64Array(2 * 44100).map((_, at) => (at % 2 === 0 ? square(at / 2) : -1));
  const dsd = runStage(modulator, input, 2);
  const fundamental = toneOf(channelOf(input, 2), 44100, 44100 / 44).amplitude;
  assert.ok(Math.abs(toneOf(channelOf(dsd, 2), DSD64, 44100 / 44).amplitude - fundamental / 2) < 1e-5);
  assert.ok(Math.abs(meanOf(channelOf(dsd, 2, 1)) + 0.5) < 1e-4);
  assert.equal(modulator.overloads, 0);
});

test('any overload is limited and counted, and the music after it is clean', () => {
  const random = seededRandom(3);
  const abuses = {
    'a loud square': (at) => 4 * square(at),
    'loud DC': () => 2,
    'loud noise': () => 100 * (random() - 0.5),
    'not numbers': (at) => [NaN, Infinity, -Infinity, 1e300][at % 4],
  };
  for (const [name, abuse] of Object.entries(abuses)) {
    const modulator = modulatorOf(44100);
    const input = sine(11025, 44100, 1000, { amplitude: 1 }).map((value, at) => (at < 4410 ? abuse(at) : value));
    const bits = channelOf(runStage(modulator, input), 1);
    assert.ok(modulator.overloads > 1000, name);
    assert.ok(Math.abs(meanOf(bits.subarray(0, DSD64 / 10))) < 0.861, name);
    assert.ok(sinadDb(bits.subarray(-(2 ** 18) - 30000, -30000), DSD64, 1000) > 140, name);
  }
});

test('the loop follows the worst that the limiter lets through without a restart', () => {
  const random = seededRandom(5);
  for (const level of [0.52, 0.6, 0.7, 0.8, 100]) {
    const shapes = [() => 1, (at) => square(at / 8), (at) => Math.sin(0.356 * at), () => 2 * random() - 1];
    const loop = new Loop(shapes.length);
    let limited = 0;
    const signal = new Float64Array(4 * 50000).map((_, at) => level * shapes[at % 4](at >> 2));
    loop.modulate(signal, () => (limited = loop.overloads));
    assert.equal(loop.overloads, limited, `at ${level}`);
  }
});

test('a loop that is thrown restarts, and only on its own channel', () => {
  const [thrown, calm] = [new Loop(2), new Loop(2)];
  thrown.restart(0, { sums: [1e4, -1e6, 1e8], lastInput: 0 });
  const signal = sine(40000, 352800, 1000, { channels: 2 });
  const dsd = thrown.modulate(signal);
  assert.equal(thrown.overloads, 1);
  assert.ok(sinadDb(channelOf(dsd, 2), DSD64, 1000) > 140);
  assert.deepEqual(channelOf(dsd, 2, 1), channelOf(calm.modulate(signal), 2, 1));
});

test('the bits depend neither on the blocks nor on the other channels', async () => {
  const blocks = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.nat(900), blocks, (channels, frames, sizes) => {
      const random = seededRandom(frames);
      const input = new Float64Array(frames * channels).map(() => 3 * (random() - 0.5));
      const whole = runStage(modulatorOf(352800, channels), input, channels);
      assert.equal(whole.length, input.length);
      assert.deepEqual(runStage(modulatorOf(352800, channels), input, channels, sizes), whole);
      const alone = runStage(modulatorOf(352800), channelOf(input, channels, channels - 1));
      assert.deepEqual(channelOf(alone, 1), channelOf(whole, channels, channels - 1));
    }),
    {
      seed: 1,
      numRuns: 30,
      examples: [
        [2, 0, [1]],
        [1, 2, [1]],
      ],
    },
  );
});
