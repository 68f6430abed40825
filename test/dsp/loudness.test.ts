import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLoudnessMeter } from '../../core/dsp/loudness.ts';

/** Each part is its seconds, then each channel's level in dB, of a 1 kHz tone. */
function loudnessOf(rate, parts) {
  const channels = parts[0].length - 1;
  const meter = createLoudnessMeter({ kind: 'float', rate, channels });
  for (const [seconds, ...levels] of parts) {
    const tenth = Float64Array.from({ length: (rate / 10) * channels }, (_, i) => {
      return 10 ** (levels[i % channels] / 20) * Math.sin((2 * Math.PI * 1000 * Math.floor(i / channels)) / rate);
    });
    for (let i = 0; i < Math.round(seconds * 10); i++) meter.add(tenth);
  }
  return meter.integrated();
}

const stereo = (...parts) => parts.map(([seconds, db]) => [seconds, db, db]);

const AT_MINUS_23 = {
  'a steady tone': stereo([20, -23]),
  'quiet passages, which the relative gate drops': stereo([10, -36], [60, -23], [10, -36]),
  'near silence, which the absolute gate drops': stereo([10, -72], [10, -36], [60, -23], [10, -36], [10, -72]),
  'passages that both gates keep': stereo([20, -26], [20.1, -20], [20, -26]),
  '5.1, with surrounds weighted and the LFE left out': [[20, -28, -28, -24, 0, -30, -30]],
};

for (const [name, parts] of Object.entries(AT_MINUS_23)) {
  test(`-23 LUFS: ${name}`, () => {
    for (const rate of [44100, 48000]) assert.ok(Math.abs(loudnessOf(rate, parts) + 23) < 0.06, `at ${rate} Hz`);
  });
}

test('there is no loudness under the absolute gate, or in less than one block', () => {
  assert.equal(loudnessOf(48000, stereo([5, -71])), null);
  assert.equal(loudnessOf(48000, stereo([0.3, -10])), null);
});
