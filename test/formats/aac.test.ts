import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { parseConfig, RATES } from '../../core/formats/aac/config.ts';
import { bandTables } from '../../core/formats/aac/tables.ts';
import { openSource, probe } from '../../core/formats/open.ts';
import {
  encodeWithFfmpeg,
  ffmpegDecode,
  floatsOf,
  largestDifference,
  tones,
  uint32,
  wavFile,
} from '../support/pcm-files.ts';
import { seededRandom } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { assertExact, playThrough, saved } from '../support/source-checks.ts';
import { withoutFfmpeg } from '../support/without-ffmpeg.ts';

const FRAMES = 14_321;
const TWO_STEPS = 2 / 32768;
// Substituted noise is random, so two decoders differ there.
const AAC = ['-c:a', 'aac', '-aac_pns', '0'];

/** Bangs call for short windows and noise filters, and what the channels share for the stereo tools. */
function percussion(channels = 2) {
  const random = seededRandom(channels);
  const bangs = Array.from({ length: FRAMES }, (_, frame) => (random() - 0.5) * Math.exp(-(frame % 5000) / 300));
  return tones(FRAMES, { channels, noise: 0.002 }).map(
    (tone, at) => tone / 3 + 2 ** 30 * bangs[Math.floor(at / channels)],
  );
}

const stereo = wavFile(percussion());
const decoded = (path) => withoutFfmpeg(async () => floatsOf((await playThrough(path)).audio));

async function assertLikeFfmpeg(path, frames = FRAMES) {
  const [ours, theirs] = [await decoded(path), ffmpegDecode(path, Float64Array)];
  assert.equal(ours.length, frames * (await probe(path)).format.channels);
  assert.ok(largestDifference(ours, theirs) < TWO_STEPS, `${path} differs by ${largestDifference(ours, theirs)}`);
  await withoutFfmpeg(() => assertExact(path, ours));
}

/** The frames of an ADTS file. */
function framesOf(bytes) {
  const frames = [];
  for (let at = 0; at < bytes.length; at += frames.at(-1).length)
    frames.push(bytes.subarray(at, at + ((bytes.readUIntBE(at + 3, 3) >> 5) & 8191)));
  return frames;
}

/** An ADTS frame at 22,050 Hz, from the bits of its packet. */
function monoFrame(bits) {
  const packet = bits
    .replaceAll(' ', '')
    .match(/.{1,8}/g)
    .map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
  const length = 7 + packet.length;
  return Buffer.from([0xff, 0xf1, 0x5c, 0x40, length >> 3, (length << 5) | 31, 0xfc, ...packet]);
}

const adts = (...options) => framesOf(readFileSync(encodeWithFfmpeg(stereo, 'aac', ...AAC, ...options)));
const box = (type, ...parts) => {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([uint32(8 + body.length, 'BE'), Buffer.from(type), body]);
};

test("every table of bands matches ffmpeg's decode, with the music's own length", needsReferenceTools, async () => {
  for (const rate of [96000, 64000, 48000, 44100, 32000, 22050, 16000, 8000]) {
    const full = ['-cutoff', String(rate / 2), '-b:a', String(4 * rate)];
    await assertLikeFfmpeg(encodeWithFfmpeg(wavFile(percussion(), { rate }), 'm4a', ...AAC, ...full));
  }
  RATES.forEach((_, index) => {
    const table = bandTables(index);
    assert.deepEqual([table[2 + table[0]], table[66 + table[64]]], [1024, 128]);
  });
});

test('low and high bit rates, forced middle and side, and fragments', needsReferenceTools, async () => {
  await assertLikeFfmpeg(encodeWithFfmpeg(stereo, 'm4a', ...AAC, '-b:a', '32k'));
  await assertLikeFfmpeg(encodeWithFfmpeg(stereo, 'm4a', ...AAC, '-b:a', '500k', '-aac_ms', '1'));
  const fragmented = ['-movflags', 'empty_moov+default_base_moof', '-frag_duration', '100000'];
  await assertLikeFfmpeg(encodeWithFfmpeg(stereo, 'm4a', ...AAC, ...fragmented), FRAMES + 1024);
});

test("mono and surround come out in WAV's order", needsReferenceTools, async () => {
  for (const mask of [0x4, 0x7, 0x107, 0x33, 0x37, 0x3f, 0x63f]) {
    const channels = mask.toString(2).replaceAll('0', '').length;
    const wav = wavFile(percussion(channels), { channels, mask });
    await assertLikeFfmpeg(encodeWithFfmpeg(wav, 'm4a', ...AAC, '-aac_coder', 'fast'));
  }
});

test(
  'substituted noise has the level that ffmpeg gives it, and is the same after a seek',
  needsReferenceTools,
  async () => {
    const hiss = tones(FRAMES, { noise: 0.5 }).map((sample, at, all) => (sample - (all[at - 2] ?? 0)) / 4);
    const path = encodeWithFfmpeg(wavFile(hiss), 'm4a', '-c:a', 'aac', '-b:a', '48k');
    const [ours, theirs] = [await decoded(path), ffmpegDecode(path, Float64Array).subarray(0, 2 * FRAMES)];
    const power = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0);
    assert.ok(
      power(ours.map((sample, at) => sample - theirs[at])) > power(theirs) / 10,
      'little noise was substituted',
    );
    assert.ok(Math.abs(10 * Math.log10(power(ours) / power(theirs))) < 0.2);
    await assertExact(path, ours);
  },
);

