// Electron gives a process 1 TiB of addresses, which is room for 127 WebAssembly memories. `ulimit -v` does the same.
import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { joinSamples } from '../../core/audio.ts';
import { BUILT_ENTRY } from '../support/cli.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

const TEBIBYTE = 2 ** 40;
/** A quarter of the addresses is filled by a quarter of the threads, which a shorter recording starts. */
const SHARE = process.env.ONEBIT_HEAVY === '1' ? 1 : 1 / 4;
const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, '../support/many-cores.cjs'))}` };
const needsPrlimit = { skip: spawnSync('prlimit', ['--version']).error ? 'prlimit is not installed' : false };
const heavy = { skip: SHARE === 1 ? false : 'set ONEBIT_HEAVY=1' };
const music = dsdMusic(40_000);
const repeated = (times) => joinSamples(Array(times).fill(music));

function limited(...args) {
  return promisify(execFile)('prlimit', [`--as=${SHARE * TEBIBYTE}`, process.execPath, ...args], {
    env: { ...process.env, ...env },
  });
}

const memoriesOf = (pid) => Number(/VmSize:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))[1]) / 2 ** 23;

test('a thread that keeps making kernels holds only a few dead ones', needsPrlimit, async () => {
  const { loadKernel } = await import('../../core/dsp/load-kernel.ts');
  const before = memoriesOf('self');
  let most = 0;
  for (let made = 0; made < 60; made++) {
    loadKernel('quantise');
    most = Math.max(most, memoriesOf('self') - before);
  }
  assert.ok(most < 20, `${most} memories`);
});

test(
  'with 32 cores and few addresses, conversion to FLAC and to DSD gives what one thread does',
  needsPrlimit,
  async () => {
    const folder = scratchFolder();
    const input = join(folder, 'in.dsf');
    for (const [extension, times, ...flags] of [
      ['flac', 1800 * SHARE, '--rate', '192000'],
      ['dsf', 40 * SHARE, '--dsd', '128'],
    ]) {
      writeFileSync(input, dsfFile(repeated(times)));
      const [many, one] = ['many', 'one'].map((name) => join(folder, `${name}.${extension}`));
      await limited(BUILT_ENTRY, 'convert', input, many, ...flags);
      await limited(BUILT_ENTRY, 'convert', input, one, ...flags, '--threads', '1');
      assert.ok(readFileSync(many).equals(readFileSync(one)));
    }
  },
);

test('so do two exports, one of 50 tracks, during playback, seeks, analysis and scans', heavy, async (t) => {
  const [shelf, first, second] = [scratchFolder(), scratchFolder(), scratchFolder()];
  for (let number = 1; number <= 50; number++) {
    mkdirSync(join(shelf, `${number}`));
    const tag = id3Tag({ TIT2: `Part ${number}`, TALB: `Album ${number}`, TRCK: 1 });
    writeFileSync(join(shelf, `${number}`, 'a.dsf'), dsfFile(repeated(number % 25 === 1 ? 100 : 1), { tag }));
  }
  const { api, child, stop } = await serveApp({ env, entry: BUILT_ENTRY });
  let most = 0;
  const watch = setInterval(() => (most = Math.max(most, memoriesOf(child.pid))), 20);
  t.after(() => {
    clearInterval(watch);
    return stop();
  });
  assert.equal(spawnSync('prlimit', [`--as=${TEBIBYTE}`, `--pid=${child.pid}`]).status, 0);
  await api.library.addFolder({ path: shelf });
  const ids = await until(async () => {
    const { items } = await api.library.tracks({ offset: 0, limit: 100 });
    return items.length === 50 && items.map(({ id }) => id);
  });
  await api.outputs.select({ id: 'virtual' });
  await api.player.play({ selection: { kind: 'tracks', ids } });

  async function exported(ids, folder, container, options) {
    let last;
    for await (last of await api.export({ selection: { kind: 'tracks', ids }, folder, container, options }));
    return last;
  }
  let busy = true;
  const exports = Promise.all([
    exported(ids, first, 'flac', { rate: 192000 }),
    exported(ids.slice(1, 4), second, 'dsf', { dsd: 128 }),
  ]).finally(() => (busy = false));
  for (let round = 0; busy && round < 6; round++) {
    await api.library.scan({ reread: true });
    await api.player.play({ selection: { kind: 'tracks', ids } });
    await api.player.seek({ seconds: 0.05 });
    await until(async () => (await api.player.status()).state === 'playing');
    await api.analysis.track({ trackId: ids[round % ids.length] });
  }
  for (const { state, failures } of await exports) assert.deepEqual([state, failures], ['done', []]);
  assert.deepEqual([readdirSync(first).length, readdirSync(second).length], [50, 3]);
  t.diagnostic(`at most ${Math.round(most)} memories`);
  assert.ok(most < 110, `${most} memories`);
});
