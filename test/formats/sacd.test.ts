import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openSource, probe } from '../../core/formats/open.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFrames } from '../support/dst-encoder.ts';
import { randomBytes } from '../support/random.ts';
import { sacdImage, SECTOR } from '../support/sacd-image.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const FRAME = 4704;
const noise = randomBytes(2 * FRAME + 1000);
const plainFrames = (count) => Array.from({ length: count }, (_, index) => noise.subarray(index, index + 2 * FRAME));
const tracks = [
  {
    start: 2,
    length: 20,
    title: 'First',
    artist: 'Guest Ensemble',
    composer: 'Anonymous',
    isrc: 'XXABC0300001',
    genre: 14,
  },
  { start: 25, length: 15 },
];
const stereo = { frames: plainFrames(42), tracks };
const album = Buffer.concat(stereo.frames.slice(2, 40));

const coded = dstFrames(dsdMusic(FRAME * 5, { channels: 6 }), {
  channels: 6,
  options: (index) => ({ uncoded: index === 2 }),
});
const surround = Array.from({ length: 42 }, (_, index) => coded[(index + (index >> 2)) % 5]);
const multichannel = { dst: true, channels: 6, frames: surround.map(({ bytes }) => bytes), tracks };
const surroundDsd = (from, to) => Buffer.concat(surround.slice(from, to).map(({ dsd }) => dsd));
const image = sacdImage({ stereo, multichannel, album: 'Album', artist: 'Test Ensemble', disc: [2, 3] });

test('both areas are listed, stereo first, with the text of the disc and its tracks', async () => {
  const path = saved('iso', image);
  const info = await probe(path);
  assert.deepEqual([info.container, info.codec, info.seconds, info.warnings], ['sacd', 'dsd', 38 / 75, []]);
  assert.deepEqual(
    info.tracks.map(({ ref, codec, format }) => [ref.area, ref.track, codec, format.channels]),
    [
      ['stereo', 1, 'dsd', 2],
      ['stereo', 2, 'dsd', 2],
      ['multichannel', 1, 'dst', 6],
      ['multichannel', 2, 'dst', 6],
    ],
  );
  const disc = {
    album: 'Album',
    albumArtist: 'Test Ensemble',
    date: '2003-04-09',
    discNumber: 2,
    discTotal: 3,
    trackTotal: 2,
  };
  assert.deepEqual(info.tracks[0].tags, {
    ...disc,
    title: 'First',
    artist: 'Guest Ensemble',
    composer: 'Anonymous',
    isrc: 'XXABC0300001',
    genre: 'Jazz',
    trackNumber: 1,
  });
  assert.deepEqual(info.tracks[3].tags, {
    ...disc,
    title: 'Track 2',
    artist: 'Test Ensemble',
    genre: 'Classical',
    trackNumber: 2,
  });
});

test('areas and tracks are exact, plain and DST, whole and after seeks', async () => {
  const path = saved('iso', image);
  await assertExact(path, album);
  await assertExact({ path, area: 'multichannel' }, surroundDsd(2, 40), { threads: 2 });
  await assertExact({ path, area: 'multichannel', track: 2 }, surroundDsd(25, 40));
  await assert.rejects(openSource({ path, track: 3 }), { code: 'invalid' });
});

test('with a 2 s lead-in and a 4 s pause, track 1 starts at its mark and the tracks in turn keep the pause', async () => {
  const frames = plainFrames(500);
  const path = saved(
    'iso',
    sacdImage({
      stereo: {
        frames,
        tracks: [
          { start: 150, length: 20 },
          { start: 470, length: 30 },
        ],
      },
    }),
  );
  await assertExact({ path, track: 1 }, Buffer.concat(frames.slice(150, 470)));
  await assertExact({ path, track: 2 }, Buffer.concat(frames.slice(470)));
});