test("iTunes' own count of delay and padding wins over the edit list", needsReferenceTools, async () => {
  const path = encodeWithFfmpeg(stereo, 'm4a', ...AAC);
  const trim = ' 00000000 00000840 00000500 0000000000002EC0 00000000';
  const item = box(
    '----',
    box('mean', '\0\0\0\0com.apple.iTunes'),
    box('name', '\0\0\0\0iTunSMPB'),
    box('data', '\0\0\0\x01\0\0\0\0', trim),
  );
  // The tags are the last boxes of the file, so each that holds them only grows.
  const bytes = Buffer.concat([readFileSync(path), item]);
  for (const type of ['moov', 'udta', 'meta', 'ilst']) {
    const at = bytes.lastIndexOf(type) - 4;
    bytes.writeUInt32BE(bytes.readUInt32BE(at) + item.length, at);
  }
  await assertExact(saved('m4a', bytes), (await decoded(path)).slice(2 * (0x840 - 1024), 2 * (0x840 - 1024 + 0x2ec0)));
});

test('ADTS is counted exactly, and damage in it is silence that keeps the time', needsReferenceTools, async () => {
  const frames = adts();
  const path = saved('aac', Buffer.concat(frames));
  await assertLikeFfmpeg(path, 1024 * frames.length);
  const whole = await decoded(path);
  for (const from of [0, 12]) {
    const damaged = frames.with(8, Buffer.from(frames[8]).fill(0x5a, from));
    const { audio, warnings } = await playThrough(saved('aac', Buffer.concat(damaged)));
    const samples = floatsOf(audio);
    assert.deepEqual(samples.subarray(0, 9 * 2048), whole.slice(0, 9 * 2048).fill(0, 8 * 2048));
    assert.deepEqual(samples.subarray(10 * 2048), whole.subarray(10 * 2048));
    assert.match(warnings.join('\n'), /^\S+: damaged audio at 0\.19 s[^\n]+$/);
  }
  assert.match((await playThrough(saved('aac', Buffer.concat(frames).subarray(0, -3)))).warnings.join(), /cut off/);
});

test('pulses, which ffmpeg decodes but never writes', needsReferenceTools, async () => {
  // Two bands of book 1, the second of them all zeros, and two pulses in each.
  const [head, section, pulses] = ['000 0000 10100000 0 00 0 000010 0', '0001 00010 0 0', '1 11 000000'];
  const packet = `${head} ${section} ${pulses} 00000 0011 00001 1111 00011 0111 00010 0001 0 0 10000 0 111`;
  const path = saved('aac', Buffer.concat(Array(3).fill(monoFrame(packet))));
  await assertLikeFfmpeg(path, 3 * 1024);
  assert.ok((await decoded(path)).some((sample) => sample > 0.01));
});

test(
  'HE-AAC that poses as AAC-LC, and other profiles, are listed rightly and left to ffmpeg',
  needsReferenceTools,
  async () => {
    // One channel with no bands, then a fill element of one byte, whose type is that of band replication.
    const posing = saved('aac', Buffer.concat(Array(8).fill(monoFrame(`${'0'.repeat(29)} 110 0001 11010000 111`))));
    const main = encodeWithFfmpeg(stereo, 'm4a', ...AAC, '-profile:a', 'aac_main');
    assert.ok(
      largestDifference(floatsOf((await playThrough(main)).audio), ffmpegDecode(main, Float64Array)) < TWO_STEPS,
    );
    if (process.platform === 'darwin') return;
    await withoutFfmpeg(async () => {
      assert.deepEqual((await probe(posing)).format, { kind: 'float', rate: 44100, channels: 2 });
      await assert.rejects(openSource({ path: posing }), { code: 'unsupported', message: /HE-AAC audio needs ffmpeg/ });
      await assert.rejects(openSource({ path: main }), {
        code: 'unsupported',
        message: /this kind of AAC needs ffmpeg/,
      });
    });
  },
);

test('any configuration gives distinct speakers or none, and the usual ones are understood', () => {
  const check = (bytes) => {
    const speakers = parseConfig(bytes).elements?.flatMap((element) => element.speakers) ?? [];
    assert.ok(speakers.length <= 8 && new Set(speakers).size === speakers.length);
  };
  const programs = fc.uint8Array({ maxLength: 30 }).map((bytes) => Uint8Array.of(0x12, 0, ...bytes));
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), programs), check), { seed: 1, numRuns: 500 });
  const facts = ['1210', '2b920800', '139056e5a0', '1214'].map((hex) => parseConfig(Buffer.from(hex, 'hex')));
  assert.deepEqual(
    facts.map(({ rate, replicatedRate, isLowComplexity }) => [rate, replicatedRate, isLowComplexity]),
    [
      [44100, undefined, true],
      [22050, 44100, true],
      [22050, 44100, true],
      [44100, undefined, false],
    ],
  );
});
