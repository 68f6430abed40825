import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { probe } from '../../core/formats/open.ts';
import { apeFile } from '../support/ape-encoder.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { id3Tag } from '../support/dsd-files.ts';
import { ffmpegDecode, tones } from '../support/pcm-files.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';
import { withoutFfmpeg } from '../support/without-ffmpeg.ts';

const BLOCK = 3001;
const music = tones(4 * BLOCK + 77);
const inBlocks = apeFile(music, { blockFrames: BLOCK });
const blockStart = (block) => inBlocks.readUInt32LE(76 + 4 * block);

/** Silence and then a bang need the escapes of the entropy coder. */
function dynamic(frames, format) {
  return tones(frames, { ...format, noise: 0.5 }).fill(0, 600, 3000);
}

test('every level and version is exact, as ffmpeg also finds it', needsReferenceTools, async () => {
  for (const format of [
    ...[1, 2, 3, 4, 5].map((level) => ({ level })),
    { version: 3950, level: 4 },
    { version: 3970, level: 2, channels: 1 },
    { version: 3970, level: 3, bits: 24 },
    { version: 3980, level: 3 },
    { level: 2, bits: 8 },
    { level: 4, bits: 24, rate: 96000 },
  ]) {
    const samples =
      format.bits === 24 ? tones(5000, format).map((sample) => (sample >> 11) << 8) : dynamic(5000, format);
    const path = saved('ape', apeFile(samples, format));
    assertSameBytes(ffmpegDecode(path, Int32Array), samples, `ffmpeg on ${JSON.stringify(format)}`);
    await withoutFfmpeg(() => assertExact(path, samples));
  }
});

test('whatever is encoded comes back, with silent and mono blocks, and both ways of summing 24 bits', async () => {
  const formats = fc.record({
    version: fc.constantFrom(3950, 3980, 3990),
    level: fc.integer({ min: 1, max: 4 }),
    channels: fc.constantFrom(1, 2),
    bits: fc.constantFrom(8, 16, 24),
    wide: fc.boolean(),
    frames: fc.integer({ min: 1, max: 2500 }),
    seed: fc.nat(),
  });
  const check = async ({ frames, wide, ...format }) => {
    const samples = tones(frames, { ...format, noise: 0.59 }).fill(0, 1400, 2800);
    for (let at = 2800; at < Math.min(4200, samples.length - 1); at += 2) samples[at + 1] = samples[at];
    const layout = { wide: wide && format.bits === 24, ...(format.version >= 3980 && { blockFrames: 700 }) };
    await assertExact(saved('ape', apeFile(samples, { ...format, ...layout })), samples);
  };
  await fc.assert(fc.asyncProperty(formats, check), { seed: 1, numRuns: 25 });
});

test('an image with a cue sheet, behind an ID3 tag, is cut into its tracks', async () => {
  const image = saved('ape', Buffer.concat([id3Tag({ TALB: 'Disc' }), inBlocks]));
  const sheet = image.replace(/ape$/, 'cue');
  const tracks = ['00:00:00', '00:00:09'].map((time, at) => `TRACK 0${at + 1} AUDIO\nINDEX 01 ${time}\n`);
  writeFileSync(sheet, `FILE "${basename(image)}" WAVE\n${tracks.join('')}`);
  await withoutFfmpeg(async () => {
    await assertExact({ path: sheet, track: 1 }, music.subarray(0, 2 * 9 * 588));
    await assertExact({ path: sheet, track: 2 }, music.subarray(2 * 9 * 588));
    const { codec, lossless, tags } = await probe(image);
    assert.deepEqual([codec, lossless, tags.album], ['ape', true, 'Disc']);
  });
});

test('a damaged block is silence, never noise, and is reported', async () => {
  const damaged = Buffer.from(inBlocks);
  damaged[blockStart(2) + 500] ^= 4;
  const { audio, warnings } = await playThrough(saved('ape', damaged));
  assertSameBytes(audio, music.slice().fill(0, 2 * 2 * BLOCK, 2 * 3 * BLOCK));
  assert.match(warnings.join('\n'), /^\S+: damaged audio at 0\.14 s[^\n]+$/);
});

test('a cut-off file plays its whole blocks, and says so', async () => {
  const { audio, warnings } = await playThrough(saved('ape', inBlocks.subarray(0, blockStart(3) + 100)));
  assertSameBytes(audio, music.subarray(0, 2 * 3 * BLOCK));
  assert.match(warnings.join(), /cut off/);
  await assert.rejects(probe(saved('ape', inBlocks.subarray(0, 60))), /cut off before its audio starts/);
});

test('floating point, and frames past the limit, are refused by name', async () => {
  const changed = (at, value) => saved('ape', Buffer.from(inBlocks).fill(value, at, at + 1));
  await assert.rejects(probe(changed(55, 0x10)), { code: 'unsupported', message: /floating point/ });
  await assert.rejects(probe(changed(59, 0x7f)), { code: 'limit' });
});

test("the corpus's files are exact against ffmpeg", needsCorpus, async () => {
  const files = corpus.filter(({ file }) => file.endsWith('.ape'));
  assert.ok(files.length > 0);
  for (const { file } of files) {
    const expected = ffmpegDecode(file, Int32Array);
    await withoutFfmpeg(() => assertExact(file, expected));
  }
});
