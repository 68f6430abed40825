import assert from 'node:assert/strict';
import { symlinkSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { expandPaths } from '../../core/formats/expand.ts';
import { readPlaylist } from '../../core/formats/playlist.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { folderOf, NAMES_BY_ENCODING, savedForms } from '../support/sheets.ts';

const wav = wavFile(tones(2000));

async function expanded(at, ...names) {
  const { tracks, problems } = await expandPaths(names.map((name) => at(name)));
  const label = ({ ref }) => relative(at(), ref.path).replaceAll('\\', '/') + (ref.track ? `#${ref.track}` : '');
  return { tracks: tracks.map(label), problems };
}

test('every way of writing a path finds the file', async () => {
  const name = 'Album/No. #1 é 100%.wav';
  const at = folderOf({ [name]: wav, 'Lists/other.txt': '' });
  const entries = [
    name,
    `./${name}`,
    `"${name}"`,
    'Lists\\..\\Album\\No. #1 é 100%.wav',
    name.toUpperCase(),
    name.normalize('NFD'),
    at(name),
    pathToFileURL(at(name)).href,
    `file://${at(name)}`,
    pathToFileURL(at(name)).href.replace('file://', 'FILE://localhost'),
    'D:\\Music\\Album\\No. #1 é 100%.wav',
    `file:///D:/Music/${name}`,
    '\\\\nas\\share\\Album\\No. #1 é 100%.wav',
  ].filter((entry) => process.platform !== 'win32' || !entry.startsWith('\\\\'));
  writeFileSync(at('a.m3u'), ['#EXTM3U', '', '#EXTINF:1,Title', ...entries.map((entry) => ` ${entry}\t`)].join('\n'));
  const { paths, problems } = await readPlaylist(at('a.m3u'));
  assert.deepEqual([paths, problems], [entries.map(() => at(name)), []]);
});

test('addresses and missing files are reported, and the rest plays', async () => {
  const at = folderOf({ 'a.wav': wav, 'a.m3u8': 'https://radio.invalid/live\ngone.wav\na.wav', 'none.m3u': '#EXTM3U' });
  assert.deepEqual(await expanded(at, 'a.m3u8', 'none.m3u'), {
    tracks: ['a.wav'],
    problems: [
      `${at('a.m3u8')}: https://radio.invalid/live is a network address, and Onebit plays only files`,
      `${at('a.m3u8')}: its entry "gone.wav" is missing`,
      `${at('none.m3u')}: the playlist has no entries`,
    ],
  });
});

test('M3U and PLS give the same files in every encoding and line end', async () => {
  for (const [encoding, names] of Object.entries(NAMES_BY_ENCODING)) {
    const [first, second] = names.map((name) => `${name}.wav`);
    const at = folderOf({ [first]: wav, [second]: wav });
    const lists = {
      'a.M3U': `${first}\n${second}`,
      'a.pls': `[playlist]\nFile10=${second}\nTitle10=x\nfile2 = ${first}\nVersion=2\n`,
    };
    for (const [list, text] of Object.entries(lists)) {
      for (const form of savedForms(text, encoding)) {
        writeFileSync(at(list), form);
        const { paths, problems } = await readPlaylist(at(list));
        assert.deepEqual([paths, problems], [[at(first), at(second)], []]);
      }
    }
  }
});

test('playlists that include themselves end, and one may be included twice', async () => {
  const at = folderOf({ 'a.wav': wav, 'a.m3u': 'b.m3u\nb.m3u\na.m3u', 'b.m3u': 'a.wav\na.m3u' });
  assert.deepEqual(await expanded(at, 'a.m3u'), {
    tracks: ['a.wav', 'a.wav'],
    problems: [`${at('a.m3u')}: it includes itself`],
  });
});

test('playlists that multiply each other end at the limit', async () => {
  const lists = Array.from({ length: 30 }, (_, level) => [`${level}.m3u`, `${level + 1}.m3u\n`.repeat(10)]);
  const { tracks, problems } = await expanded(
    folderOf({ ...Object.fromEntries(lists), '30.m3u': 'a.wav', 'a.wav': wav }),
    '0.m3u',
  );
  assert.ok(tracks.length > 0 && tracks.length < 1000);
  assert.match(problems.join(), /more than the limit/);
});

test('a folder plays in natural order, with audio under a sheet only once', async () => {
  const sheet = 'FILE "Image.flac" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:01';
  const at = folderOf({
    '10.wav': wav,
    '2.WAV': wav,
    '._2.WAV': 'attributes',
    'cover.jpg': '',
    'all.m3u': '10.wav',
    '3.wav': 'broken',
    '.hidden/a.wav': wav,
    'CD 10/a.wav': wav,
    'CD 10/stale.cue': sheet,
    'cd 2/Image.wav': wav,
    'cd 2/one.cue': sheet,
    'cd 2/one.utf8.cue': sheet,
  });
  symlinkSync(at(), at('cd 2/loop'), 'junction');
  const { tracks, problems } = await expanded(at, '');
  assert.deepEqual(tracks, ['2.WAV', '10.wav', 'cd 2/one.cue#1', 'cd 2/one.cue#2', 'CD 10/a.wav']);
  assert.deepEqual(
    problems.map((line) => line.split(': ')[0]),
    ['3.wav', 'cd 2/loop', 'CD 10/stale.cue'].map((name) => at(name)),
  );
});

test('a path with nothing to play says so', async () => {
  const at = folderOf({ 'art/cover.jpg': '' });
  assert.deepEqual((await expanded(at, 'art', 'gone')).problems, [
    `${at('art')}: there is no audio in it`,
    `${at('gone')}: no such file or folder`,
  ]);
});
