/** The package, installed outside the checkout: by the Node that started npm, which may be 20, and by this one. */
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, globSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { REPACK_VERSION, REPACKS } from '../../bin/fetch-node.js';
import { isNewEnough } from '../../bin/node-version.js';
import { packageRoot } from '../../core/paths.ts';
import { assertPlaysExactly, assertServesApp } from '../support/installed-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const skip = process.env.ONEBIT_HEAVY ? false : 'it takes minutes: set ONEBIT_HEAVY=1';

/** A machine whose path holds only this Node, npm, git and these programs. With a compiler it has all the rest too. */
function machineWith(node, programs, { withCompiler = false } = {}) {
  const folder = scratchFolder();
  symlinkSync(node, join(folder, 'node'));
  for (const name of ['npm', 'git', 'sh', 'env', 'basename', 'sed', 'uname', ...programs]) {
    const places = process.env.PATH.split(delimiter).map((place) => join(place, name));
    const found = places.find((path) => !path.startsWith(packageRoot) && existsSync(path));
    if (found) symlinkSync(found, join(folder, name));
  }
  const cache = scratchFolder();
  const PATH = withCompiler ? [folder, process.env.PATH].join(delimiter) : folder;
  const env = { ...process.env, PATH, XDG_CACHE_HOME: cache, npm_config_prefer_offline: 'true' };
  for (const name of ['NODE_TEST_CONTEXT', 'NODE', 'npm_node_execpath', 'CC', 'CXX']) delete env[name];
  const run = async (cwd, program, ...args) =>
    (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  const fetchedNodes = (project) => [project, cache].flatMap((cwd) => globSync('{,**/.cache/}onebit-node', { cwd }));
  return { env, run, fetchedNodes };
}

/** A repository of the files as they are now, committed or not, with nothing installed or built. */
async function freshRepository({ run }) {
  const folder = scratchFolder();
  const files = await run(packageRoot, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(packageRoot, name))))
    cpSync(join(packageRoot, file), join(folder, file));
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '.');
  await run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=', 'commit', '--no-gpg-sign', '-qm', 'Test');
  return folder;
}

/** Gives what it said on standard error. */
async function assertStarts({ env }, clone) {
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
  return printed.stderr;
}

/** Gives the project's folder, and what `onebit doctor` says there. */
async function assertInstalls({ env, run }, source) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, 'npm', 'install', source);
  const onebit = join(project, 'node_modules', '.bin', 'onebit');
  const { PATH, XDG_CACHE_HOME } = env;
  await assertPlaysExactly([onebit], { PATH, XDG_CACHE_HOME });
  await assertServesApp([onebit], { PATH, XDG_CACHE_HOME });
  return { project, report: await run(project, 'env', `ONEBIT_HOME=${scratchFolder()}`, onebit, 'doctor') };
}

describe('installing', { skip }, () => {
  const usersNode = process.env.npm_node_execpath ?? process.execPath;
  let old, bare, modern, clone, tarball, isOld;

  before(async () => {
    old = machineWith(usersNode, ['micromamba']);
    bare = machineWith(usersNode, []);
    modern = machineWith(process.execPath, ['micromamba']);
    clone = await freshRepository(old);
    isOld = !isNewEnough((await old.run(clone, 'node', '--version')).trim());
  });

  test("a fresh clone starts with `npm start`, on the user's Node and with no compiler", async (context) => {
    context.diagnostic(`the user's Node is ${isOld ? 'older than 24' : '24 or later'}`);
    assert.match(await assertStarts(old, clone), /"System output" is not available/);
    assert.equal(old.fetchedNodes(clone).length, isOld ? 1 : 0);
    assert.equal(await old.run(clone, 'git', 'status', '--short'), '');
  });

  test('on Node 24 it starts and packs, and no second Node is fetched', async () => {
    rmSync(join(clone, 'node_modules', '.cache'), { recursive: true, force: true });
    await assertStarts(modern, clone);
    tarball = join(clone, (await modern.run(clone, 'npm', 'pack', '--silent', '--ignore-scripts')).trim());
    assert.deepEqual(modern.fetchedNodes(clone), []);
  });

  test('the tarball installs with neither a compiler nor conda, and doctor says what is missing', async () => {
    const { report } = await assertInstalls(bare, tarball);
    assert.match(report, /Missing\n.*"System output".*\n.*C\+\+ compiler/);
    if (isOld) assert.ok(report.includes(`Node ${REPACK_VERSION}`), report);
  });

  test('the tarball installs whole on Node 24 with a compiler', async () => {
    const machine = machineWith(process.execPath, ['micromamba'], { withCompiler: true });
    const { project, report } = await assertInstalls(machine, tarball);
    assert.doesNotMatch(report, /Missing/);
    assert.deepEqual(machine.fetchedNodes(project), []);
  });

  test("a git URL installs on the user's Node", () => assertInstalls(old, `git+file://${clone}`));

  test('a git URL installs on Node 24, and no second Node is fetched', async () => {
    const { project } = await assertInstalls(modern, `git+file://${clone}`);
    assert.deepEqual(modern.fetchedNodes(project), []);
  });

  test('the repack of Node is published for every system, with the contents that are pinned', async () => {
    for (const [name, integrity] of Object.values(REPACKS))
      assert.equal(
        (await modern.run(clone, 'npm', 'view', `${name}@${REPACK_VERSION}`, 'dist.integrity')).trim(),
        integrity,
      );
  });
});
