import assert from 'node:assert/strict';
import { test } from 'node:test';
import { predictFrames } from '../../core/dsp/filters/prediction.ts';
import { seededRandom } from '../support/random.ts';
import { channelOf, peakOf, sine } from '../support/spectrum.ts';

/** Burg's method, with each order's errors worked out afresh from its filter. */
function plainPrediction(signal, count) {
  let filter = [1];
  for (let order = 1; order <= Math.min(64, signal.length / 4); order++) {
    let [cross, power] = [0, 0];
    for (let i = order; i < signal.length; i++) {
      const forward = filter.reduce((sum, tap, lag) => sum + tap * signal[i - lag], 0);
      const backward = filter.reduce((sum, tap, lag) => sum + tap * signal[i - order + lag], 0);
      cross += forward * backward;
      power += forward ** 2 + backward ** 2;
    }
    filter = [...filter, 0].map((tap, i, longer) => tap - ((2 * cross) / power) * longer[order - i]);
  }
  const longer = [...signal];
  for (let i = 0; i < count; i++)
    longer.push(filter.slice(1).reduce((sum, tap, lag) => sum - tap * longer.at(-1 - lag), 0));
  return longer.slice(signal.length);
}

test('each channel is carried on, either way, as a plain reference carries it', () => {
  const random = seededRandom(1);
  for (const frames of [0, 3, 4, 41, 1024]) {
    const known = new Float64Array(3 * frames).map((_, i) => Math.sin(i / (7 + (i % 3))) + 0.1 * (random() - 0.5));
    const [after, before] = [predictFrames(known, 3, 200, 'after'), predictFrames(known, 3, 200, 'before')];
    for (const channel of [0, 1, 2]) {
      const signal = [...channelOf(known, 3, channel)];
      const expected = [...plainPrediction(signal.toReversed(), 200).reverse(), ...plainPrediction(signal, 200)];
      const found = [...channelOf(before, 3, channel), ...channelOf(after, 3, channel)];
      assert.ok(peakOf(found.map((value, i) => value - expected[i])) < 1e-10, `${frames} frames`);
    }
  }
});

test('silence stays silent, and a tone goes on', () => {
  assert.equal(peakOf(predictFrames(new Float64Array(100), 1, 50, 'after')), 0);
  const tone = sine(1100, 44100, 1000);
  const more = predictFrames(tone.subarray(0, 1000), 1, 100, 'after');
  assert.ok(peakOf(more.map((value, i) => value - tone[1000 + i])) < 1e-3);
});
