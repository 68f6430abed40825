import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { Jobs } from '../../core/app/jobs.ts';

function watched() {
  const rig = { jobs: new Jobs(), list: [] };
  rig.jobs.watch((list) => (rig.list = list));
  return rig;
}

test('a job ends as done, or as failed with each cause', async () => {
  const rig = watched();
  rig.jobs.start('Good', async (report) => report({ fraction: 1, detail: 'All written' }));
  rig.jobs.start('Partly', async (report) => report({ failures: ['a.dsf: it is damaged'] }));
  rig.jobs.start('Bad', () => {
    throw new Error('the disk is full');
  });
  await setImmediate();
  assert.deepEqual(
    rig.list.map(({ state, detail, failures }) => [state, detail, failures]),
    [
      ['done', 'All written', []],
      ['failed', undefined, ['a.dsf: it is damaged']],
      ['failed', undefined, ['the disk is full']],
    ],
  );
});

test('a running job cannot be dismissed, and closing waits for it to clear up', async () => {
  const rig = watched();
  let clearedUp = false;
  const id = rig.jobs.start('Long', async (_, signal) => {
    await once(signal, 'abort');
    await setImmediate();
    clearedUp = true;
    throw new Error('aborted');
  });
  await setImmediate();
  rig.jobs.dismiss(id);
  await rig.jobs.close();
  assert.ok(clearedUp);
  assert.deepEqual(rig.list, [{ id, title: 'Long', state: 'cancelled', failures: [] }]);
  rig.jobs.dismiss(id);
  assert.deepEqual(rig.list, []);
});

test('only the latest 20 jobs that have ended are kept', async () => {
  const rig = watched();
  for (let number = 1; number <= 25; number++) rig.jobs.start(`Job ${number}`, async () => {});
  await setImmediate();
  assert.deepEqual([rig.list.length, rig.list[0].title], [20, 'Job 6']);
});
