import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { keepMemoryLow } from '../core/memory-keeper.ts';

const KEEPER = JSON.stringify(new URL('../core/memory-keeper.ts', import.meta.url).href);
/** It reports when an object too large for a minor collection has gone, which an idle thread would not see to. */
const THREAD = `
  const { parentPort } = require('node:worker_threads');
  import(${KEEPER}).then(({ giveBackMemoryWhenAsked }) => {
    giveBackMemoryWhenAsked();
    const garbage = new WeakRef(new Array(100_000).fill(0));
    setInterval(() => garbage.deref() || parentPort.postMessage('collected'), 50);
    parentPort.postMessage('ready');
  });`;

test('a lasting thread collects its garbage when the process has grown', async (t) => {
  const thread = new Worker(THREAD, { eval: true, execArgv: [] });
  t.after(() => thread.terminate());
  await once(thread, 'message');
  let isCollected = false;
  thread.on('message', () => (isCollected = true));
  t.mock.timers.enable({ apis: ['setInterval'] });
  t.after(keepMemoryLow());
  // Before V8 would tidy an idle heap by itself, at 8 s.
  for (let looks = 0; looks < 35 && !isCollected; looks++) {
    t.mock.timers.tick(5000);
    await sleep(200);
  }
  assert.ok(isCollected);
});
