import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { exportTracks } from '../../core/convert/export-tracks.ts';
import { probe } from '../../core/formats/open.ts';
import { valuesOf } from '../../core/formats/tags/values.ts';
import { converterIn } from '../support/converted.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { ffprobe, needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, sine, toDb, toneOf } from '../support/spectrum.ts';

const { save, convert } = converterIn(scratchFolder());
const music = tones(12 * 588);
const tagged = (...tags) => encodeWithFlac(wavFile(music), ...tags.map((tag) => `--tag=${tag}`));
const commentsOf = (path) =>
  runTool('metaflac', '--no-utf8-convert', '--export-tags-to=-', path).toString().trim().split('\n').sort();
const sheet = (file, flags = '') =>
  `FILE "${file}" WAVE\nTRACK 01 AUDIO\nTITLE "a"\n${flags}INDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "b"\n${flags}INDEX 01 00:00:05\n`;
const tracksIn = async (path) =>
  (await probe(path)).tracks?.map(({ tags, seconds }) => [tags.title, Math.round(75 * seconds)]);

test('every value of every tag goes through ID3 and back, under the names of each', needsReferenceTools, async () => {
  const tags = [
    'ARTIST=Ada Reed',
    'ARTIST=Bo Lund',
    'CATALOGNUMBER=X-1',
    `COMMENT=${'long '.repeat(4000)}end`,
    'CONDUCTOR=Cy Moor',
    'MUSICBRAINZ_ALBUMID=00000000-0000-4000-8000-000000000001',
    'MUSICBRAINZ_TRACKID=00000000-0000-4000-8000-000000000002',
    'MY OWN=one',
    'MY OWN=two',
    'PERFORMER=Di Vale (violin)',
    'TRACKNUMBER=3',
    'TRACKTOTAL=12',
  ];
  for (const extension of ['wav', 'dsf', 'dff']) {
    const { path } = await convert(tagged(...tags), extension);
    for (const name of ['MusicBrainz Album Id', 'UFID', 'TMCL', 'TPE3'])
      assert.ok(readFileSync(path).includes(name), name);
    if (extension === 'dsf') assert.equal(ffprobe(path).format.tags.track, '3/12');
    assert.deepEqual(commentsOf((await convert(path, 'flac')).path), tags);
  }
});

test('tags about the level are kept only while the level is', needsReferenceTools, async () => {
  const levels = ['R128_TRACK_GAIN=-512', 'REPLAYGAIN_TRACK_GAIN=-3.00 dB'];
  const source = tagged(...levels, 'TITLE=A');
  assert.deepEqual(commentsOf((await convert(source, 'flac', { rate: 48000 })).path), [...levels, 'TITLE=A']);
  assert.deepEqual(commentsOf((await convert(source, 'flac', { gainDb: -1 })).path), ['TITLE=A']);
});

test(
  'a whole image keeps its tracks, from its own sheet or one beside it, and one track does not',
  needsReferenceTools,
  async () => {
    const beside = save('cue', sheet(basename(save('wav', wavFile(music)))));
    for (const image of [tagged(`CUESHEET=${sheet('image.wav')}`), beside]) {
      for (const [extension, options] of [['flac'], ['wav', { rate: 48000 }], ['dsf'], ['dff']])
        assert.deepEqual(await tracksIn((await convert(image, extension, options)).path), [
          ['a', 5],
          ['b', 7],
        ]);
      assert.equal(await tracksIn((await convert({ path: image, track: 2 }, 'flac')).path), undefined);
    }
  },
);

test("the library's corrections go into an export's tags and names", needsReferenceTools, async () => {
  const tracks = [
    { path: tagged('TITLE=Wrong', 'GENRE=Jazz'), corrections: [{ tags: { title: 'Right', trackNumber: 2 } }] },
  ];
  const request = { tracks, folder: scratchFolder(), container: 'flac', options: {} };
  const { written } = await exportTracks(request, () => {}, new AbortController().signal);
  assert.equal(basename(written[0]), '02 Right.flac');
  assert.deepEqual(commentsOf(written[0]), ['GENRE=Jazz', 'TITLE=Right', 'TRACKNUMBER=2']);
});

test('pre-emphasis stays marked in a copy, and is undone by any other conversion', async () => {
  const tone = Int32Array.from(sine(12 * 588, 44100, 10_000), (value) => Math.round(16000 * value) << 16);
  const both = new Int32Array(2 * tone.length).map((_, at) => tone[at >> 1]);
  const image = save('cue', sheet(basename(save('wav', wavFile(both))), 'FLAGS PRE\n'));
  const flagsOf = async ({ path }) => {
    const info = await probe(path);
    return (info.tracks ?? [info]).map(({ preEmphasis }) => preEmphasis === true);
  };
  const copy = await convert({ path: image, track: 2 }, 'flac');
  assert.deepEqual(
    [copy.bitExact, await flagsOf(copy), await flagsOf(await convert(image, 'wav'))],
    [true, [true], [true, true]],
  );
  const changed = await convert(copy.path, 'flac', { rate: 88200 });
  const level = ({ samples, format }) =>
    toneOf(channelOf(samples, 2).subarray(1500, -1500), format.rate, 10_000).amplitude;
  assert.ok(Math.abs(toDb(level(changed) / level(copy)) + 7.6) < 0.05);
  assert.deepEqual(
    [await flagsOf(changed), valuesOf((await probe(changed.path)).tags).has('PRE_EMPHASIS')],
    [[false], false],
  );
});

test(
  'whatever was replaced, cut, padded or skipped is reported, and is not bit for bit',
  needsReferenceTools,
  async () => {
    const flac = readFileSync(encodeWithFlac(wavFile(music), '-b1152'));
    const lacking = `${sheet(basename(save('wav', wavFile(music))))}FILE "gone.wav" WAVE\nTRACK 03 AUDIO\nINDEX 01 00:00:00\n`;
    for (const [path, options, words] of [
      [save('flac', Buffer.from(flac).fill(0, 5000, 5020)), {}, /damaged audio/],
      [save('flac', flac.subarray(0, 9000)), {}, /cut off/],
      [save('dsf', dsfFile(dsdMusic(4001))), { dop: true }, /one byte of silence/],
      [save('cue', lacking), {}, /gone\.wav/],
    ]) {
      const { bitExact, warnings } = await convert(path, 'wav', options);
      assert.equal(bitExact, false);
      assert.match(warnings.join(), words);
    }
  },
);

test('DTS in the guise of PCM is copied, but never filtered or modulated', async () => {
  const disguised = music.slice();
  disguised.set(
    [0x1fff, 0xe800, 0x07f1].map((word) => word << 16),
    1000,
  );
  const path = save('wav', wavFile(disguised));
  assertSameBytes((await convert(path, 'flac')).samples, disguised);
  for (const [extension, options] of [['dsf'], ['flac', { rate: 48000 }], ['wav', { fadeInSeconds: 1 }]])
    await assert.rejects(convert(path, extension, options), { code: 'unsupported', message: /holds DTS surround/ });
});
