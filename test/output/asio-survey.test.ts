import assert from 'node:assert/strict';
import { test } from 'node:test';
import { AsioSurveyor, STREAMS_LOCK } from '../../core/output/asio/survey.ts';
import { capabilitiesOf } from '../../core/output/native/capabilities.ts';
import { takeLock } from '../../core/output/native/process-lock.ts';
import { until } from '../support/until.ts';

const TAKES = capabilitiesOf([{ rate: 44100, bits: 24 }], [2]);
const [A, B] = ['A', 'B'].map((name) => ({ name, classId: name }));
const summary = (devices) => devices.map(({ name, busy }) => `${name}${busy ? ' busy' : ''}`);

test('a driver that was busy is tried again, ever more rarely, and never while music plays', async (t) => {
  let [now, probes, isBusy] = [0, 0, true];
  t.mock.method(performance, 'now', () => now);
  const surveyor = new AsioSurveyor(async () => (probes++, isBusy ? assert.fail('busy') : TAKES));
  const surveyAt = async (seconds, outputs = '') => (
    (now = 1000 * seconds),
    summary(await surveyor.survey([A], outputs))
  );
  for (const seconds of [0, 2, 4, 6, 8, 10]) assert.deepEqual(await surveyAt(seconds), []);
  assert.equal(probes, 2);
  isBusy = false;
  const unlock = await takeLock(STREAMS_LOCK, { mode: 'shared' });
  assert.deepEqual(await surveyAt(12), []);
  unlock();
  await until(async () => (await surveyAt(14)).length > 0);
  await surveyAt(9999);
  assert.equal(probes, 3);
  await until(async () => (await surveyAt(9999, 'another DAC')) && probes === 4);
});

test('a driver that is slow to answer holds up no other, and can be chosen meanwhile', async () => {
  const slow = Promise.withResolvers<typeof TAKES>();
  const surveyor = new AsioSurveyor(async (driver) => (driver === A ? slow.promise : TAKES));
  const devices = await until(async () => {
    const found = await surveyor.survey([A, B], '');
    return !found[1].busy && found;
  });
  assert.deepEqual(summary(devices), ['A (ASIO) busy', 'B (ASIO)']);
  const chosen = surveyor.awaitProbe(devices[0]);
  slow.resolve(TAKES);
  assert.deepEqual([(await chosen).rates, (await chosen).busy], [[44100], false]);
});
