// Tags in the places, and with the mistakes, that real taggers choose.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { editTags } from '../../core/formats/edit/edit-tags.ts';
import { probe } from '../../core/formats/open.ts';
import { parseId3 } from '../../core/formats/tags/id3.ts';
import { tagsFromFields } from '../../core/formats/tags/tag-block.ts';
import { dffFile, dsfFile, id3Tag } from '../support/dsd-files.ts';
import { encodeWithFfmpeg, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { assertExact, saved } from '../support/source-checks.ts';
import { apeTag, id3Frames, latin1 } from '../support/tag-bytes.ts';
import { packed } from '../support/wavpack-files.ts';

const dsd = randomBytes(2000);

test('ReplayGain is found in RVA2, RGAD and the old Vorbis names, and text counts most', () => {
  const gainOf = (...frames) => parseId3(id3Frames(4, frames)).tags.replayGain;
  const track = ['RVA2', 'track\0\x01\xf3\0\x10\x40\0'];
  assert.deepEqual(gainOf(track, ['RVA2', 'album\0\x02\0\0\0\x01\x02\0\0']), {
    trackDb: -6.5,
    trackPeak: 0.5,
    albumDb: 1,
  });
  assert.equal(gainOf(track, ['TXXX', '\0replaygain_track_gain\0-2 dB']).trackDb, -2);
  assert.deepEqual(gainOf(['RGAD', '\0\0\0\0\x2e\x41\x4c\x0a']), { trackDb: -6.5, albumDb: 1 });
  assert.deepEqual(
    tagsFromFields([
      ['RG_RADIO', '-3 dB'],
      ['R128_ALBUM_GAIN', '-2560'],
    ]).replayGain,
    { trackDb: -3, albumDb: -5 },
  );
});

test("an MP3's gain is found behind every other trailer, or else in LAME's header", needsReferenceTools, async () => {
  const mp3 = readFileSync(encodeWithFfmpeg(wavFile(tones(9000)), 'mp3', '-id3v2_version', '0'));
  const lame = mp3.indexOf('Info') + 120;
  mp3.write('LAME3.100', lame);
  mp3.writeUInt16BE(0x2e14, lame + 15);
  const { seconds, tags } = await probe(saved('mp3', mp3));
  assert.deepEqual(tags.replayGain, { trackDb: -2 });

  const twice = latin1(id3Tag({ TIT2: 'New' }), id3Tag({ TIT2: 'Old', TXXX: 'REPLAYGAIN_TRACK_GAIN\0-4 dB' }), mp3);
  assert.deepEqual((await probe(saved('mp3', twice))).tags, { title: 'New', replayGain: { trackDb: -4 } });

  const ape = apeTag({ REPLAYGAIN_TRACK_GAIN: '-6.00 dB' });
  const v1 = 'TAGDawn'.padEnd(128, '\0');
  const lyrics = `LYRICSBEGINLYR02000${'x'.repeat(2000)}002019LYRICS200`;
  const appended = id3Tag({ TXXX: 'REPLAYGAIN_TRACK_GAIN\0-6 dB' }).fill(0x10, 5, 6);
  for (const trailers of [
    [ape, lyrics, v1],
    [lyrics, ape, v1],
    [ape, 'LYRICSBEGINLa laLYRICSEND', v1],
    [ape, 'TAG+'.padEnd(227, '\0'), v1],
    [v1, ape],
    [appended, '3DI', appended.subarray(3, 10), v1],
  ]) {
    const info = await probe(saved('mp3', latin1(mp3, ...trailers)));
    assert.deepEqual([info.tags.replayGain, info.seconds, info.warnings], [{ trackDb: -6 }, seconds, []]);
  }
});

test("an ID3v2.3 tag with 2.4's sizes is read and edited whole, and a true one is not taken for such", async () => {
  for (const sizesOf of [3, 4])
    for (const padding of [0, 2000])
      for (const length of [127, 128, 300, 700]) {
        const title = 'LOUD'.repeat(200).slice(0, length);
        const frames = [
          ['TIT2', `\0${title}`],
          ['TALB', '\0Album'],
          ['TCOM', `\0${title}`],
        ];
        const path = saved('dsf', dsfFile(dsd, { tag: id3Frames(3, frames, { sizesOf, padding }) }));
        assert.deepEqual((await probe(path)).tags, { title, album: 'Album', composer: title });
        await editTags(path, { tags: { album: 'New' } });
        assert.deepEqual((await probe(path)).tags, { title, album: 'New', composer: title });
      }
});

test('a file with an ID3 tag before its header plays exactly, and the tag fills its gaps', async () => {
  const front = id3Tag({ TIT2: 'Front', TALB: 'Album' });
  const own = dsfFile(dsd, { tag: id3Tag({ TIT2: 'Own' }) });
  const files = { dsf: own, dff: dffFile(dsd), wv: readFileSync(packed('dsf', own)) };
  for (const [extension, bytes] of Object.entries(files)) {
    const path = saved(extension, latin1(front, bytes));
    await assertExact(path, dsd);
    assert.deepEqual((await probe(path)).tags, { title: extension === 'dff' ? 'Front' : 'Own', album: 'Album' });
    if (extension !== 'wv')
      await assert.rejects(editTags(path, { tags: { title: 'New' } }), /ID3 tag before its header/);
  }
});

test('WavPack inside a data image plays, with the sheet that its tag holds', async () => {
  const music = tones(3 * 588);
  const sheet = 'FILE "a.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE Two\nINDEX 01 00:00:01';
  const inner = readFileSync(packed('wav', wavFile(music), ['-w', `Cuesheet=${sheet}`]));
  const path = saved('iso.wv', latin1(Buffer.alloc(60_000), inner, randomBytes(9000)));
  assert.equal((await probe(path)).tracks[1].tags.title, 'Two');
  await assertExact({ path, track: 2 }, music.subarray(2 * 588));
});

test('a German word in capitals stays Latin-1', () => {
  for (const title of ['GRÜßE', 'GRÖßE', 'SÜßER'])
    assert.equal(parseId3(id3Frames(3, [['TIT2', `\0${title}`]])).tags.title, title);
});
