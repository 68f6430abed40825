import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'node:test';
import { joinSamples } from '../../core/audio.ts';
import { convertShelf } from '../../core/convert/convert-shelf.ts';
import { probe } from '../../core/formats/open.ts';
import { BUILT_ENTRY, runOnebit, startOnebit } from '../support/cli.ts';
import { audioOf } from '../support/converted.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { until } from '../support/until.ts';

const dsd = dsdMusic(12_000);
const pcm = tones(12 * 588);
const SHEET =
  'FILE "image.wav" WAVE\nTRACK 01 AUDIO\nTITLE "A/B"\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "nul"\nINDEX 01 00:00:05\n';

const track = (number, album = 'Album', audio = dsd.subarray(8000 * (number - 1), 8000 * number)) =>
  dsfFile(audio, { tag: id3Tag({ TIT2: `Part ${number}`, TALB: album, TRCK: number }) });
const album = (folder, name = 'Album') =>
  Object.fromEntries([1, 2, 3].map((number) => [`${folder}/${number}.dsf`, track(number, name)]));

function setUp(files) {
  const cwd = scratchFolder();
  const at = (name) => join(cwd, name);
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), bytes);
  }
  const list = (folder) =>
    readdirSync(at(folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(at(folder), join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
      .sort();
  const command = (...args) => [['convert', ...args], { ONEBIT_HOME: scratchFolder() }, { cwd, entry: BUILT_ENTRY }];
  const shelve = (inputs, folder, container, { threads = 1, replace, ...options } = {}) =>
    convertShelf(
      { inputs: inputs.map(at), folder: at(folder), container, options, replace },
      { signal: new AbortController().signal, threads, onProgress() {} },
    );
  return { at, list, command, shelve };
}

test('a shelf keeps its tree, tags and covers, an image becomes its tracks, and a bad file stops nothing', async () => {
  const { at, list, command } = setUp({
    ...album('in/Box/CD1'),
    'in/Box/cover.jpg': 'box',
    'in/Box/CD1/Scans/back.png': 'back',
    'in/Rip/image.wav': wavFile(pcm),
    'in/Rip/image.cue': SHEET,
    'in/Rip/rip.log': 'log',
    'in/bad.dsf': 'DSD nonsense',
  });
  const { code, stdout, stderr } = await runOnebit(...command('in', 'out', '--to', 'flac', '--json'));
  const { written, skipped, failures } = JSON.parse(stdout);
  assert.deepEqual([code, written.length, skipped, failures.length], [1, 5, [], 1]);
  assert.match(stderr, /bad\.dsf/);
  assert.deepEqual(list('out'), [
    ...['1.flac', '2.flac', '3.flac', 'Scans/back.png'].map((name) => `Box/CD1/${name}`),
    'Box/cover.jpg',
    'Rip/01 A-B.flac',
    'Rip/02 nul.flac',
  ]);
  assert.equal((await probe(at('out/Box/CD1/2.flac'))).tags.title, 'Part 2');
  assertSameBytes((await audioOf(at('out/Rip/02 nul.flac'))).samples, pcm.subarray(2 * 5 * 588));
  assert.deepEqual(
    [written[0].sampleRate, written[0].bitExact, written[4].bitExact, written[4].source.track],
    [176400, false, true, 2],
  );
});

test('several inputs keep apart, whatever their names', async () => {
  const { list, shelve } = setUp({
    'a/X/1.dsf': track(1),
    'a/X/1.wav': wavFile(pcm),
    'b/X/1.dsf': track(1),
    'b/Y/1.dsf': track(1),
  });
  await shelve(['a/X', 'b/Y', 'b/Y/1.dsf'], 'folders', 'wav');
  assert.deepEqual(list('folders'), ['X/1 (2).wav', 'X/1.wav', 'Y/1.wav']);
  await shelve(['b/X', 'b/Y/1.dsf', 'a/X'], 'namesakes', 'dff');
  assert.deepEqual(list('namesakes'), ['1.dff', 'a/X/1 (2).dff', 'a/X/1.dff', 'b/X/1.dff']);
});

test('going on gives the files of one whole run, on any number of threads, and leaves the others alone', async () => {
  for (const [container, options] of [
    ['flac', { rate: 48000 }],
    ['wav', { bits: 16, gainDb: 'auto' }],
    ['dsf', { dsd: 128 }],
  ]) {
    const { at, list, shelve } = setUp({ ...album('in/A'), ...album('in/B', 'Other') });
    await shelve(['in'], 'out', container, { ...options, threads: container === 'dsf' ? 2 : 1 });
    const whole = list('out').map((name) => readFileSync(at(`out/${name}`)));
    const kept = statSync(at(`out/A/1.${container}`)).ino;
    for (const name of ['A/2', 'B/3']) rmSync(at(`out/${name}.${container}`));
    const { written, skipped, failures } = await shelve(['in'], 'out', container, options);
    assert.deepEqual(
      [written.length, skipped.length, failures, statSync(at(`out/A/1.${container}`)).ino],
      [2, 4, [], kept],
    );
    list('out').forEach((name, index) => assertSameBytes(readFileSync(at(`out/${name}`)), whole[index], name));
  }
});

test('a file of another format is replaced only by force, and a source never', async () => {
  const mine = wavFile(pcm);
  const { at, list, shelve } = setUp({
    'in/1.dsf': track(1),
    'in/1.wav': mine,
    'in/2.dsf': track(2),
    'out/2.wav': mine,
  });
  assert.match((await shelve(['in/2.dsf'], 'out', 'wav')).failures.join(), /2\.wav: it already exists.*--force/);
  assert.equal((await shelve(['in/2.dsf'], 'out', 'wav', { replace: true })).written.length, 1);
  for (let round = 0; round < 2; round++) {
    assert.match(
      (await shelve(['in'], 'in', 'wav', { replace: true })).failures.join(),
      /^\S+1\.wav: .*another folder$/,
    );
    assert.deepEqual(list('in'), ['1.dsf', '1.wav', '2.dsf', '2.wav']);
  }
  assert.deepEqual(readFileSync(at('in/1.wav')), mine);
});

test('a folder inside the input is not converted again', async () => {
  const { list, shelve } = setUp({ 'in/1.dsf': track(1) });
  for (let round = 0; round < 2; round++) await shelve(['in'], 'in/copies', 'flac');
  assert.deepEqual(list('in'), ['1.dsf', 'copies/1.flac']);
});

test(
  'Ctrl-C keeps the whole files, leaves no draft, and says how to go on',
  { skip: process.platform === 'win32' },
  async () => {
    const long = (name) => track(1, name, joinSamples(Array(900).fill(dsd)));
    const { list, command } = setUp({ 'in/a/1.dsf': track(1), 'in/b/1.dsf': long('B'), 'in/c/1.dsf': long('C') });
    const { child, printed, done } = startOnebit(
      ...command('in', 'out', '--to', 'dsf', '--dsd', '512', '--threads', '2'),
    );
    await until(() => printed.stdout.includes('1.dsf'));
    child.kill('SIGINT');
    const { code, stderr } = await done;
    assert.deepEqual([code, list('out')], [130, ['a/1.dsf']]);
    assert.match(stderr, /the same command goes on/);
  },
);
