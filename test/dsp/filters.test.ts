// The designs against their specifications, and each kernel against a plain reference.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createBitFilter, designBitFilter } from '../../core/dsp/filters/bit-filter.ts';
import { createBlockFilter } from '../../core/dsp/filters/block-filter.ts';
import { besselI0, designLowPass, halfWidthFor, sampleTaps } from '../../core/dsp/filters/kaiser.ts';
import { createPolyphase, POLYPHASE_DB } from '../../core/dsp/filters/polyphase.ts';
import { changeWidth } from '../../core/dsp/filters/rate-changer.ts';
import { STOP_BAND_DB } from '../../core/dsp/filters/types.ts';
import { randomBytes, seededRandom } from '../support/random.ts';
import { channelOf, peakOf, toDb } from '../support/spectrum.ts';

const BAND = { passHz: 20000, stopHz: 22050 };

function noise(length) {
  const random = seededRandom(length);
  return new Float64Array(length).map(() => 2 * random() - 1);
}

/** The filter of `spec`, its half-width a multiple of `unit`. */
function filterOf(spec, unit) {
  const full = { attenuationDb: STOP_BAND_DB, ...spec };
  return designLowPass(full, Math.ceil(halfWidthFor(full) / unit) * unit);
}

function weigh(taps, sampleAt) {
  return taps.reduce((sum, tap, i) => sum + tap * sampleAt(i - taps.length / 2), 0);
}

function assertClose(output, lanes, expectedAt, tolerance) {
  assert.ok(output.length > 100 * lanes);
  for (let lane = 0; lane < lanes; lane++) {
    const errors = [];
    for (let frame = 0; frame < output.length / lanes; frame += 37)
      errors.push(output[frame * lanes + lane] - expectedAt(frame, lane));
    assert.ok(peakOf(errors) < tolerance, `lane ${lane} is out by ${peakOf(errors)}`);
  }
}

test('the Bessel function agrees with its integral to the last digits', () => {
  for (const x of [0, 0.5, 3.75, 10, 19, 25]) {
    const terms = Array.from({ length: 200 }, (_, i) => Math.exp(x * Math.cos((Math.PI * (i + 0.5)) / 200)));
    assert.ok(Math.abs(terms.reduce((sum, term) => sum + term) / 200 / besselI0(x) - 1) < 1e-14, `at ${x}`);
  }
});

test('a low-pass meets its specification, with phases of equal sum', () => {
  for (const [attenuationDb, passHz, stopHz, phases] of [
    [80, 0.1, 0.2, 1],
    [120, 0.2, 0.25, 2],
    [172, 0.1134, 0.125, 4],
    [172, 0.007, 0.055, 16],
  ]) {
    const taps = sampleTaps(designLowPass({ rate: 1, passHz, stopHz, attenuationDb }), phases);
    const gainAt = (frequency) => weigh(taps, (offset) => Math.cos(2 * Math.PI * frequency * offset));
    const steps = Array.from({ length: 301 }, (_, step) => (step / 300) ** 3);
    const stop = toDb(peakOf(steps.map((step) => gainAt(stopHz + step * (0.5 - stopHz)))));
    const ripple = toDb(peakOf(steps.map((step) => gainAt(passHz * (1 - step)) - 1)));
    assert.ok(
      stop < 0.5 - attenuationDb && ripple < 6 - attenuationDb,
      `${attenuationDb} dB gave ${stop} and ${ripple}`,
    );
    for (let phase = 0; phase < phases; phase++) {
      const sum = taps.reduce((total, tap, i) => total + (i % phases === phase ? tap : 0), 0);
      assert.ok(Math.abs(sum * phases - 1) < 1e-14);
    }
  }
});

test('fast convolution equals direct convolution', () => {
  for (const [fromRate, ratio] of [
    [176400, 1 / 4],
    [88200, 1 / 2],
    [96000, 1],
    [44100, 2],
    [44100, 8],
  ]) {
    const [up, down] = [Math.max(ratio, 1), Math.max(1 / ratio, 1)];
    const taps = sampleTaps(filterOf({ rate: fromRate * up, ...BAND }, up * down), up * down);
    const filter = createBlockFilter(4, fromRate, ratio, BAND);
    const first = filter.startAt(1000);
    const input = noise((4 * 16000) / up);
    const stuffed = (at, lane) => (at % up === 0 ? up * input[4 * (at / up - first) + lane] : 0);
    const expectedAt = (frame, lane) => weigh(taps, (offset) => stuffed((frame + 1000) * down + offset, lane));
    assertClose(filter.process(input), 4, expectedAt, 1e-14);
  }
});

