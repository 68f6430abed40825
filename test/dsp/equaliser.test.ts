import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { eqResponseDb, headroomDb } from '../../core/dsp/equaliser.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { designBand } from '../../core/dsp/tone/band-design.ts';
import { analogueDb, PRESENCE_BAND } from '../support/eq-reference.ts';
import { channelOf, sine, toDb, toneOf } from '../support/spectrum.ts';

const TYPES = ['peak', 'low-shelf', 'high-shelf', 'low-pass', 'high-pass', 'notch'];
const RATES = [44100, 48000, 96000, 176400, 352800, 6144000];
const AUDIBLE = Array.from({ length: 400 }, (_, step) => 20 * 1000 ** (step / 399));

const spread = (low, high) => fc.nat(1000).map((step) => low * (high / low) ** (step / 1000));
const bandsWithin = (frequency, q, [min, max]) =>
  fc.record({
    type: fc.constantFrom(...TYPES),
    frequency: spread(...frequency),
    q: spread(...q),
    gainDb: fc.integer({ min, max }),
  });
const usualBand = bandsWithin([20, 20000], [0.3, 5], [-12, 12]);

/** Deep in a notch or a stop band, the least shift is many dB and no matter. */
function worstErrorDb(band, rate) {
  const errors = eqResponseDb([band], rate, AUDIBLE).map((level, at) => {
    const wanted = analogueDb(band, AUDIBLE[at]);
    return wanted < -15 ? 0 : Math.abs(level - wanted);
  });
  return Math.max(...errors);
}

test('the 18 kHz presence band is not cramped', () => {
  assert.ok(worstErrorDb(PRESENCE_BAND, 352800) < 0.001);
  assert.ok(worstErrorDb(PRESENCE_BAND, 44100) < 0.1);
});

test('every type keeps its analogue shape from 20 Hz to 20 kHz at every rate', async () => {
  await fc.assert(
    fc.property(
      usualBand,
      fc.constantFrom(...RATES),
      (band, rate) => worstErrorDb(band, rate) < (rate > 48000 ? 0.02 : 0.5),
    ),
    { seed: 5, numRuns: 300 },
  );
});

test('low notches land within 0.0001 Hz at every rate', () => {
  for (const rate of RATES) {
    for (const frequency of [20, 60]) {
      const near = [frequency - 1e-4, frequency, frequency + 1e-4];
      const [below, at, above] = eqResponseDb([{ type: 'notch', frequency, q: 30, gainDb: 0 }], rate, near);
      assert.ok(at < Math.min(below, above) - 20, `${frequency} Hz at ${rate}`);
    }
  }
});

test('any band that a profile can hold is stable at any rate, even above its Nyquist frequency', async () => {
  const rate = fc.constantFrom(8000, 22050, ...RATES);
  await fc.assert(
    fc.property(bandsWithin([1, 100000], [0.01, 100], [-60, 30]), rate, (band, at) =>
      // Jury's test, in powers of z - 1.
      designBand(band, at).every(
        ({ zeros, poles: [constant, linear] }) =>
          zeros.every(Number.isFinite) && constant > 0 && linear > constant && 4 - 2 * linear + constant > 0,
      ),
    ),
    { seed: 6, numRuns: 3000 },
  );
});

test('the kernel plays the curve that is drawn, on every channel', async () => {
  await fc.assert(
    fc.property(
      fc.array(bandsWithin([500, 20000], [0.5, 2], [-12, 12]), { maxLength: 4 }),
      spread(500, 20000),
      (bands, hertz) => {
        const processor = createProcessor({ kind: 'float', rate: 48000, channels: 3 }, { gainDb: 0, bands });
        const output = processor.process(sine(6000, 48000, hertz, { amplitude: 1, channels: 3 }));
        const drawn = 10 ** (eqResponseDb(bands, 48000, [hertz])[0] / 20);
        return [0, 1, 2].every(
          (channel) => Math.abs(toneOf(channelOf(output, 3, channel), 48000, hertz).amplitude - drawn) < 1e-6,
        );
      },
    ),
    { seed: 7, numRuns: 40 },
  );
});

test('headroom is the highest point of the joint curve', async () => {
  const peak = (frequency, q, gainDb) => ({ type: 'peak', frequency, q, gainDb });
  assert.equal(headroomDb([]), 0);
  assert.equal(headroomDb([peak(1000, 1, -6), { ...peak(30, Math.SQRT1_2, 0), type: 'high-pass' }]), 0);
  assert.ok(Math.abs(headroomDb([peak(1234.5, 100, 9), peak(1234.5, 1, 3)]) + 12) < 1e-6);
  const resonant = { ...peak(5000, 2, 0), type: 'low-pass' };
  assert.ok(Math.abs(headroomDb([resonant]) + toDb(2 / Math.sqrt(1 - 1 / 16))) < 1e-6);
  await fc.assert(
    fc.property(fc.array(usualBand, { maxLength: 8 }), (bands) => {
      const curve = AUDIBLE.map((hertz) => bands.reduce((sum, band) => sum + analogueDb(band, hertz), 0));
      return Math.max(...curve) + headroomDb(bands) < 1e-6;
    }),
    { seed: 8, numRuns: 100 },
  );
});
