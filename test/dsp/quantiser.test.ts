import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createPcmToFloat, createQuantiser } from '../../core/dsp/quantiser.ts';
import { seededRandom } from '../support/random.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, sine, spectrumOf, toDb, toneOf } from '../support/spectrum.ts';
import { runStage } from '../support/stages.ts';

const STEP = 2 ** -15;
const quantiser = (dither, { bits = 16, channels = 1, rate = 44100 } = {}) =>
  createQuantiser({ kind: 'pcm', rate, channels, bits }, dither);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test('with no dither it rounds to the nearest step, limits, and counts what lay beyond full scale', () => {
  const random = seededRandom(1);
  const input = new Float64Array(1001).map(() => 1.1 * Math.sin(7 * random()));
  for (const bits of [8, 16, 20, 24, 32]) {
    const steps = 2 ** (bits - 1);
    const reference = (value) => Math.max(-steps, Math.min(steps - 1, Math.round(value * steps))) << (32 - bits);
    const stage = quantiser('none', { bits });
    assertSameBytes(runStage(stage, input, 1, [7, 100]), Int32Array.from(input, reference));
    assert.equal(stage.clipped, input.filter((value) => Math.abs(value) > 1).length);
  }
});

test('PCM survives the trip through floating point', () => {
  const pcm = Int32Array.of(0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 123456789);
  assertSameBytes(quantiser('none', { bits: 32 }).process(createPcmToFloat().process(pcm)), pcm);
});

test('TPDF dither leaves an error whose mean and power do not depend on the signal, nor on the other channel', () => {
  for (const fraction of [0.01, 0.25, 0.5, 100.8]) {
    const output = quantiser('tpdf', { channels: 2 }).process(new Float64Array(200_000).fill(fraction * STEP));
    const [left, right] = [0, 1].map((channel) =>
      channelOf(output, 2, channel).map((value) => value / STEP - fraction),
    );
    assert.ok(Math.abs(mean(left)) < 0.006);
    assert.ok(Math.abs(mean(left.map((error) => error ** 2)) - 0.25) < 0.006);
    assert.ok(Math.abs(mean(left.map((error, i) => error * right[i]))) < 0.004);
  }
});

test('a tone smaller than one step keeps its level and gains no harmonics', () => {
  for (const dither of ['tpdf', 'shaped']) {
    const output = channelOf(quantiser(dither).process(sine(2 ** 17, 44100, 997, { amplitude: 0.6 * STEP })), 1);
    assert.ok(Math.abs(toDb(toneOf(output, 44100, 997).amplitude / (0.6 * STEP))) < 0.2);
    assert.ok(spectrumOf(output, 44100).spurDb(0, 10_000, [997]) < -123);
  }
});

test('shaped dither moves the noise away from where the ear is keenest, at any rate', () => {
  for (const rate of [44100, 48000, 96000]) {
    const [flat, shaped] = ['tpdf', 'shaped'].map((dither) =>
      spectrumOf(channelOf(quantiser(dither, { rate }).process(sine(2 ** 16, rate, 100)), 1), rate),
    );
    const change = (from, to) => shaped.powerDb(from, to) - flat.powerDb(from, to);
    assert.ok(
      change(2000, 5000) < -10 && change(300, 10_000) < -4,
      `${rate}: ${change(2000, 5000)}, ${change(300, 10_000)}`,
    );
    assert.ok(change(300, rate / 2) < 10, `${rate}: ${change(300, rate / 2)}`);
  }
});

test('digital silence stays silent, and faulty input does not linger', () => {
  for (const dither of ['none', 'tpdf', 'shaped']) {
    const input = new Float64Array(3000);
    input.set([...sine(500, 44100, 1000, { amplitude: 3 }), NaN, Infinity, -Infinity, 1e300], 1000);
    const output = quantiser(dither).process(input.fill(1e-15, 2500));
    assert.ok(
      [...output.subarray(0, 1000), ...output.subarray(1600)].every((sample) => sample === 0),
      dither,
    );
    assert.ok(output[1501] > 0.99 * 2 ** 31 && output[1502] < -0.99 * 2 ** 31, dither);
  }
});

test('dither depends on position alone', () => {
  const input = sine(5000, 44100, 1000, { channels: 3 });
  for (const dither of ['tpdf', 'shaped'])
    assertSameBytes(
      runStage(quantiser(dither, { channels: 3 }), input, 3, [1, 0, 6, 333]),
      quantiser(dither, { channels: 3 }).process(input),
    );
  const later = quantiser('tpdf', { channels: 3 });
  later.startAt(1001);
  assertSameBytes(
    later.process(input.subarray(3003)),
    quantiser('tpdf', { channels: 3 }).process(input).subarray(3003),
  );
});
