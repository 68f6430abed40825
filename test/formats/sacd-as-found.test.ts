// Images as collectors have them.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { expandPaths } from '../../core/formats/expand.ts';
import { probe, wholeTags } from '../../core/formats/open.ts';
import { dffChunk, dffFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFrames } from '../support/dst-encoder.ts';
import { uint32 } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { runTool } from '../support/reference-tools.ts';
import { sacdImage, SECTOR } from '../support/sacd-image.ts';
import { folderOf } from '../support/sheets.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const FRAME = 4704;
const loud = dstFrames(dsdMusic(FRAME * 3));
const [quiet] = dstFrames(Buffer.alloc(2 * FRAME, 0x69));
const music = (count) => Array.from({ length: count }, (_, index) => loud[index % 3]);
const pause = (count) => Array(count).fill(quiet);
const dsdOf = (list) => Buffer.concat(list.map(({ dsd }) => dsd));
const areaOf = (list, dst, tracks = [{ start: 0, length: list.length }]) => ({
  dst,
  tracks,
  frames: list.map(({ dsd, bytes }) => (dst ? bytes : dsd)),
});
const audioSectors = (image) => [72, 76].map((at) => image.readUInt32BE(544 * SECTOR + at));

test('a dump with 6 bytes before each sector plays, and so does one in parts', async () => {
  const image = sacdImage({ stereo: areaOf(music(9), false) });
  const sectors = Array.from({ length: image.length / SECTOR }, (_, index) =>
    image.subarray(index * SECTOR, (index + 1) * SECTOR),
  );
  await assertExact(
    saved('iso', Buffer.concat(sectors.flatMap((sector) => [Buffer.alloc(6, 1), sector]))),
    dsdOf(music(9)),
  );

  const [first, second] = [545 * SECTOR + 7, 570 * SECTOR + 1];
  const parts = { 'a.iso.001': image.subarray(0, first), 'a.iso.002': image.subarray(first, second) };
  const at = folderOf({ ...parts, 'a.iso.003': image.subarray(second) });
  const { tracks, problems } = await expandPaths([at()]);
  assert.deepEqual([tracks.length, problems], [1, []]);
  await assertExact(tracks[0].ref, dsdOf(music(9)));
  await assert.rejects(probe(at('a.iso.002')), /part 2 of an image/);
  assert.match((await playThrough(folderOf(parts)('a.iso.001'))).warnings[0], /cut off/);
});

test('music before the first mark or long after the last is played, and a longer pause before the first is not', async () => {
  for (const dst of [false, true]) {
    const hidden = [...pause(160), ...music(10), ...pause(5), ...music(3)];
    await assertExact(
      { path: saved('iso', sacdImage({ stereo: areaOf(hidden, dst, [{ start: 175, length: 3 }]) })), track: 1 },
      dsdOf(hidden),
    );
    const silent = areaOf([...pause(175), ...music(3)], dst, [{ start: 175, length: 3 }]);
    await assertExact({ path: saved('iso', sacdImage({ stereo: silent })), track: 1 }, dsdOf(music(3)));
  }
  const encore = areaOf([...music(3), ...pause(390), ...music(3)], true, [{ start: 0, length: 3 }]);
  assert.equal((await probe(saved('iso', sacdImage({ stereo: encore })))).seconds, 396 / 75);
});

test('so is music outside the marks of an edited master', async () => {
  const mark = (type, frame) =>
    dffChunk('MARK', uint32(0), uint32(frame * FRAME * 8, 'BE'), uint32(0), [0, type], Buffer.alloc(8));
  const after = [dffChunk('DIIN', mark(0, 160), mark(0, 170), mark(1, 180))];
  const lengths = async (list) =>
    (await probe(saved('dff', dffFile(dsdOf(list), { after })))).tracks.map(({ seconds }) => Math.round(seconds * 75));
  assert.deepEqual(await lengths(music(340)), [170, 170]);
  assert.deepEqual(await lengths([...pause(160), ...music(30)]), [10, 10]);
});

test("other data in an area's last sector is no damage, but the silence in its place is reported", async () => {
  for (const dst of [false, true]) {
    const list = [...music(4), ...pause(9)];
    const image = sacdImage({ stereo: areaOf(list, dst) });
    image.set(randomBytes(SECTOR), audioSectors(image)[1] * SECTOR);
    const { audio, warnings } = await playThrough(saved('iso', image));
    assertSameBytes(audio, dsdOf(list));
    assert.match(warnings.join('\n'), /^[^\n]*stereo area ends in a sector with no audio[^\n]*$/);
  }
});

