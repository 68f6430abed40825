// The kinds of file in FLAC's conformance set (ietf-wg-cellar/flac-test-files) that an ordinary encoding does not give.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { joinSamples } from '../../core/audio.ts';
import { probe } from '../../core/formats/open.ts';
import { encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { assertExact, playThrough, saved } from '../support/source-checks.ts';

const music = tones(3 * 4096 + 10);

/** The marker and STREAMINFO, which is made the last block, and then the frames. */
function encoded(samples, format) {
  const bytes = readFileSync(encodeWithFlac(wavFile(samples, format), '--no-seektable'));
  const frames = bytes.subarray(46 + bytes.readUIntBE(43, 3));
  return [bytes.subarray(0, 42).fill(0x80, 4, 5), frames];
}

function withCrc(bytes, width, polynomial) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> (width - 1) ? polynomial : 0);
  }
  return [...bytes, ...(width === 8 ? [crc] : [crc >> 8, crc & 255])];
}

test('frames of varying length that are numbered by sample without saying so', needsReferenceTools, async () => {
  const cuts = [0, 64, 96, 120, 127];
  const samples = tones(127, { channels: 1 });
  const frames = cuts.slice(1).flatMap((end, at) => {
    const header = withCrc([0xff, 0xf8, 0x69, 0x08, cuts[at], end - cuts[at] - 1], 8, 0x107);
    const plain = [...samples.subarray(cuts[at], end)].flatMap((sample) => [sample >>> 24, (sample >> 16) & 255]);
    return withCrc([...header, 2, ...plain], 16, 0x18005);
  });
  const [head] = encoded(samples, { channels: 1 });
  head.writeUInt32BE((16 << 16) + 64, 8);
  const path = saved('flac', Buffer.concat([head, Buffer.from(frames)]));
  runTool('flac', '-st', path);
  await assertExact(path, samples);
});

test('a stream with no metadata, from a frame or from the middle of one', needsReferenceTools, async () => {
  const [, frames] = encoded(music);
  await assertExact(saved('flac', frames), music);
  await assertExact(saved('flac', frames.subarray(99)), music.subarray(2 * 4096));
  await assert.rejects(probe(saved('flac', randomBytes(50_000))), /not audio in a format/);
});

test('a change of rate, channels or depth is named, at the end or in the middle', needsReferenceTools, async () => {
  const [head, frames] = encoded(music);
  for (const [format, words] of [
    [{ rate: 48000 }, '2 channels of 16 bits at 48 kHz'],
    [{ channels: 1 }, '1 channel of 16 bits at 44.1 kHz'],
    [{ bits: 24, mask: 3 }, '2 channels of 24 bits at 44.1 kHz'],
  ]) {
    const other = encoded(tones(5000, format), format)[1];
    const cause = { code: 'unsupported', message: new RegExp(`format changes within the file, from .* to ${words}$`) };
    await assert.rejects(probe(saved('flac', Buffer.concat([head, frames, other]))), cause);
    await assert.rejects(
      playThrough(saved('flac', Buffer.concat([head, frames.subarray(0, 9000), other, frames]))),
      cause,
    );
  }
});

test('metadata blocks of the largest size, and a wrong block size in the header', needsReferenceTools, async () => {
  const [head, frames] = encoded(music);
  const largest = (type) =>
    Buffer.alloc(4 + 0xffffff)
      .fill(0xff, 1, 4)
      .fill(type, 0, 1);
  head.fill(0, 4, 5).writeUInt32BE(0x04000400, 8);
  await assertExact(
    saved('flac', joinSamples([head, ...[3, 2, 4, 6, 0x81].map(largest), frames].map((part) => new Uint8Array(part)))),
    music,
  );
});
