import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { openSource, probe, readCover } from '../../core/formats/open.ts';
import { dffChunk, dffFile, id3Tag } from '../support/dsd-files.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { randomBytes } from '../support/random.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const dsd = randomBytes(2 * 4704 * 4);
const tagChunk = (frames) => dffChunk('ID3 ', id3Tag(frames));
const tagsOf = async (options) => (await probe(saved('dff', dffFile(dsd, options)))).tags;

function counted(text) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(Buffer.from(text).length);
  return Buffer.concat([length, Buffer.from(text)]);
}

function marker(type, { hours = 0, frame, offset = 0, text = '' }) {
  const fields = Buffer.alloc(18);
  fields.writeUInt16BE(hours);
  fields.writeUInt32BE(frame * 8, 4);
  fields.writeInt32BE(offset * 8, 8);
  fields.writeUInt16BE(type, 12);
  return dffChunk('MARK', fields, counted(text));
}

/** An ID3v2.3 chunk of one frame. */
function rawTagChunk(id, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const head = Buffer.from(`ID3\x03\0\0....${id}....\0\0`);
  head.set(
    [21, 14, 7, 0].map((shift) => ((body.length + 10) >> shift) & 127),
    6,
  );
  head.writeUInt32BE(body.length, 14);
  return dffChunk('ID3 ', head, body);
}

test('one to six channels give the bits', async () => {
  for (const channels of [1, 2, 3, 4, 5, 6]) {
    const audio = randomBytes(140_001 * channels);
    const path = saved('dff', dffFile(audio, { channels }));
    assert.deepEqual((await probe(path)).format, { kind: 'dsd', rate: 2822400, channels });
    await assertExact(path, audio);
  }
});

test('channels in an unusual order are named', async () => {
  const bytes = dffFile(dsd, { channels: 3 });
  bytes.write('C   MLFTMRGT', bytes.indexOf('MLFT'));
  assert.deepEqual((await probe(saved('dff', bytes))).format.speakers, ['C', 'FL', 'FR']);
});

test('odd-sized chunks, with or without their pad byte, and a wrong FRM8 size do no harm', async () => {
  const odd = dffChunk('XTRA', 'odd');
  for (const extra of [odd, odd.subarray(0, -1)])
    for (const formSize of [undefined, 0n, 100n, 2n ** 63n]) {
      const bytes = dffFile(dsd, { inProp: [odd], before: [extra], after: [extra, tagChunk({ TIT2: 'Title' })] });
      if (formSize !== undefined) bytes.writeBigUInt64BE(formSize, 4);
      const path = saved('dff', bytes);
      assert.equal((await probe(path)).tags.title, 'Title');
      await assertExact(path, dsd);
    }
});

test('tags are read after the audio, inside PROP, from both, from DIIN alone, and with no chunk', async () => {
  const [after, inProp] = [[tagChunk({ TIT2: 'After' })], [tagChunk({ TIT2: 'Inside', TALB: 'Album' })]];
  const masterInfo = dffChunk('DIIN', dffChunk('DIAR', counted('Ensemble')), dffChunk('DITI', counted('Plain')));
  assert.deepEqual(await tagsOf({ after }), { title: 'After' });
  assert.deepEqual(await tagsOf({ inProp }), { title: 'Inside', album: 'Album' });
  assert.deepEqual(await tagsOf({ after, inProp }), { title: 'After', album: 'Album' });
  assert.deepEqual(await tagsOf({ after: [masterInfo] }), { title: 'Plain', artist: 'Ensemble' });
  assert.deepEqual(await tagsOf({ after: [...after, masterInfo] }), { title: 'After', artist: 'Ensemble' });
  assert.deepEqual(await tagsOf({ after: [id3Tag({ TIT2: 'Loose' })] }), { title: 'Loose' });
});

