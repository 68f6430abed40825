import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { Jobs } from '../../core/app/jobs.ts';
import { asJobIfLong } from '../../core/app/library-job.ts';
import { advance, isCancelled } from '../../core/library/shared-progress.ts';
import { until } from '../support/until.ts';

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

test('the library’s work is listed only if it lasts, shows how far it is, and is told of Cancel', async () => {
  const rig = watched();
  const job = { title: 'Tag edit', inWords: (count) => ({ detail: `Changed ${count}` }) };
  assert.equal(await asJobIfLong(rig.jobs, job, async () => 1), 1);
  assert.deepEqual(rig.list, []);

  const answer = asJobIfLong(rig.jobs, job, async (progress) => {
    advance(progress, 0.25);
    await until(() => isCancelled(progress));
    return 2;
  });
  await until(() => rig.list[0]?.fraction === 0.25);
  await rig.jobs.cancel(rig.list[0].id);
  assert.equal(await answer, 2);
  assert.deepEqual(rig.list, []);

  // With nobody left to answer, the list keeps what came of it.
  await asJobIfLong(rig.jobs, { ...job, callerGone: AbortSignal.abort() }, () => until(() => rig.list.length));
  await until(() => rig.list[0].state === 'done');
  assert.equal(rig.list[0].detail, 'Changed 1');
});
