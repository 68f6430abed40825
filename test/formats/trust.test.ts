// The order of trust among sources of tags and marks, as docs/tags.md gives it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { sheetOf } from '../../core/formats/cue/write.ts';
import { expandPaths } from '../../core/formats/expand.ts';
import { openSource, probe, readCover } from '../../core/formats/open.ts';
import { detailsOf } from '../../core/formats/tags/details.ts';
import { dffChunk, dffFile, id3Tag } from '../support/dsd-files.ts';
import { encodeWithFlac, riffChunk, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { sacdImage } from '../support/sacd-image.ts';
import { folderOf } from '../support/sheets.ts';
import { assertExact, saved } from '../support/source-checks.ts';

const music = tones(30 * 588);
const tagged = (frames, options = {}) => wavFile(music, { ...options, after: [riffChunk('id3 ', id3Tag(frames))] });
const sheet = (file, ...tracks) =>
  `FILE "${file}" WAVE\n${tracks.map((lines, index) => `TRACK 0${index + 1} AUDIO\n${lines}\nINDEX 01 00:00:${index}0\n`).join('')}`;
const fields = async (path, ...keys) =>
  (await probe(path)).tracks.map(({ tags }) => keys.map((key) => tags[key]).join('|'));

const frames = Array.from({ length: 6 }, (_, index) => randomBytes(2 * 4704, index));
const marks = [
  { start: 1, length: 2, title: 'On disc', artist: 'Guest' },
  { start: 3, length: 3 },
];
const image = sacdImage({ album: 'Disc', stereo: { frames, tracks: marks }, multichannel: { frames, tracks: marks } });

test("one file a track: the file's tags count, and the sheet fills their gaps and placeholders", async () => {
  const lines = (number, title) =>
    `FILE "${number}.wav" WAVE\nTRACK 0${number} AUDIO\nTITLE "${title}"\nINDEX 01 00:00:00\n`;
  const at = folderOf({
    '1.wav': tagged({ TIT2: 'Dawn', TPE1: 'Trio', TALB: 'Nocturnes' }),
    '2.wav': tagged({ TIT2: 'Track 02', TPE1: 'Unknown Artist', TALB: 'Nocturnes' }),
    'a.cue': `REM DATE 1999\nPERFORMER "Band"\nTITLE "Old"\n${lines(1, 'Stale')}${lines(2, 'Dusk')}`,
  });
  assert.deepEqual(await fields(at('a.cue'), 'title', 'artist', 'album', 'date'), [
    'Dawn|Trio|Nocturnes|1999',
    'Dusk|Band|Nocturnes|1999',
  ]);
});

test(
  'an image: the sheet beside it, then its tags for each track, the sheet inside it and its own tags',
  needsReferenceTools,
  async () => {
    const inside = `TITLE "Stale"\nREM GENRE Folk\n${sheet('x', 'TITLE "In 1"\nPERFORMER "Guest"', 'TITLE "In 2"')}`;
    const tags = [
      'ALBUM=Nocturnes',
      'ARTIST=Trio',
      'ARTISTSORT=Trio, The',
      'LABEL=Hill',
      'CUE_TRACK02_COMPOSER=Ed',
      `CUESHEET=${inside}`,
    ];
    const at = folderOf({
      'a.flac': readFileSync(encodeWithFlac(wavFile(music), ...tags.map((tag) => `--tag=${tag}`))),
      'a.cue': `TITLE "Unknown Title"\n${sheet('a.flac', 'TITLE "Out 1"', 'TITLE "Track02"')}`,
    });
    const keys = ['title', 'artist', 'album', 'composer', 'genre'];
    assert.deepEqual(await fields(at('a.flac'), ...keys), [
      'In 1|Guest|Nocturnes||Folk',
      'In 2|Trio|Nocturnes|Ed|Folk',
    ]);
    assert.deepEqual(await fields(at('a.cue'), ...keys), [
      'Out 1|Guest|Nocturnes||Folk',
      'In 2|Trio|Nocturnes|Ed|Folk',
    ]);
    assert.deepEqual(
      (await probe(at('a.cue'))).tracks.map((track) => [track.tags.other, detailsOf(track.tags).credits[0].sortName]),
      [
        [{ LABEL: 'Hill' }, undefined],
        [{ LABEL: 'Hill', ARTISTSORT: 'Trio, The' }, 'Trio, The'],
      ],
    );
  },
);

test('an SACD image keeps its marks and both areas under a sheet, and a sidecar counts most', async () => {
  const meta = (id, name, value) => `<track id="${id}"><meta name="${name}" value="${value}"/></track>`;
  const store = `${meta(4, 'TITLE', 'R &amp; R; live&#33;')}${meta(1, 'ARTIST', 'Ada;Bo')}<albumart id="3"><![CDATA[/9j/AA==]]></albumart>`;
  const at = folderOf({
    'a.iso': image,
    'a.cue': sheet('a.dff', 'TITLE "Track 1"', 'TITLE "Say \\"Two\\""'),
    'a.xml': `<?xml version="1.0"?><root><store id="0" type="SACD">${store}</store></root>`,
    'other.cue': sheet('a.iso', '', '', ''),
  });
  assert.deepEqual(await fields(at('a.cue'), 'title', 'artist'), [
    'On disc|Ada; Bo',
    'Say "Two"|',
    'On disc|Guest',
    'R & R; live!|',
  ]);
  for (const name of ['a.cue', 'other.cue'])
    await assertExact({ path: at(name), track: 1, area: 'multichannel' }, Buffer.concat(frames.slice(1, 3)));
  assert.equal((await readCover(at('a.iso'))).mimeType, 'image/jpeg');
  assert.equal((await expandPaths([at()])).tracks.length, 2);
});

test("an edited master's marks count under a sheet with as many tracks, and not under another", async () => {
  const dsd = Buffer.concat(frames.flatMap((frame) => Array(4).fill(frame)));
  const markers = dffChunk('DIIN', ...[0, 1].map((time) => dffChunk('MARK', Buffer.alloc(22).fill(time, 6, 7))));
  const at = folderOf({
    'a.dff': dffFile(dsd, { after: [markers] }),
    'two.cue': sheet('a.dff', 'TITLE One', 'TITLE Two'),
    'three.cue': sheet('a.dff', '', '', ''),
  });
  assert.deepEqual(await fields(at('two.cue'), 'title'), ['One', 'Two']);
  await assertExact({ path: at('two.cue'), track: 2 }, dsd.subarray(2 * 32));
  await assertExact({ path: at('three.cue'), track: 3 }, dsd.subarray(20 * 2 * 4704));
});

test("FLAC's own block of marks gives tracks to the sample, with their pre-emphasis", needsReferenceTools, async () => {
  const cd = encodeWithFlac(
    wavFile(music),
    `--cuesheet=${saved('cue', sheet('x', '', 'FLAGS PRE\nISRC XXABC0300001'))}`,
  );
  assert.deepEqual(
    (await probe(cd)).tracks.map(({ tags, preEmphasis }) => [tags.isrc, preEmphasis]),
    [
      [undefined, undefined],
      ['XXABC0300001', true],
    ],
  );
  const bySample = saved('cue', sheet('x', '', '').replace('00:00:00', '0').replace('00:00:10', '1001'));
  await assertExact(
    { path: encodeWithFlac(wavFile(music, { rate: 96000 }), `--cuesheet=${bySample}`), track: 2 },
    music.subarray(2002),
  );
});

test('pre-emphasis is flagged on the track and its Source, by a sheet over CD audio or by a tag', async () => {
  const at = folderOf({
    'cd.wav': wavFile(music),
    'cd.cue': sheet('cd.wav', 'FLAGS DCP PRE', 'FLAGS DCP'),
    'undone.wav': wavFile(music, { bits: 24 }),
    'undone.cue': sheet('undone.wav', 'FLAGS PRE', 'FLAGS PRE'),
    'yes.wav': tagged({ TXXX: 'pre_emphasis\0yes' }),
    'no.wav': tagged({ TXXX: 'PRE_EMPHASIS\x000' }),
  });
  const { tracks } = await expandPaths(['cd.cue', 'undone.cue', 'yes.wav', 'no.wav'].map((name) => at(name)));
  assert.deepEqual(
    tracks.map((track) => Boolean(track.preEmphasis)),
    [true, false, false, false, true, false],
  );
  for (const { ref, preEmphasis } of tracks) {
    const source = await openSource(ref);
    await source.close();
    assert.equal(source.preEmphasis, preEmphasis);
  }
  await assertExact(tracks[0].ref, music.subarray(0, 20 * 588));
});

test('of two sheets the fuller counts, and one left beside its split tracks is no fault', async () => {
  const at = folderOf({
    'image/a.wav': wavFile(music),
    'image/1.cue': sheet('a.wav', 'TITLE "Track 1"', 'TITLE "Track 2"'),
    'image/2.cue': sheet('a.wav', 'TITLE "?t?"', 'TITLE Two'),
    'image/3.cue': sheet('a.wav', 'TITLE "Été"', 'TITLE Two'),
    'split/1.wav': wavFile(music),
    'split/2.wav': wavFile(music),
    'split/gone.cue': sheet('gone.ape', '', ''),
  });
  const { tracks, problems } = await expandPaths([at()]);
  assert.deepEqual([tracks.map(({ ref }) => basename(ref.path)), problems], [['3.cue', '3.cue', '1.wav', '2.wav'], []]);
});

test("a written sheet gives its tracks back, and a title's line end starts no command", async () => {
  const tracks = ['Say "One"', 'Two\nTRACK 09 AUDIO'].map((title) => ({
    seconds: 0.2,
    tags: { title, artist: 'Trio', album: 'A' },
  }));
  const path = folderOf({ 'a.wav': wavFile(music), 'a.cue': sheetOf(tracks, 'a.wav') })('a.cue');
  assert.deepEqual(await fields(path, 'title', 'artist', 'album'), ['Say "One"|Trio|A', 'Two TRACK 09 AUDIO|Trio|A']);
  await assertExact({ path, track: 2 }, music.subarray(30 * 588));
});

test('a second side whose numbers go on from the first loses none of its start', async () => {
  const at = folderOf({ 'b.wav': wavFile(music), 'b.cue': 'FILE b.wav WAVE\nTRACK 05 AUDIO\nINDEX 01 00:00:09' });
  await assertExact({ path: at('b.cue'), track: 1 }, music);
});

test('audio hidden before track 1 in a file of its own gives the track no tags, and may be missing', async () => {
  const text = 'FILE "0.wav" WAVE\nTRACK 01 AUDIO\nINDEX 00 00:00:00\nFILE "1.wav" WAVE\nINDEX 01 00:00:00';
  const files = { 'a.cue': text, '1.wav': tagged({ TIT2: 'Dawn' }) };
  const whole = folderOf({ ...files, '0.wav': tagged({ TIT2: '(HTOA)' }) })('a.cue');
  assert.deepEqual(await fields(whole, 'title'), ['Dawn']);
  await assertExact({ path: whole, track: 1 }, Int32Array.from([...music, ...music]));
  await assertExact({ path: folderOf(files)('a.cue'), track: 1 }, music);
});
