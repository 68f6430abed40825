import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { decodeBatch } from '../../core/formats/dst/decoder.ts';
import { probe } from '../../core/formats/open.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dffFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFile, dstFrames, encodeDstFrame } from '../support/dst-encoder.ts';
import { randomBytes, seededRandom } from '../support/random.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const FRAME = 4704;
const music = dsdMusic(FRAME * 8);
const frames = dstFrames(music);
const decode = (bytes) => decodeBatch({ channels: 2, frameBytes: FRAME }, [{ bytes }]);
const dsdOf = (list) => Buffer.concat(list.map((frame) => frame.dsd));
const ffmpegPcm = (path) =>
  execFileSync('ffmpeg', ['-v', 'error', '-xerror', '-i', path, '-f', 'f32le', '-'], { maxBuffer: 1 << 26 });

/** Different segments on each channel, and tables that change apart from the filters. */
function segmented(channels) {
  const each = (make) => Array.from({ length: channels }, (_, channel) => make(channel));
  return {
    filterPlan: {
      unit: 8,
      lengths: each((channel) => [16 + channel, 100, 33]),
      map: each((channel) => [2 * channel, 0, 2 * channel + 1, 1]),
    },
    tablePlan: {
      unit: 1,
      lengths: each(() => [4, 7, 300, 5, 9, 1000, 2000]),
      map: each(() => [0, 1, 2, 0, 3, 1, 1, 2].map((table) => table % (2 * channels))),
    },
  };
}

test("ffmpeg decodes the tests' encoder to the same audio as the plain file", () => {
  for (const channels of [2, 6]) {
    const dsd = dsdMusic(FRAME * 4, { channels });
    const options = (index) => ({
      method: 3 - index,
      order: [128, 10, 37, 16][index],
      tableLength: 64 - 9 * index,
      shortest: false,
    });
    const coded = saved('dff', dstFile(dstFrames(dsd, { channels, options }), { channels }));
    assertSameBytes(ffmpegPcm(coded), ffmpegPcm(saved('dff', dffFile(dsd, { channels }))));
  }
});

test("the corpus's DST decodes to what ffmpeg decodes", needsCorpus, async () => {
  const { file } = corpus.find(({ codec, seconds }) => codec === 'dst' && seconds > 0);
  const { audio, warnings } = await playThrough(file);
  assert.deepEqual(warnings, []);
  assertSameBytes(ffmpegPcm(saved('dff', dffFile(audio))), ffmpegPcm(file));
});

for (const channels of [1, 2, 5, 6])
  test(`every feature of a frame, on ${channels} channels, with and without an index and CRCs`, async () => {
    const shared = {
      unit: 147,
      lengths: Array.from({ length: channels }, () => [9]),
      map: Array.from({ length: channels }, () => [0, 1]),
    };
    const features = [
      { uncoded: true },
      { order: 1, tableLength: 1 },
      { order: 13, method: 2, halfChance: [false, true, false, true, true, false] },
      { ...segmented(channels), method: 1 },
      { filterPlan: shared, shortest: false, method: 3 },
    ];
    const coded = dstFrames(dsdMusic(FRAME * features.length, { channels }), {
      channels,
      options: (index) => features[index],
    });
    for (const extras of [false, true]) {
      const path = saved('dff', dstFile(coded, { channels, index: extras, crc: extras }));
      const { codec, seconds } = await probe(path);
      assert.deepEqual([codec, seconds], ['dst', features.length / 75]);
      await assertExact(path, dsdOf(coded));
    }
  });

test('higher rates, and the 48 kHz family', async () => {
  for (const rate of [64 * 48000, 256 * 44100]) {
    const dsd = dsdMusic((rate / 600) * 2, { rate });
    await assertExact(saved('dff', dstFile(dstFrames(dsd, { rate }), { rate })), dsd);
  }
});

test('silence, noise and sudden changes between them and music are not taken for damage', async () => {
  const random = seededRandom(3);
  const kinds = [
    music.subarray(0, 2 * FRAME),
    Buffer.alloc(2 * FRAME, 0x69),
    Buffer.alloc(2 * FRAME),
    randomBytes(2 * FRAME),
  ];
  const spliced = Buffer.concat([music.subarray(0, FRAME), Buffer.alloc(FRAME, 0x69)]);
  const coded = [...kinds, spliced].map((dsd) => ({ dsd, bytes: encodeDstFrame(dsd, 2) }));
  const list = Array.from({ length: 120 }, () => coded[Math.floor(random() * coded.length)]);
  await assertExact(saved('dff', dstFile(list)), dsdOf(list));
});

test('music that is cut to digital silence inside a frame is exact, though its code may end long before the frame', () => {
  for (let trial = 0; trial < 40; trial++) {
    const dsd = Uint8Array.from(frames[trial % 8].dsd).fill([0x69, 0x55, 0x96][trial % 3], 2 * (150 + 113 * trial));
    const batch = decode(encodeDstFrame(dsd, 2, { order: 8 + (trial % 11) }));
    assert.deepEqual(batch.damage, [undefined], `trial ${trial}`);
    assertSameBytes(batch.dsd, dsd);
  }
});

