import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { openByteFile } from '../../core/formats/byte-file.ts';
import { flac } from '../../core/formats/flac/index.ts';
import { probe, readCover } from '../../core/formats/open.ts';
import { id3Tag } from '../support/dsd-files.ts';
import { encodeWithFfmpeg, encodeWithFlac, ffmpegDecode, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const BLOCK = 1024;
const music = tones(20 * BLOCK + 77);
const encoded = () => readFileSync(encodeWithFlac(wavFile(music), `--blocksize=${BLOCK}`));

/** Where each frame starts, by the reference decoder's analysis. */
function frameOffsets(bytes) {
  const analysis = runTool('flac', '-s', '-a', '-c', saved('flac', bytes)).toString();
  return [...analysis.matchAll(/^frame=\d+\s+offset=(\d+)/gm)].map((match) => Number(match[1]));
}

test('whatever the reference encoder writes comes back exact', needsReferenceTools, async () => {
  const settings = fc.record({
    bits: fc.constantFrom(8, 12, 16, 20, 24, 32),
    channels: fc.constantFrom(1, 2, 2, 2, 3, 6, 8),
    blockSize: fc.constantFrom(33, 192, 576, 1000, 4096, 65535),
    order: fc.constantFrom(0, 1, 7, 12, 32),
    noise: fc.constantFrom(0, 0.001, 0.59),
    rate: fc.constantFrom(8000, 11025, 44100, 192000, 352800, 768000),
  });
  const property = fc.asyncProperty(settings, async ({ blockSize, order, ...format }) => {
    const samples = tones(9001, format);
    const mask = [4, 3, 7, 0, 0, 0x3f, 0, 0x63f][format.channels - 1];
    await assertExact(
      encodeWithFlac(wavFile(samples, { ...format, mask }), '-m', `-b${blockSize}`, `-l${order}`),
      samples,
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 20 });
});

test('32-bit stereo whose side channel needs 33 bits', needsReferenceTools, async () => {
  const samples = tones(9000, { bits: 32, channels: 1 }).map((sample, index, all) =>
    index % 2 ? ~all[index - 1] : sample,
  );
  const path = encodeWithFlac(wavFile(samples, { bits: 32, mask: 3 }), '-8');
  assert.match(runTool('flac', '-s', '-a', '-c', path).toString(), /MID_SIDE/);
  await assertExact(path, samples);
});

test('silence, wasted bits and pure noise', needsReferenceTools, async () => {
  const samples = new Int32Array(40_000);
  samples.set(tones(5000, { bits: 11 }), 10_000);
  samples.set(
    new Int32Array(randomBytes(80_000).buffer).map((word) => word & ~255),
    20_000,
  );
  await assertExact(encodeWithFlac(wavFile(samples, { bits: 24, mask: 3 })), samples);
});

test('a missing or untrue sample count gives way to the frames', needsReferenceTools, async () => {
  const bytes = encoded();
  for (const count of [0, 1000]) {
    bytes.writeUInt32BE(count, 22);
    await assertExact(saved('flac', bytes), music);
  }
  bytes.writeUInt32BE(0xffffffff, 22);
  bytes[21] |= 15;
  const { seconds, warnings } = await probe(saved('flac', bytes));
  assert.deepEqual([seconds, warnings.length], [music.length / 2 / 44100, 1]);
});

test('a piece copied out of a longer stream starts at its own first frame', needsReferenceTools, async () => {
  const bytes = encoded();
  const offsets = frameOffsets(bytes);
  const piece = Buffer.concat([bytes.subarray(0, offsets[0]), bytes.subarray(offsets[5])]);
  await assertExact(saved('flac', piece), music.subarray(2 * 5 * BLOCK));
});

test('ID3 tags around the stream do no harm', needsReferenceTools, async () => {
  const path = saved('flac', Buffer.concat([id3Tag({ TIT2: 'Outside' }), encoded(), Buffer.from('TAG'.padEnd(128))]));
  assert.equal((await probe(path)).tags.title, 'Outside');
  await assertExact(path, music);
});

test('a changed bit silences its frame and no other, and is reported', needsReferenceTools, async () => {
  const bytes = encoded();
  const offsets = frameOffsets(bytes);
  const place = fc.integer({ min: offsets[0], max: offsets.at(-1) - 1 });
  const headers = offsets.slice(0, 2).flatMap((offset) => [0, 2, 4].map((within) => [offset + within, 0]));
  const property = fc.asyncProperty(place, fc.nat(7), async (at, bit) => {
    const damaged = Buffer.from(bytes);
    damaged[at] ^= 1 << bit;
    const frame = offsets.findLastIndex((offset) => offset <= at);
    const { audio, warnings } = await playThrough(saved('flac', damaged));
    assertSameBytes(audio, music.slice().fill(0, 2 * frame * BLOCK, 2 * (frame + 1) * BLOCK));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], new RegExp(`damaged audio at ${((frame * BLOCK) / 44100).toFixed(2)} s`));
  });
  await fc.assert(property, { seed: 4, numRuns: 60, examples: headers });
});