test('an image with no readable audio is an error, whether its sectors or only its frames are scrambled', async () => {
  for (const dst of [false, true]) {
    const image = sacdImage({ stereo: areaOf(music(30), dst) });
    const [first, last] = audioSectors(image);
    image.set(randomBytes((last + 1 - first) * SECTOR), first * SECTOR);
    await assert.rejects(probe(saved('iso', image)), /no audio can be read in its stereo area/);
  }
  const frames = Array.from({ length: 30 }, (_, seed) => Buffer.from(randomBytes(4000, seed)));
  const path = saved('iso', sacdImage({ stereo: { dst: true, frames, tracks: [{ start: 0, length: 30 }] } }));
  await assert.rejects(playThrough(path), /none of its audio can be read/);
});

async function tagsOfTrack(track, characterSet = 2) {
  const stereo = areaOf(music(1), false, [{ start: 0, length: 1, ...track }]);
  return (await probe(saved('iso', sacdImage({ stereo, characterSet })))).tracks[0].tags;
}

test('a long text is whole, and so is the one after it', async () => {
  const title = 'Allegro ma non troppo, '.repeat(70).trim();
  const stereo = areaOf(music(1), false, [{ start: 0, length: 1, title, artist: 'Trio' }]);
  const path = saved('iso', sacdImage({ stereo }));
  const { title: whole, artist } = await wholeTags({ path, track: 1 });
  assert.deepEqual([whole, artist], [title, 'Trio']);
});

test('declared Latin-1 is believed unless the text reads badly in it', async () => {
  const cases = {
    'windows-1252': ['GRÜßE', 'ÉTÉ À PARIS', 'ÆØÅ SANG', 'Öö', 'Þórður', 'L’été', 'Nº 5 ¿Qué?'],
    utf8: ['Dvořák', 'Été'],
    shift_jis: ['春の海', '交響曲 No.5'],
    'windows-1251': ['Времена года'],
    'windows-1250': ['Światło miłości'],
  };
  for (const [encoding, titles] of Object.entries(cases))
    for (const title of titles)
      assert.equal((await tagsOfTrack({ title: iconv.encode(title, encoding).toString('latin1') })).title, title);
});

const extractor = process.env.ONEBIT_SACD_EXTRACT;

test(
  'each track has the bytes and the title that sacd_extract gives',
  { skip: !extractor && 'ONEBIT_SACD_EXTRACT is not set' },
  async () => {
    const surround = dstFrames(dsdMusic(FRAME * 4, { channels: 6 }), {
      channels: 6,
      options: (index) => ({ uncoded: index === 2, method: index }),
    });
    const tracks = [
      { start: 0, length: 20, title: 'Größe' },
      { start: 31, length: 9, title: 'Two' },
      { start: 40, length: 20, title: 'Three' },
    ];
    const multichannel = {
      ...areaOf(
        Array.from({ length: 60 }, (_, index) => surround[index % 4]),
        true,
        tracks,
      ),
      channels: 6,
    };
    for (const dst of [false, true]) {
      const at = folderOf({
        'a.iso': sacdImage({
          album: 'A',
          stereo: areaOf([...music(25), ...pause(20), ...music(15)], dst, tracks),
          multichannel,
        }),
      });
      for (const [area, flag] of [
        ['stereo', '-2'],
        ['multichannel', '-m'],
      ]) {
        const extracted = (form) => {
          const out = folderOf({})();
          runTool(extractor, flag, form, '--convert-dst', '-i', at('a.iso'), '-o', out, '-y', out);
          return readdirSync(out, { recursive: true })
            .filter((name) => name.endsWith('.dff'))
            .sort((a, b) => a.localeCompare(b))
            .map((name) => join(out, name));
        };
        const [master] = extracted('-eb');
        await assertExact({ path: at('a.iso'), area }, (await playThrough(master)).audio);
        const files = extracted('-p');
        assert.equal(files.length, tracks.length);
        for (const [index, file] of files.entries()) {
          const { audio, format } = await playThrough({ path: at('a.iso'), area, track: index + 1 });
          // It leaves out the pause after a track.
          assertSameBytes(
            audio.subarray(0, tracks[index].length * FRAME * format.channels),
            (await playThrough(file)).audio,
          );
          assert.equal((await probe(file)).tags.title, tracks[index].title);
          for (const path of [master, master.replace(/dff$/, 'cue')])
            await assertExact({ path, track: index + 1 }, audio);
        }
      }
    }
  },
);
