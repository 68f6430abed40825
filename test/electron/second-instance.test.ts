import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'node:test';
import { loadMain } from '../support/electron-harness.ts';
import { app, desktop } from '../support/electron-stand-in.ts';
import { scratchFolder } from '../support/scratch.ts';

test('on a stand-in for Electron, a second instance hands over its files and quits', async () => {
  const home = scratchFolder();
  desktop.isFirstInstance = false;
  app.isPackaged = false;
  await loadMain({ ONEBIT_HOME: home }, ['--inspect=0', '.', 'a.dsf']);
  assert.equal(await desktop.exited.promise, 0);
  assert.deepEqual(desktop.instanceData, { paths: [resolve('a.dsf')] });
  assert.deepEqual(readdirSync(home), ['chromium']);
});
