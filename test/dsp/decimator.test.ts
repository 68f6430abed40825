import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createDecimator, decimatorBand } from '../../core/dsp/decimator.ts';
import { createModulator } from '../../core/dsp/modulator.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { squareAmplitude, squareDsd, squareLines } from '../support/exact-dsd.ts';
import { randomBytes } from '../support/random.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, peakOf, sine, toDb, toneOf } from '../support/spectrum.ts';
import { runStage } from '../support/stages.ts';

const DSD64 = 2822400;
const DSD_RATES = [1, 2, 4, 8, 16].flatMap((multiple) => [multiple * DSD64, multiple * 3072000]);
const PCM_RATES = [1, 2, 4, 8, 16].flatMap((multiple) => [multiple * 44100, multiple * 48000]);

function decimate(dsd, rate, toRate, { channels = 1, ...rest } = {}) {
  return runStage(createDecimator({ kind: 'dsd', rate, channels }, toRate, rest), dsd, channels, rest.cuts);
}

const middleOf = (signal) => signal.subarray(signal.length / 3, (2 * signal.length) / 3);

/** How far the output of a square wave is from the sum of its lines in the pass band. None may lie in the transition. */
function squareErrorDb(rate, toRate, periodBits, cornerHz) {
  const band = decimatorBand(rate, toRate, cornerHz);
  const lines = squareLines(rate, periodBits, band.stopHz);
  assert.ok(lines.every(({ hertz }) => hertz <= band.passHz));
  const error = decimate(squareDsd(rate / 800, periodBits), rate, toRate, { cornerHz });
  for (const { hertz, amplitude, phase } of lines)
    sine(error.length, toRate, hertz, { amplitude, phase }).forEach((value, i) => (error[i] -= value));
  return toDb(peakOf(middleOf(error)));
}

test('every DSD rate reaches every PCM rate with the level and timing that theory gives, within -160 dB', () => {
  for (const rate of DSD_RATES) {
    for (const toRate of PCM_RATES) {
      const period = 2 * Math.ceil(rate / decimatorBand(rate, toRate).passHz / 2 / 0.9);
      const error = squareErrorDb(rate, toRate, period);
      assert.ok(error < -160, `${rate} to ${toRate}: ${error} dB`);
    }
  }
});

test('at 44.1 kHz the response is flat to 20 kHz, and all that could fold is 160 dB down', () => {
  for (const period of [142, 160, 282, 2822]) {
    const { amplitude } = toneOf(decimate(squareDsd(35280, period), DSD64, 44100), 44100, DSD64 / period);
    assert.ok(Math.abs(toDb(amplitude / squareAmplitude(period))) < 1e-5, `period ${period}`);
  }
  for (let period = 2; period <= 126; period += 2)
    assert.ok(squareErrorDb(DSD64, 44100, period) < -160, `period ${period}`);
});

test('the corner chooses how much ultrasound stays, above 48 kHz only', () => {
  const at56k = (toRate, cornerHz) =>
    toDb(peakOf(middleOf(decimate(squareDsd(3528, 50), DSD64, toRate, { cornerHz }))) / squareAmplitude(50));
  assert.ok(at56k(352800) < -160);
  assert.ok(Math.abs(at56k(352800, 60_000)) < 0.01);
  assert.ok(at56k(48000, 60_000) < -160);
  for (const cornerHz of [20_000, 50_000, 100_000])
    assert.ok(squareErrorDb(DSD64, 384000, 2 * Math.ceil(DSD64 / cornerHz / 1.8), cornerHz) < -160);
});

test('idle patterns give silence, and full modulation full scale, from the first frame to the last', () => {
  for (const [byte, level] of [
    [0x69, 0],
    [0xaa, 0],
    [0xff, 1],
    [0x00, -1],
  ]) {
    for (const toRate of [44100, 96000, 352800]) {
      const output = decimate(new Uint8Array(9001).fill(byte), DSD64, toRate);
      assert.ok(peakOf(output.map((value) => value - level)) < (level === 0 ? 1e-12 : 1e-10), `${byte} at ${toRate}`);
    }
  }
});

test('a cut out of music starts and ends with no click', () => {
  const modulator = createModulator({ kind: 'float', rate: 44100, channels: 1 }, DSD64);
  const dsd = runStage(modulator, sine(8000, 44100, 1000, { amplitude: 0.8 }));
  const whole = decimate(dsd, DSD64, 44100);
  for (const start of [1000, 1777, 2500, 3333, 4001]) {
    const part = decimate(dsd.subarray(8 * start, 8 * (start + 2000)), DSD64, 44100);
    const error = toDb(peakOf(part.map((value, i) => value - whole[start + i])));
    assert.ok(error < -100, `from frame ${start}: ${error} dB`);
  }
});

test('tracks converted through one decimator equal the uncut signal', () => {
  const dsd = dsdMusic(4097 + 4098 + 4099);
  for (const toRate of [44100, 192000])
    assertSameBytes(
      decimate(dsd, DSD64, toRate, { channels: 2, cuts: [4097, 4098, 4099] }),
      decimate(dsd, DSD64, toRate, { channels: 2 }),
    );
});

test('the output is exact in length, and the same however it is cut or wherever it starts', async () => {
  const cases = fc.record({
    rate: fc.constantFrom(...DSD_RATES.slice(0, 7)),
    toRate: fc.constantFrom(...PCM_RATES, 8000, 47999),
    cornerHz: fc.constantFrom(undefined, 20_000, 150_000),
    channels: fc.integer({ min: 1, max: 8 }),
    frames: fc.oneof(fc.nat(70), fc.nat(40_000)),
    cuts: fc.array(fc.nat(9000), { maxLength: 5 }),
    startShare: fc.double({ min: 0, max: 1, noNaN: true }),
  });
  const check = ({ rate, toRate, cornerHz, channels, frames, cuts, startShare }) => {
    const dsd = randomBytes(frames * channels, frames);
    const stage = createDecimator({ kind: 'dsd', rate, channels }, toRate, { cornerHz });
    const whole = runStage(stage, dsd, channels);
    assert.equal(whole.length, Math.round((8 * frames * toRate) / rate) * channels);
    assert.ok(peakOf(whole) < 2);
    assertSameBytes(decimate(dsd, rate, toRate, { channels, cornerHz, cuts: [...cuts, 211] }), whole);
    const lastChannel = dsd.filter((_, i) => i % channels === channels - 1);
    assertSameBytes(decimate(lastChannel, rate, toRate, { cornerHz }), channelOf(whole, channels, channels - 1));
    const start = Math.floor((startShare * whole.length) / channels);
    assertSameBytes(
      runStage(stage, dsd.subarray(stage.startAt(start) * channels), channels),
      whole.subarray(start * channels),
    );
  };
  await fc.assert(fc.property(cases, check), { seed: 1, numRuns: 60 });
});
