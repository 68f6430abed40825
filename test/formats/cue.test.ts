import assert from 'node:assert/strict';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { expandPaths } from '../../core/formats/expand.ts';
import { openSource, probe, trackInfo } from '../../core/formats/open.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dopWords, encodeWithFlac, riffChunk, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { folderOf, NAMES_BY_ENCODING, savedForms } from '../support/sheets.ts';
import { assertExact, saved } from '../support/source-checks.ts';

/** Stereo samples in 1/75 s at 44.1 kHz. */
const STEP = 2 * 588;
const music = tones(30 * 588 + 5);
const wav = wavFile(music);
const piece = (from, to) => music.subarray(from * STEP, to && to * STEP);

const TRACKS = `
  TRACK 01 AUDIO
    TITLE "One"
    INDEX 00 00:00:00
    INDEX 01 00:00:02
  TRACK 02 AUDIO
    TITLE "Two"
    INDEX 00 00:00:08
    INDEX 01 00:00:10
    INDEX 02 00:00:15
  TRACK 03 AUDIO
    INDEX 01 00:00:20
`;
const sheetOver = (name) => `FILE "${name}" WAVE${TRACKS}`;

async function assertTracks(path, expected) {
  assert.equal((await probe(path)).tracks.length, expected.length);
  for (const [index, audio] of expected.entries()) await assertExact({ path, track: index + 1 }, audio);
}

test('tracks meet at INDEX 01, and the album loses no sample', async () => {
  const path = folderOf({ 'a.wav': wav, 'a.cue': sheetOver('a.wav') })('a.cue');
  await assertTracks(path, [piece(0, 10), piece(10, 20), piece(20)]);
  await assertExact(path, music);
  assert.equal((await trackInfo({ path, track: 2 })).seconds, 10 / 75);
  await assert.rejects(openSource({ path, track: 4 }), { code: 'invalid', message: /no track 4 among its 3/ });
});

test('a sheet over DSF, and over DoP', async () => {
  const dsd = randomBytes(25 * 2 * 4704);
  const at = folderOf({
    'a.dsf': dsfFile(dsd),
    'b.wav': wavFile(dopWords(dsd), { rate: 176400, bits: 24 }),
    'a.cue': sheetOver('a.dsf'),
    'b.cue': sheetOver('b.wav'),
  });
  const expected = [0, 10, 20].map((start) => dsd.subarray(start * 2 * 4704, (start + 10) * 2 * 4704));
  for (const sheet of ['a.cue', 'b.cue']) await assertTracks(at(sheet), expected);
});

test('several files, with gaps at their ends or at their starts', async () => {
  const at = folderOf({
    '1.wav': wavFile(piece(0, 10)),
    '2.wav': wavFile(piece(10)),
    'ends.cue':
      'FILE 1.wav WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 00:00:08\nFILE 2.wav WAVE\nINDEX 01 00:00:00',
    'starts.cue':
      'FILE 1.wav WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nFILE 2.wav WAVE\nTRACK 02 AUDIO\nINDEX 00 00:00:00\nINDEX 01 00:00:03',
    'one.cue': 'FILE 1.wav WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nFILE 2.wav WAVE\nINDEX 02 00:00:00',
  });
  await assertTracks(at('ends.cue'), [piece(0, 10), piece(10)]);
  await assertTracks(at('starts.cue'), [piece(0, 13), piece(13)]);
  await assertTracks(at('one.cue'), [music]);
  writeFileSync(at('2.wav'), wavFile(piece(10), { rate: 48000 }));
  await assertTracks(at('starts.cue'), [piece(0, 10), piece(10)]);
});

test('FILE may have the wrong extension, letter case, accents or folder', async () => {
  const names = ['Été.ape', 'éTÉ.WAV', 'Été.wav'.normalize('NFD'), 'C:\\Rips\\Été.wav', '/old/disk/Été.flac', 'Été'];
  for (const name of names) {
    const at = folderOf({ 'Été.wav': wav, 'Été.log': '', 'x.CUE': sheetOver(name) });
    assert.deepEqual((await probe(at('x.CUE'))).audioFiles, [at('Été.wav')], name);
  }
  const at = folderOf({
    'Disc 1/a.wav': wav,
    'x.cue': sheetOver('disc 1\\A.flac'),
    'y.wav': wav,
    'y.wav.cue': sheetOver('CDImage.wav'),
  });
  assert.deepEqual((await probe(at('x.cue'))).audioFiles, [at('Disc 1/a.wav')]);
  assert.deepEqual((await probe(at('y.wav.cue'))).audioFiles, [at('y.wav')]);
});

