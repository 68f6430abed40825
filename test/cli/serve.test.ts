import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { connectToRunningApp } from '../../core/api/server/client.ts';
import { BUILT_ENTRY, runOnebit } from '../support/cli.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

const needsSignals = { skip: process.platform === 'win32' && 'Windows has no signals' };

async function serveFor(context, options) {
  const served = await serveApp(options);
  context.after(() => served.stop());
  return served;
}

test('serve prints one address, leaves a private note for ctl, and ends cleanly', needsSignals, async (context) => {
  const served = await serveFor(context);
  const note = join(served.home, 'running.json');
  assert.equal(statSync(note).mode & 0o777, 0o600);
  const { api } = await connectToRunningApp(served.home);
  await assert.rejects(api.player.playPaths({ paths: ['/no/such.dsf'] }), {
    name: 'OnebitError',
    message: /such\.dsf/,
  });

  const { code, stdout, stderr } = await served.stop('SIGTERM');
  assert.deepEqual([code, stderr], [0, '']);
  assert.match(stdout, /^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{48}\n$/);
  assert.ok(!existsSync(note));
  await assert.rejects(api.player.status(), { name: 'OnebitError', message: /closed/ });
  await assert.rejects(connectToRunningApp(served.home), { name: 'OnebitError', message: /not running/ });
});

test('a second server is refused, but a crash leaves nothing in the way, and the token lasts', async (context) => {
  const first = await serveFor(context);
  const second = await runOnebit(['serve', '--port', '0'], first.env);
  assert.deepEqual([second.code, second.stdout], [1, '']);
  assert.match(second.stderr, new RegExp(`^onebit: .*already running.*${first.child.pid}.*\n$`));

  await first.stop('SIGKILL');
  await assert.rejects(connectToRunningApp(first.home), /not running/);
  assert.equal((await serveFor(context, { home: first.home })).token, first.token);
});

test('a port that is taken, or no port at all, gets one line', async (context) => {
  const { port } = new URL((await serveFor(context)).origin);
  const cases = [
    [['--port', port], /another program is using the port/],
    [['--port', '80.5'], /whole number/],
    [['--host', ''], /address or a name/],
  ];
  for (const [args, cause] of cases) {
    const { code, stderr } = await runOnebit(['serve', ...args], { ONEBIT_HOME: scratchFolder() });
    assert.deepEqual([code, stderr.trim().split('\n').length], [1, 1]);
    assert.match(stderr, cause);
  }
});

test('a browser can walk the folders, and have a queued track analysed; a failure in play is logged', async (context) => {
  const { api, printed } = await serveFor(context);
  const folder = scratchFolder();
  for (const name of ['Disc 10', 'Disc 2', '.hidden']) mkdirSync(join(folder, name));
  for (const name of ['a.dsf', '._a.dsf', 'notes.doc']) writeFileSync(join(folder, name), dsfFile(dsdMusic(40_960)));
  symlinkSync(join(folder, 'Disc 2'), join(folder, 'link'), 'junction');

  const { parent, entries } = await api.files.browse({ path: folder });
  assert.equal(parent, dirname(folder));
  assert.deepEqual(
    entries.map(({ name, kind }) => `${kind} ${name}`),
    ['folder Disc 2', 'folder Disc 10', 'folder link', 'audio a.dsf'],
  );
  const start = await api.files.browse();
  assert.equal(start.path, start.places[0].path);
  await assert.rejects(api.files.browse({ path: join(folder, 'gone') }), /gone: no such file or folder/);

  await api.player.playPaths({ paths: [entries.at(-1).path], when: 'last' });
  const { key } = (await api.queue.page({ offset: 0, limit: 1 })).items[0];
  assert.equal((await api.analysis.track({ queueKey: key })).spectrogram.maxHz, 100_000);
  rmSync(entries.at(-1).path);
  await api.player.resume();
  await until(() => /^onebit: .*a\.dsf: no such file/.test(printed.stderr));
  for (const unknown of [{ queueKey: key + 1 }, { trackId: 999 }])
    await assert.rejects(api.analysis.track(unknown), { name: 'OnebitError' });
});

test('what is found damaged at the start is logged, though no page is open', async () => {
  const home = scratchFolder();
  for (const name of ['library.db', 'token.json']) writeFileSync(join(home, name), 'damaged'.repeat(1000));
  const { stderr } = await (await serveApp({ home, entry: BUILT_ENTRY })).stop();
  for (const name of [/^onebit: .*library\.db/m, /^onebit: .*token\.json/m]) assert.match(stderr, name);
});

const canMount = process.env.ONEBIT_HEAVY && process.platform === 'linux' && process.getuid() === 0;

test(
  'it starts and plays with a full disk',
  { skip: !canMount && 'it needs root and ONEBIT_HEAVY=1' },
  async (context) => {
    const home = scratchFolder();
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', home]);
    context.after(() => spawnSync('umount', ['--lazy', home]));
    await (await serveApp({ home, entry: BUILT_ENTRY })).stop();
    rmSync(join(home, 'token.json'));
    assert.throws(() => writeFileSync(join(home, 'ballast'), Buffer.alloc(2 ** 22)), { code: 'ENOSPC' });

    const { api, printed } = await serveFor(context, { home, entry: BUILT_ENTRY });
    const path = join(scratchFolder(), 'a.dsf');
    writeFileSync(path, dsfFile(dsdMusic(352_800)));
    await api.outputs.select({ id: (await api.outputs.list()).find(({ name }) => name === 'Virtual DAC').id });
    await api.player.setOrder({ repeat: 'one' });
    await api.player.playPaths({ paths: [path] });
    await until(async () => (await api.player.status()).seconds > 0.2);
    assert.match(printed.stderr, /running\.json: the disk is full/);
  },
);
