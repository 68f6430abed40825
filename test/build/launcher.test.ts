/** bin/onebit.js on a Node that is too old: the one that started npm, if it is. */
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readlinkSync } from 'node:fs';
import { test } from 'node:test';
import { isNewEnough } from '../../bin/node-version.js';
import { BUILT_ENTRY } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

const oldNode = process.env.npm_node_execpath ?? process.execPath;
const isOld = parseInt(execFileSync(oldNode, ['-p', 'process.versions.node'], { encoding: 'utf8' })) < 24;
const skip = isOld && process.platform === 'linux' ? false : 'needs npm to run on a Node before 24, on Linux';

test('arguments, both output streams and the exit code pass through', { skip }, () => {
  const run = (...args) => spawnSync(oldNode, [BUILT_ENTRY, ...args], { encoding: 'utf8' });
  assert.match(run('--help').stdout, /Usage: onebit/);
  const { status, stderr } = run('info', `no "such" $file é音.dsf`);
  assert.equal(status, 1);
  assert.ok(stderr.includes(`no "such" $file é音.dsf`), stderr);
});

test('the launcher becomes the newer Node, so a signal reaches it and nothing is left behind', { skip }, async () => {
  const env = { ...process.env, ONEBIT_HOME: scratchFolder() };
  const child = spawn(oldNode, [BUILT_ENTRY, 'serve', '--port', '0'], { env });
  const closed = once(child, 'close');
  try {
    await Promise.race([once(child.stdout, 'data'), closed]);
    assert.ok(isNewEnough(execFileSync(readlinkSync(`/proc/${child.pid}/exe`), ['--version'], { encoding: 'utf8' })));
  } finally {
    child.kill();
  }
  assert.deepEqual(await closed, [0, null]);
});