test('tags come from the track, then the sheet, then the audio; inner quotes stay', async () => {
  const fileTags = id3Tag({ TIT2: 'Image', TCOM: 'Traditional', TCON: 'Folk', TXXX: 'REPLAYGAIN_TRACK_GAIN\0-3 dB' });
  const head = 'REM GENRE Classical\nREM DATE 1959\nPERFORMER "Orchestra"\nTITLE "The "Great" Album"\n';
  const own = '\ttitle\t"Symphony "Eroica""  \nPERFORMER Wind Band\nREM REPLAYGAIN_TRACK_GAIN +1.5 dB';
  const at = folderOf({
    'a.wav': wavFile(music, { after: [riffChunk('id3 ', fileTags)] }),
    'a.cue': head + sheetOver('a.wav').replace('TITLE "Two"', own),
  });
  const { tracks } = await probe(at('a.cue'));
  assert.deepEqual(
    tracks.map(({ tags }) => [tags.title, tags.artist]),
    [
      ['One', 'Orchestra'],
      ['Symphony "Eroica"', 'Wind Band'],
      ['Track 3', 'Orchestra'],
    ],
  );
  assert.deepEqual(JSON.parse(JSON.stringify(tracks[1].tags)), {
    title: 'Symphony "Eroica"',
    artist: 'Wind Band',
    album: 'The "Great" Album',
    albumArtist: 'Orchestra',
    composer: 'Traditional',
    genre: 'Classical',
    date: '1959',
    trackNumber: 2,
    trackTotal: 3,
    replayGain: { albumDb: -3, trackDb: 1.5 },
  });
});

test('a sheet gives the same tracks in every encoding and line end', async () => {
  for (const [encoding, [name, title]] of Object.entries(NAMES_BY_ENCODING)) {
    const text = sheetOver(`${name}.wav`).replace('Two', title);
    const at = folderOf({ [`${name}.wav`]: wav, 'a.cue': text });
    const expected = await probe(at('a.cue'));
    assert.equal(expected.tracks[1].tags.title, title);
    for (const form of savedForms(text, encoding)) {
      writeFileSync(at('a.cue'), form);
      assert.deepEqual(await probe(at('a.cue')), expected);
    }
  }
});

test('a data track is never played', async () => {
  const path = folderOf({ 'a.wav': wav, 'a.cue': sheetOver('a.wav').replace('02 AUDIO', '02 MODE1/2352') })('a.cue');
  await assertTracks(path, [piece(0, 8), piece(20)]);
});

test('tracks whose audio is missing are reported, and the others keep their numbers', async () => {
  const sheet = [1, 2, 3].map((n) => `FILE "${n}.wav" WAVE\nTRACK 0${n} AUDIO\nINDEX 01 00:00:00\n`).join('');
  const at = folderOf({
    '1.wav': wav,
    '3.wav': wav,
    'a.cue': sheet,
    'short.wav': wavFile(piece(0, 15)),
    'short.cue': sheetOver('short.wav'),
  });
  const { tracks, problems } = await expandPaths([at('a.cue'), at('short.cue')]);
  assert.deepEqual(
    tracks.map(({ ref }) => ref.track),
    [1, 3, 1, 2],
  );
  assert.deepEqual(problems, [
    `${at('a.cue')}: its audio file "2.wav" is missing`,
    `${at('short.cue')}: track 3 is empty, or starts past the end of its audio`,
  ]);
  await assertExact(tracks[1].ref, music);
});

test('a sheet that cannot be played gets one line with the cause', async () => {
  const cases = [
    [sheetOver('gone.wav'), /its audio file "gone.wav" is missing/],
    [sheetOver('x.cue'), /x.cue: it is not audio/],
    [sheetOver('a.wav').replace('00:00:20', '00:00:05'), /track 3 starts before track 2/],
    [sheetOver('a.wav').replace('00:00:20', 'soon'), /line 12 is not a time/],
    [`${sheetOver('a.wav')}TRACK 04 AUDIO`, /track 4 has no INDEX/],
    ['Shopping list', /not a cue sheet/],
    ['', /the file is empty/],
    ['TRACK 01 AUDIO\n'.repeat(10_001), /limit of 10000 tracks/],
  ];
  const path = folderOf({ 'a.wav': wav })('x.cue');
  for (const [text, message] of cases) {
    writeFileSync(path, text);
    await assert.rejects(probe(path), (error) => error.message.startsWith(`${path}: `) && message.test(error.message));
  }
  truncateSync(path, 9 << 20);
  await assert.rejects(probe(path), { code: 'limit' });
});

test('a sheet inside a FLAC cuts it into tracks, if it fits the audio', needsReferenceTools, async () => {
  const tag = `--tag-from-file=CUESHEET=${saved('cue', sheetOver('CDImage.wav').replaceAll('\n', '\r\n'))}`;
  const path = encodeWithFlac(wav, tag);
  await assertTracks(path, [piece(0, 10), piece(10, 20), piece(20)]);
  await assertExact(path, music);
  assert.equal((await probe(encodeWithFlac(wavFile(piece(0, 15)), tag))).tracks, undefined);
  const at = folderOf({ 'a.flac': readFileSync(path), 'a.cue': sheetOver('a.wav') });
  assert.equal((await expandPaths([at()])).tracks.length, 3);
});
