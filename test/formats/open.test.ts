import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileKind } from '../../core/formats/file-kinds.ts';
import { openSource, probe } from '../../core/formats/open.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { folderOf } from '../support/sheets.ts';
import { assertExact, saved } from '../support/source-checks.ts';

test('content decides the format, not the extension', async () => {
  assert.equal((await probe(saved('flac', dsfFile(randomBytes(64))))).container, 'dsf');
  assert.equal((await probe(saved('mp3', wavFile(tones(9))))).container, 'wav');
  assert.equal((await probe(saved('download', wavFile(tones(9))))).container, 'wav');
});

test('an empty, foreign or missing file gets one clear line', async () => {
  const at = folderOf({
    'empty.dsf': '',
    'page.dsf': '<html>Not found</html>',
    'noise.mp3': randomBytes(300_000),
    'a.m3u': 'x',
    'dir.flac/x': '',
  });
  const causes = {
    'empty.dsf': 'the file is empty',
    'page.dsf': 'it is not audio in a format that Onebit knows',
    'noise.mp3': 'it holds no MP3 audio',
    'a.m3u': 'it is a playlist, not a track',
    'gone.flac': 'no such file or folder',
  };
  for (const [name, cause] of Object.entries(causes))
    for (const attempt of [probe, (path) => openSource({ path })])
      await assert.rejects(attempt(at(name)), { name: 'OnebitError', message: `${at(name)}: ${cause}` });
  await assert.rejects(probe(at('dir.flac')), { name: 'OnebitError' });
});

test('a plain file is its own track 1, and has no other', async () => {
  const path = saved('wav', wavFile(tones(9)));
  await assertExact({ path, track: 1 }, tones(9));
  await assert.rejects(openSource({ path, track: 2 }), { code: 'invalid', message: /no track 2/ });
});

test('kinds of file by name', () => {
  const names = ['a.DSF', 'a.Cue', 'a.M3U8', 'x/._a.dsf', 'a.jpg', 'flac'];
  assert.deepEqual(names.map(fileKind), ['audio', 'cue', 'playlist', undefined, undefined, undefined]);
});
