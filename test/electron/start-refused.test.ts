import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lockDataFolder } from '../../core/api/server/folder-lock.ts';
import { loadMain } from '../support/electron-harness.ts';
import { desktop } from '../support/electron-stand-in.ts';
import { scratchFolder } from '../support/scratch.ts';

test('on a stand-in for Electron, the app says so and ends when a server has its data folder', async (context) => {
  context.mock.method(console, 'error', () => {});
  const home = scratchFolder();
  context.after(lockDataFolder(home));
  await loadMain({ ONEBIT_HOME: home });
  desktop.ready.resolve();
  assert.equal(await desktop.exited.promise, 1);
  assert.match(desktop.messages[0], /already running/);
  assert.deepEqual(desktop.windows, []);
});
