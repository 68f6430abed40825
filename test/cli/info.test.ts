import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runOnebit } from '../support/cli.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { randomBytes } from '../support/random.ts';
import { folderOf } from '../support/sheets.ts';

const sheetOver = (name) =>
  `TITLE "Album"\nFILE "${name}" WAVE\nTRACK 01 AUDIO\nTITLE "One"\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "Two"\nINDEX 01 00:00:03`;
const dsf = dsfFile(randomBytes(2 * 35_280), { tag: id3Tag({ TIT2: 'Title \x1b[2J' }) });
const at = folderOf({
  'a.dsf': dsf,
  'cut.dsf': dsf.subarray(0, 20_000),
  'a.cue': sheetOver('a.dsf'),
  'gone.cue': sheetOver('gone.wav'),
  'a.m3u': 'a.dsf\na.cue',
});
const info = (name, ...options) => runOnebit(['info', at(name), ...options], { ONEBIT_HOME: at('home') });

test('--json has every key, with null for a missing tag', async () => {
  const { code, stdout, stderr } = await info('a.dsf', '--json');
  assert.deepEqual([code, stderr], [0, '']);
  assert.deepEqual(JSON.parse(stdout), {
    container: 'dsf',
    codec: 'dsd',
    sampleRate: 2822400,
    channels: 2,
    seconds: 0.1,
    title: 'Title \x1b[2J',
    artist: null,
    album: null,
    bitsPerSample: 1,
    hasCover: false,
    preEmphasis: false,
    details: { credits: [] },
    tags: { title: 'Title \x1b[2J' },
  });
});

test('the plain form is for people, and tags cannot steer their terminal', async () => {
  const { stdout } = await info('a.dsf');
  assert.match(stdout, /^Title +Title +\[2J\n(.*\n)*Format +DSD64\n/);
});

test('sheets and playlists list their tracks', async () => {
  const sheet = JSON.parse((await info('a.cue', '--json')).stdout);
  assert.deepEqual(
    [sheet.container, sheet.album, sheet.tracks],
    [
      'cue',
      'Album',
      [
        { title: 'One', seconds: 0.04 },
        { title: 'Two', seconds: 0.06 },
      ],
    ],
  );
  const list = JSON.parse((await info('a.m3u', '--json')).stdout);
  assert.deepEqual([list.container, list.tracks.length], ['m3u', 3]);
});

test('a sheet without its audio is still shown, and the command fails with the cause', async () => {
  const { code, stdout, stderr } = await info('gone.cue', '--json');
  const { album, sampleRate, tracks } = JSON.parse(stdout);
  assert.deepEqual(
    [album, sampleRate, tracks],
    [
      'Album',
      null,
      [
        { title: 'One', seconds: 0.04 },
        { title: 'Two', seconds: null },
      ],
    ],
  );
  assert.deepEqual([code, stderr], [1, `onebit: ${at('gone.cue')}: its audio file "gone.wav" is missing\n`]);
});

test('warnings and failures go to standard error', async () => {
  const cut = await info('cut.dsf', '--json');
  assert.deepEqual([cut.code, JSON.parse(cut.stdout).container], [0, 'dsf']);
  assert.match(cut.stderr, /cut off/);
  const { code, stdout, stderr } = await info('missing.dsf', '--json');
  assert.deepEqual([code, stdout, stderr], [1, '', `onebit: ${at('missing.dsf')}: no such file or folder\n`]);
});
