import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dsdTone } from '../support/click.ts';
import { runOnebit, startOnebit } from '../support/cli.ts';
import { audioOf } from '../support/converted.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { channelOf, toDb, toneOf } from '../support/spectrum.ts';
import { until } from '../support/until.ts';

const posixOnly = { skip: process.platform === 'win32' && 'needs POSIX links, signals and limits' };
const TONE = dsfFile(dsdTone(70_560, { hertz: 1000 }));

/** A folder that holds in.dsf, and a way to run the command there. */
function setUp(bytes = TONE) {
  const cwd = scratchFolder();
  const env = { ONEBIT_HOME: scratchFolder() };
  writeFileSync(join(cwd, 'in.dsf'), bytes);
  return {
    cwd,
    env,
    at: (name) => join(cwd, name),
    convert: (...args) => runOnebit(['convert', ...args], env, { cwd }),
  };
}

test('it says what it wrote, and with --json prints only that', async () => {
  const { convert } = setUp();
  const copied = await convert('in.dsf', 'OUT.DFF');
  assert.deepEqual([copied.code, copied.stdout], [0, 'OUT.DFF: DSD64, 0:00, bit for bit\n']);
  const loud = await convert('in.dsf', 'out.flac', '--rate', '48000', '--bits', '16', '--gain', '9', '--json');
  const { clipped, ...result } = JSON.parse(loud.stdout);
  const audio = { sampleRate: 48000, channels: 2, bits: 16, dsd: null, dop: false, seconds: 0.2 };
  assert.deepEqual(result, { path: 'out.flac', ...audio, bitExact: false, gainDb: 9, overloads: 0, warnings: [] });
  assert.match(loud.stderr, new RegExp(`out\\.flac: ${Number(clipped)} samples were clipped`));
});

test('--eq reads Equalizer APO text, and --gain adds to its preamp', async () => {
  const { convert, at } = setUp();
  writeFileSync(at('eq.txt'), 'Preamp: -5 dB\r\nFilter 1: ON PK Fc 1000 Hz Gain 3 dB Q 1\r\n');
  assert.equal((await convert('in.dsf', 'out.dsf', '--eq', 'eq.txt', '--gain', '-1')).code, 0);
  const { amplitude } = toneOf(channelOf((await audioOf(at('out.dsf'))).samples, 2), 2822400, 1000);
  assert.ok(Math.abs(toDb(amplitude / 0.4) + 3) < 0.01);
});

test('a mistake is one line, and writes nothing', async () => {
  const { convert, cwd } = setUp();
  for (const [args, reason] of [
    [['gone.dsf', 'out.wav'], /gone\.dsf: no such file/],
    [['in.dsf', 'nowhere/out.wav'], /nowhere\/out\.wav: no such file or folder/],
    [['in.dsf', 'out.wav', '--eq', 'gone.txt'], /gone\.txt: no such file/],
    [['in.dsf', 'out.wav', '--bits', '20'], /Give one of 16, 24, 32/],
  ]) {
    const { code, stdout, stderr } = await convert(...args);
    assert.deepEqual([code, stdout, stderr.trim().split('\n').length], [1, '', 1]);
    assert.match(stderr, reason);
  }
  assert.deepEqual(readdirSync(cwd), ['in.dsf']);
});

test('a file is replaced only with --force, and the source never, by any name', posixOnly, async () => {
  const { convert, at } = setUp();
  writeFileSync(at('out.dsf'), 'mine');
  assert.match((await convert('in.dsf', 'out.dsf')).stderr, /already exists; add --force/);
  assert.equal(readFileSync(at('out.dsf'), 'utf8'), 'mine');
  assert.equal((await convert('in.dsf', 'out.dsf', '--force')).code, 0);
  assert.ok(readFileSync(at('out.dsf')).equals(TONE));

  symlinkSync('in.dsf', at('soft.dsf'));
  linkSync(at('in.dsf'), at('hard.wav'));
  writeFileSync(at('in.cue'), 'FILE "in.dsf" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n');
  for (const names of [
    ['soft.dsf', './in.dsf'],
    ['in.dsf', 'soft.dsf'],
    ['in.dsf', 'hard.wav'],
    ['in.cue', 'in.dsf'],
  ])
    assert.match((await convert(...names, '--force', '--gain', '-6')).stderr, /it is the file being converted/);
  assert.ok(readFileSync(at('in.dsf')).equals(TONE));
});

test('Ctrl-C leaves no partial file', posixOnly, async () => {
  const { cwd, env } = setUp(dsfFile(new Uint8Array(20_000_000).fill(0x69)));
  const { child, done } = startOnebit(['convert', 'in.dsf', 'out.dsf', '--dsd', '512'], env, { cwd });
  await until(() => readdirSync(cwd).length > 1);
  child.kill('SIGINT');
  const { code, stderr } = await done;
  assert.deepEqual([code, readdirSync(cwd)], [130, ['in.dsf']]);
  assert.match(stderr, /out\.dsf: cancelled/);
});

test('a disk that takes no more leaves the old file and no partial one', posixOnly, () => {
  const { cwd, at } = setUp();
  writeFileSync(at('out.wav'), 'mine');
  // A limit on file size stands in for a full disk: both fail a write part way through.
  const command = [
    process.execPath,
    join(import.meta.dirname, '../../core/cli/main.ts'),
    'convert',
    'in.dsf',
    'out.wav',
    '--force',
  ];
  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 100 && exec "$@"', 'sh', ...command], {
    cwd,
    encoding: 'utf8',
  });
  assert.deepEqual([status, readdirSync(cwd), readFileSync(at('out.wav'), 'utf8')], [1, ['in.dsf', 'out.wav'], 'mine']);
  assert.match(stderr, /out\.wav: the file is too large for this disk\n$/);
});
