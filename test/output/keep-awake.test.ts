import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, test } from 'node:test';
import { keepAwake } from '../../core/output/keep-awake.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const HOLD = `(await import(${JSON.stringify(import.meta.resolve('../../core/output/keep-awake.ts'))})).keepAwake();`;

/** Stand-ins that, like the real commands, hold for as long as the command at the end of their arguments runs. */
function standInInhibitors() {
  const folder = scratchFolder();
  const log = join(folder, 'log');
  const script = `#!/bin/sh\nfor last; do :; done\necho held >>"${log}"\n"$last"\necho released >>"${log}"\n`;
  for (const name of ['systemd-inhibit', 'caffeinate']) writeFileSync(join(folder, name), script, { mode: 0o755 });
  return { PATH: folder + delimiter + process.env.PATH, log: () => (existsSync(log) ? readFileSync(log, 'utf8') : '') };
}

describe('keeping the computer awake', { skip: process.platform === 'win32' && 'Windows needs no command' }, () => {
  test('one inhibitor serves all holders, until the last lets go', async () => {
    const { PATH, log } = standInInhibitors();
    process.env.PATH = PATH;
    const [first, second] = [keepAwake(), keepAwake()];
    first();
    first();
    const third = keepAwake();
    await until(() => log() === 'held\n');
    second();
    third();
    await until(() => log().includes('released'));
    assert.equal(log(), 'held\nreleased\n');
  });

  test('the inhibitor ends when Onebit is killed', async () => {
    const { PATH, log } = standInInhibitors();
    const args = ['--input-type=module', '-e', `${HOLD} setTimeout(() => {}, 90_000);`];
    const child = spawn(process.execPath, args, { env: { PATH }, stdio: 'ignore' });
    await until(() => log() === 'held\n');
    child.kill('SIGKILL');
    await until(() => log() === 'held\nreleased\n');
  });

  test('it does not keep Onebit running, and is quiet where there is no such command', () => {
    for (const PATH of [standInInhibitors().PATH, scratchFolder()]) {
      const run = spawnSync(process.execPath, ['--input-type=module', '-e', HOLD], { env: { PATH }, timeout: 60_000 });
      assert.deepEqual([run.status, String(run.stdout), String(run.stderr)], [0, '', '']);
    }
  });
});