test('DST silence, several frames to a sector, is exact', async () => {
  const [quiet] = dstFrames(Buffer.alloc(2 * FRAME, 0x69));
  const [loud] = dstFrames(dsdMusic(FRAME));
  const list = Array.from({ length: 100 }, (_, index) => (index % 23 === 0 ? loud : quiet));
  const area = { dst: true, frames: list.map(({ bytes }) => bytes), tracks: [{ start: 3, length: 97 }] };
  await assertExact(saved('iso', sacdImage({ stereo: area })), Buffer.concat(list.slice(3).map(({ dsd }) => dsd)));
});

test('an image with only a multichannel area plays that', async () => {
  const path = saved('iso', sacdImage({ multichannel }));
  assert.equal((await playThrough(path)).format.channels, 6);
  await assert.rejects(openSource({ path, area: 'stereo' }), /no stereo area/);
});

test('text is read in each character set', async () => {
  const titles = ['Plain', 'Prélude à deux', '春の海', '아리랑', '春江花月夜', '梁祝協奏曲', 'Größe'];
  for (const [index, title] of titles.entries()) {
    const area = { frames: plainFrames(1), tracks: [{ start: 0, length: 1, title }] };
    const { tags } = (await probe(saved('iso', sacdImage({ stereo: area, album: title, characterSet: index + 1 }))))
      .tracks[0];
    assert.deepEqual([tags.title, tags.album], [title, title]);
  }
});

test('backups stand in for a lost master TOC, area TOC or track list', async () => {
  for (const [first, count] of [
    [510, 20],
    [544, 1],
    [546, 1],
  ]) {
    const path = saved('iso', Buffer.from(image).fill(0, first * SECTOR, (first + count) * SECTOR));
    assert.equal((await probe(path)).tracks[0].tags.title, 'First');
    await assertExact(path, album);
  }
});

test('a raw dump of 2064-byte sectors plays', async () => {
  const sectors = Array.from({ length: image.length / SECTOR }, (_, index) =>
    image.subarray(index * SECTOR, (index + 1) * SECTOR),
  );
  await assertExact(
    saved('iso', Buffer.concat(sectors.flatMap((sector) => [Buffer.alloc(12, 1), sector, Buffer.alloc(4, 2)]))),
    album,
  );
});

test('a blank sector or a wrong time code costs one frame, which is silence and is reported', async () => {
  const sector = Math.floor(image.indexOf(stereo.frames[0].subarray(0, 99)) / SECTOR);
  const startsFrame = (at) => (image[at * SECTOR] & 0x1c) !== 0;
  const starts = Array.from({ length: 100 }, (_, index) => sector + index).filter(startsFrame);
  const timeCode = starts[10] * SECTOR + 1 + 2 * (image[starts[10] * SECTOR] >> 5);
  const blank = (starts[10] + 1) * SECTOR;
  for (const bytes of [
    Buffer.from(image).fill(0, blank, blank + SECTOR),
    Buffer.from(image).fill(9, timeCode, timeCode + 1),
  ]) {
    const { audio, warnings } = await playThrough(saved('iso', bytes));
    assertSameBytes(audio, Buffer.from(album).fill(0x69, 8 * 2 * FRAME, 9 * 2 * FRAME));
    assert.match(warnings.join('\n'), /^.*\.iso: damaged audio at 0\.11 s.*$/);
  }
});

test('a cut-off image plays what is whole and says what is lost', async () => {
  const path = saved('iso', image.subarray(0, (551 + 50) * SECTOR + 5));
  const { audio, warnings } = await playThrough(path);
  assertSameBytes(audio, Buffer.concat(stereo.frames.slice(2, 10)));
  assert.match(warnings.join('\n'), /cut off.*stereo area.*\n.*multichannel area is cut off/);
  assert.equal((await probe(path)).tracks.length, 1);
});

test('an .iso that is no SACD is told so', async () => {
  for (const length of [100, 600 * SECTOR])
    await assert.rejects(probe(saved('iso', Buffer.alloc(length, 1))), {
      code: 'unsupported',
      message: /\.iso: it is not an SACD image/,
    });
});