test('a valid frame whose code ends in many dropped zeros is played, even if it ends in hiss', async () => {
  for (const dropped of [3, 4, 5]) {
    const noisy = Buffer.concat([frames[0].dsd.subarray(0, -600), randomBytes(600, dropped)]);
    const bytes = encodeDstFrame(noisy, 2).subarray(0, -dropped);
    const written = (code) => saved('dff', dstFile([{ bytes: code }, frames[1]]));
    const { audio, warnings } = await playThrough(written(bytes));
    assert.deepEqual(warnings, []);
    assertSameBytes(
      ffmpegPcm(saved('dff', dffFile(audio))),
      ffmpegPcm(written(Buffer.concat([bytes, Buffer.alloc(16)]))),
    );
  }
});

const isHeavy = { skip: needsCorpus.skip || (!process.env.ONEBIT_HEAVY && 'ONEBIT_HEAVY is not set') };

test('every DSD recording of the corpus, coded as DST, comes back exact', isHeavy, async (context) => {
  let count = 0;
  const distinct = new Map(corpus.filter(({ dsdSha256 }) => dsdSha256).map((entry) => [entry.dsdSha256, entry]));
  for (const { file } of distinct.values()) {
    const { audio, format } = await playThrough(file);
    const dsd = audio.subarray(0, audio.length - (audio.length % ((format.rate / 600) * format.channels)));
    if (dsd.length === 0) continue;
    const coded = dstFrames(dsd, {
      ...format,
      options: (index) => ({ order: [16, 24, 10][index % 3], method: index % 4 }),
    });
    await assertExact(saved('dff', dstFile(coded, format)), dsd);
    count += coded.length;
  }
  context.diagnostic(`${count} frames of ${distinct.size} recordings`);
  assert.ok(count > 1000);
});

test('files that are open together share their threads, and one may close while another plays', async () => {
  const list = Array.from({ length: 120 }, (_, index) => frames[index % frames.length]);
  const mono = dstFrames(dsdMusic(FRAME * 2, { channels: 1 }), { channels: 1 });
  const long = Array.from({ length: 400 }, (_, index) => mono[index % 2]);
  await Promise.all([
    assertExact(saved('dff', dstFile(list)), dsdOf(list), { threads: 2 }),
    assertExact(saved('dff', dstFile(long, { channels: 1 })), dsdOf(long), { threads: 64 }),
  ]);
});

test('threads give the same bits, whole and after seeks', async () => {
  const list = Array.from({ length: 250 }, (_, index) => frames[(index * index + (index >> 3)) % frames.length]);
  await assertExact(saved('dff', dstFile(list, { crc: true })), dsdOf(list), { threads: 3 });
});

test('a damaged frame is silence in its place, and is reported', async () => {
  const expected = Uint8Array.from(music).fill(0x69, 3 * 2 * FRAME, 4 * 2 * FRAME);
  const harms = {
    'its code': (bytes, at) => (bytes[at + 2000] ^= 1),
    'its first bit': (bytes, at) => (bytes[at] ^= 0x80),
    'all of it blank': (bytes, at) => bytes.fill(0, at, at + frames[3].bytes.length),
    'its end blank': (bytes, at) => bytes.fill(0, at + 2048, at + frames[3].bytes.length),
    'its chunk name': (bytes, at) => bytes.fill(0, at - 12, at - 8),
    'its chunk size': (bytes, at) => bytes.fill(0xff, at - 8, at),
  };
  for (const [name, harm] of Object.entries(harms))
    for (const extras of [false, true]) {
      const bytes = dstFile(frames, { index: extras, crc: extras });
      harm(bytes, bytes.indexOf(frames[3].bytes));
      const { audio, warnings } = await playThrough(saved('dff', bytes));
      assertSameBytes(audio, expected, name);
      assert.match(warnings.join('\n'), /^.*\.dff: damaged audio at 0\.04 s.*$/, name);
    }
});

test('a CRC catches damage to an uncoded frame', async () => {
  const bytes = dstFile(dstFrames(music, { options: () => ({ uncoded: true }) }), { crc: true });
  bytes[1000] ^= 1;
  const { audio, warnings } = await playThrough(saved('dff', bytes));
  assertSameBytes(audio, Uint8Array.from(music).fill(0x69, 0, 2 * FRAME));
  assert.match(warnings[0], /CRC/);
});

test('with no CRC, more than nine wrong bits in ten are still caught', () => {
  const random = seededRandom(1);
  let caught = 0;
  for (let trial = 0; trial < 500; trial++) {
    const bytes = Buffer.from(frames[trial % 7].bytes);
    const bit = Math.floor(random() * bytes.length * 8);
    bytes[bit >> 3] ^= 1 << (bit & 7);
    if (decode(bytes).damage[0]) caught++;
  }
  assert.ok(caught > 450, `${caught} of 500`);
});

test('a cut-off file plays its whole frames and says so', async () => {
  const bytes = dstFile(frames, { index: true });
  const { audio, warnings } = await playThrough(saved('dff', bytes.subarray(0, bytes.indexOf(frames[5].bytes) + 100)));
  assertSameBytes(audio, dsdOf(frames.slice(0, 5)));
  assert.match(warnings[0], /cut off/);
});

test('an impossible frame count, or a wrong index, is not believed', async () => {
  for (const claimed of [0, 1, 1000, 2 ** 32 - 1])
    assertSameBytes((await playThrough(saved('dff', dstFile(frames, { claimed })))).audio, music);
  const bytes = dstFile(frames, { index: true });
  await assertExact(saved('dff', bytes.fill(7, bytes.length - 50)), music);
});