test('the polyphase filter equals its taps worked out afresh for each frame', () => {
  for (const [toRate, tolerance] of [
    [44100, 1e-11],
    [47999, 1e-9],
    [700001, 1e-9],
  ]) {
    const band = { passHz: 20000, stopHz: 73950 };
    const design = filterOf({ rate: 96000, ...band, attenuationDb: POLYPHASE_DB }, 2);
    const filter = createPolyphase(4, 96000, toRate, band);
    const first = filter.startAt(12345);
    const input = noise(4 * 5000);
    const expectedAt = (frame, lane) => {
      const time = ((frame + 12345) * 96000) / toRate;
      const next = Math.floor(time) + 1;
      return weigh(sampleTaps(design, 1, time - next), (offset) => input[4 * (next + offset - first) + lane]);
    };
    assertClose(filter.process(input), 4, expectedAt, tolerance);
  }
});

test('the table filter equals a sum over the bits', () => {
  for (const [rate, band] of [
    [2822400, BAND],
    [22579200, BAND],
    [2822400, { passHz: 100000, stopHz: 150000 }],
  ]) {
    const { rate: middleRate, taps } = designBitFilter(rate, band);
    const step = rate / middleRate;

    const filter = createBitFilter({ kind: 'dsd', rate, channels: 2 }, 2, band);
    assert.equal(filter.startAt(filter.firstFrame), 0);
    const dsd = randomBytes(2 * 10_001);
    const bits = [channelOf(dsd, 2, 0), channelOf(dsd, 2, 1)];
    const expectedAt = (frame, lane) =>
      weigh(taps, (offset) => bits[lane][(frame + filter.firstFrame) * step + offset]);
    assertClose(filter.process(dsd), 2, expectedAt, 1e-14);
  }
});

test('no sum spills out of its place in a packed table, at any span, on any channel', () => {
  for (const rate of [1, 2, 4, 8].map((multiple) => multiple * 1411200)) {
    const { rate: middleRate, taps } = designBitFilter(rate, BAND);
    const step = rate / middleRate;
    assert.ok(
      taps.every((tap, i) => i === 0 || tap === taps[taps.length - i]),
      'the rounded taps are symmetric',
    );
    for (const channels of [1, 2, 3, 6]) {
      const lanes = channels + (channels % 2);
      const filter = createBitFilter({ kind: 'dsd', rate, channels }, lanes, BAND);
      filter.startAt(filter.firstFrame);
      // Runs of all ones, which give the largest sums, between runs of noise and of zeros.
      const dsd = randomBytes(channels * 40_001).map((byte, i) => [255, byte, 0][Math.floor(i / channels / 701) % 3]);
      const bits = Array.from({ length: channels }, (_, channel) => channelOf(dsd, channels, channel));
      const expectedAt = (frame, lane) =>
        weigh(taps, (offset) => bits[lane][(frame + filter.firstFrame) * step + offset]);
      assertClose(changeWidth(filter.process(dsd), lanes, channels), channels, expectedAt, 1e-14);
    }
  }
});

test('the table filter, with its droop undone, holds every frequency that could fold into the band 170 dB down', () => {
  for (const [dsdRate, band] of [
    [2822400, BAND],
    [5644800, BAND],
    [2822400, { passHz: 60000, stopHz: 88200 }],
    [2822400, { passHz: 100000, stopHz: 147000 }],
  ]) {
    const { rate, taps, droop } = designBitFilter(dsdRate, band);
    const gainAt = (hertz) => weigh(taps, (offset) => Math.cos((2 * Math.PI * hertz * offset) / dsdRate));
    for (let step = 0; step <= 100; step++) {
      const hertz = (band.passHz * step) / 100;
      const undone = droop ? gainAt(hertz) : 1;
      for (let multiple = rate; multiple <= dsdRate / 2; multiple += rate) {
        const level = toDb(peakOf([gainAt(multiple - hertz), gainAt(multiple + hertz)]) / undone);
        assert.ok(level < -170, `${hertz} Hz from ${multiple}: ${level} dB`);
      }
    }
  }
});