test('UTF-16, and old code pages labelled Latin-1, read rightly in ID3 and in DIIN', async () => {
  const titles = {
    utf16: 'Größe 音楽',
    shift_jis: '春の海・さくら変奏曲',
    gbk: '春江花月夜 中国民乐合奏',
    win1251: 'Времена года: Осенняя песня',
    latin1: "Prélude à l'été",
  };
  for (const [encoding, title] of Object.entries(titles)) {
    const bytes = iconv.encode(title, encoding);
    assert.deepEqual(await tagsOf({ after: [rawTagChunk('TIT2', [encoding === 'utf16' ? 1 : 0], bytes)] }), { title });
    assert.deepEqual(await tagsOf({ after: [dffChunk('DIIN', dffChunk('DITI', counted(bytes)))] }), { title });
  }
});

test('a 6 MB cover is read whole', async () => {
  const picture = Buffer.alloc(6_000_000, randomBytes(4099));
  const path = saved('dff', dffFile(dsd, { after: [rawTagChunk('APIC', '\0image/png\0\x03\0', picture)] }));
  assert.ok((await probe(path)).hasCover);
  assertSameBytes((await readCover(path)).bytes, picture);
});

test('a 28-byte file whose chunk size is near 2^64 is named as damaged', async () => {
  for (const id of ['FVER', 'PROP', 'DSD ']) {
    const bytes = dffChunk('FRM8', 'DSD ', dffChunk(id));
    bytes.writeBigUInt64BE(2n ** 64n - 12n, 20);
    const path = saved('dff', bytes);
    await assert.rejects(probe(path), (error) => error.code === 'damaged' && error.message.startsWith(path));
  }
});

test('more chunks than the limit are refused', async () => {
  await assert.rejects(tagsOf({ before: Array(10_001).fill(dffChunk('XTRA')) }), { code: 'limit' });
});

test('a cut-off file plays its whole frames and says so', async () => {
  const { audio, warnings } = await playThrough(saved('dff', dffFile(dsd).subarray(0, -1001)));
  assertSameBytes(audio, dsd.subarray(0, -1002));
  assert.match(warnings[0], /cut off/);
});

test("an edited master's markers are tracks, from its own start time, and pauses are kept", async () => {
  const [START, STOP, PROGRAMME, INDEX] = [0, 1, 2, 4];
  const at = (type, frame, rest) => marker(type, { hours: 10, frame, ...rest });
  const markers = [
    at(PROGRAMME, 0),
    at(START, 1001, { text: 'First' }),
    at(INDEX, 2000),
    at(STOP, 5000),
    at(START, 7010, { offset: -7 }),
    at(STOP, 18_000),
  ];
  const options = {
    inProp: [dffChunk('ABSS', [0, 10, 0, 0, 0, 0, 0, 0])],
    after: [dffChunk('DIIN', ...markers, dffChunk('DITI', counted('Master')))],
  };
  for (const bytes of [
    dffFile(dsd, options),
    dstFile(dstFrames(dsd, { options: () => ({ uncoded: true }) }), options),
  ]) {
    const path = saved('dff', bytes);
    const { tracks } = await probe(path);
    assert.deepEqual(
      tracks.map(({ tags, seconds }) => [tags.title, tags.album, tags.trackNumber, Math.round(seconds * 352_800)]),
      [
        ['First', 'Master', 1, 6002],
        ['Track 2', 'Master', 2, 10_997],
      ],
    );
    await assertExact(tracks[0].ref, dsd.subarray(2 * 1001, 2 * 7003));
    await assertExact(tracks[1].ref, dsd.subarray(2 * 7003, 2 * 18_000));
    await assertExact(path, dsd);
    await assert.rejects(openSource({ path, track: 3 }), { code: 'invalid' });
  }
});

test('a master with an ID3 chunk for each track gives each its own', async () => {
  const markers = dffChunk('DIIN', marker(0, { frame: 0 }), marker(0, { frame: 900 }));
  const after = [
    markers,
    tagChunk({ TIT2: 'One', TALB: 'Album', TCOM: 'Anonymous' }),
    tagChunk({ TIT2: 'Two', TALB: 'Album' }),
  ];
  const { tags, tracks } = await probe(saved('dff', dffFile(dsd, { after })));
  assert.deepEqual(tags, { album: 'Album' });
  assert.deepEqual(
    tracks.map((track) => [track.tags.title, track.tags.composer]),
    [
      ['One', 'Anonymous'],
      ['Two', undefined],
    ],
  );
});