test('a hole of many frames, and a damaged last frame, keep the length', needsReferenceTools, async () => {
  const bytes = encoded();
  const offsets = frameOffsets(bytes);
  bytes.fill(0, offsets[3] + 9, offsets[12] - 9);
  bytes[bytes.length - 1] ^= 1;
  const { audio, warnings } = await playThrough(saved('flac', bytes));
  assertSameBytes(
    audio,
    music
      .slice()
      .fill(0, 2 * 3 * BLOCK, 2 * 12 * BLOCK)
      .fill(0, 2 * 20 * BLOCK),
  );
  assert.equal(warnings.length, 2);
});

test('a cut-off file plays its whole frames and says so', needsReferenceTools, async () => {
  const bytes = encoded();
  for (const frame of [0, 7, 20]) {
    const { audio, warnings, frames } = await playThrough(
      saved('flac', bytes.subarray(0, frameOffsets(bytes)[frame] + 30)),
    );
    assert.equal(frames, frame * BLOCK);
    assertSameBytes(audio, music.subarray(0, 2 * frames));
    assert.match(warnings.join('\n'), /^\S+: the file is cut off[^\n]+$/);
  }
});

test("ffmpeg's encoder, with a layout that is not the usual one", needsReferenceTools, async () => {
  const path = encodeWithFfmpeg(wavFile(tones(9000, { channels: 4 }), { channels: 4, mask: 0x107 }), 'flac');
  assert.deepEqual((await probe(path)).format.speakers, ['FL', 'FR', 'C', 'BC']);
  await assertExact(path, ffmpegDecode(path, Int32Array));
});

test('a probe leaves the cover unread, and a seek most of the audio', needsReferenceTools, async () => {
  const picture = (type, bytes) => `--picture=${type}|image/jpeg||1x1x24|${saved('jpg', bytes)}`;
  const front = Buffer.from(randomBytes(2_000_000));
  const path = encodeWithFlac(
    wavFile(tones(1_000_000, { noise: 0.5 })),
    '-0',
    '--no-seektable',
    picture(4, 'back'),
    picture(3, front),
  );
  assertSameBytes((await readCover(path)).bytes, front);
  const file = await openByteFile(path);
  let bytesRead = 0;
  const counted = { ...file, read: (position, length) => ((bytesRead += length), file.read(position, length)) };
  assert.equal((await flac.probe(counted)).hasCover, true);
  assert.ok(bytesRead < 20_000, `${bytesRead} bytes`);
  const source = await flac.open(counted, { path }, {});
  await source.seek(900_001);
  await source.read(1);
  assert.ok(bytesRead < 400_000, `${bytesRead} bytes`);
  await source.close();
});
