/** The package, installed outside the checkout by the Node that the user has, which may be as old as 20. */
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { packageRoot } from '../../core/paths.ts';
import { assertPlaysExactly, assertServesApp } from '../support/installed-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const skip = process.env.ONEBIT_HEAVY ? false : 'it takes minutes: set ONEBIT_HEAVY=1';

/** As in a user's shell: nothing of this checkout on the path, and none of what `npm test` sets. */
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const env = { ...process.env, PATH, npm_config_prefer_offline: 'true', NODE_TEST_CONTEXT: undefined };

async function run(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** A repository of the files as they are now, committed or not, with nothing installed or built. */
async function freshRepository() {
  const folder = scratchFolder();
  const files = await run(packageRoot, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(packageRoot, name))))
    cpSync(join(packageRoot, file), join(folder, file));
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '.');
  await run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=', 'commit', '--no-gpg-sign', '-qm', 'Test');
  return folder;
}

async function assertInstalls(context, source) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, 'npm', 'install', source);
  context.diagnostic(`installed and run with Node ${(await run(project, 'node', '--version')).trim()}`);
  const command = [join(project, 'node_modules', '.bin', 'onebit')];
  await assertPlaysExactly(command, { PATH });
  await assertServesApp(command, { PATH });
}

test('a fresh clone starts the app with `npm start`, and its `npm pack` installs', { skip }, async (context) => {
  const clone = await freshRepository();
  const noDisplay = { DISPLAY: '', WAYLAND_DISPLAY: '', ONEBIT_HOME: scratchFolder() };
  const start = spawn('npm', ['start', '--silent'], { cwd: clone, env: { ...env, ...noDisplay }, detached: true });
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) start[stream].on('data', (text) => (printed[stream] += text));
  const ended = once(start, 'close');
  try {
    await until(() => printed.stdout.includes('\n') || start.exitCode !== null, { seconds: 500 });
    assert.match(printed.stderr, /^There is no display, so .*\n/m);
    assert.match(await (await fetch(printed.stdout.trim())).text(), /<title>Onebit/);
  } finally {
    // The whole group, as Ctrl-C would.
    if (start.exitCode === null) process.kill(-Number(start.pid), 'SIGINT');
    await ended;
  }
  assert.equal(await run(clone, 'git', 'status', '--short'), '');

  await assertInstalls(context, join(clone, (await run(clone, 'npm', 'pack', '--silent')).trim()));
});

test('a git URL installs', { skip }, async (context) => {
  await assertInstalls(context, `git+file://${await freshRepository()}`);
});
