import assert from 'node:assert/strict';
import { test } from 'node:test';
import { possibleDsd } from '../../../core/output/capabilities.ts';
import { guide } from '../../../core/playback/setup/guide.ts';
import { targetFor } from '../../support/targets.ts';

/** Answers as the owner of a DAC with these habits would. */
function setUp(link, { plays = () => true, swaps = [], beeps = 6 } = {}) {
  const { device, profile } = targetFor({ ...link, dsd: 'pcm' });
  const questions = guide({ ...device, profile, possible: possibleDsd(device) });
  const trials = [];
  for (let answer = ''; ;) {
    const { done, value } = questions.next(answer);
    if (done) return { ...value, trials };
    const { step, trial } = value;
    if (trial) trials.push(trial);
    else assert.equal(trials.length, 0, 'the warning comes before any sound');
    answer = {
      warning: () => 'continue',
      chime: () => (plays(trial) ? 'clear' : 'noise'),
      sides: () => (swaps.includes(trial.mode) ? 'right' : 'left'),
      lock: () => String(beeps),
    }[step.kind]();
    assert.ok(step.choices.some(({ id }) => id === answer));
  }
}

test('each mode is confirmed up to the last rate that was heard', () => {
  const plays = ({ mode, multiple, family }) => family === 44100 && multiple <= (mode === 'native' ? 128 : 64);
  const { changes, trials } = setUp(
    { maxRate: 768000, native: [2822400, 5644800, 3072000] },
    { plays, swaps: ['native'] },
  );
  assert.deepEqual(changes, {
    confirmed: { native: 128, dop: 64, 'dop-pair': 0 },
    dsd48k: false,
    swappedModes: ['native'],
    lockSeconds: 0.25,
  });
  assert.ok(trials.every(({ multiple }) => multiple <= 128));
});

test('pairs are offered only above the rates of plain DoP', () => {
  assert.deepEqual(setUp({ channels: [2, 4] }).changes.confirmed, { native: 0, dop: 64, 'dop-pair': 128 });
});

test('a DAC that misses three beeps gets a lead-in past the fourth', () => {
  assert.equal(setUp({}, { beeps: 3 }).changes.lockSeconds, 1.75);
});

test('after one failed chime, a DAC is sent only PCM', () => {
  const { changes, trials, step } = setUp({ maxRate: 384000 }, { plays: () => false });
  assert.deepEqual(
    trials.map(({ mode }) => mode),
    ['dop', 'pcm', 'pcm'],
  );
  assert.deepEqual(changes.confirmed, { native: 0, dop: 0, 'dop-pair': 0 });
  assert.match(step.title, /will get PCM/);
});

test('16-bit, shared and wireless outputs are never offered DSD', () => {
  for (const link of [{ bits: 16 }, { link: 'shared' }, { link: 'wireless' }]) {
    assert.deepEqual(
      setUp(link).trials.filter(({ mode }) => mode !== 'pcm'),
      [],
    );
  }
});
