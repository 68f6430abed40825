import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { probe } from '../../core/formats/open.ts';
import { id3Tag } from '../support/dsd-files.ts';
import {
  assertNearFfmpeg,
  encodeWithFfmpeg,
  floatsOf,
  largestDifference,
  tones,
  wavFile,
} from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { playThrough, saved } from '../support/source-checks.ts';

const FRAMES = 100_003;
const wav = wavFile(tones(FRAMES), { rate: 48000 });
const SHORT_PAGES = ['-page_duration', '100000'];
const LIBOPUS = { decoder: ['-c:a', 'libopus', '-request_sample_fmt', 'flt'] };

test('MP3 is gapless, and seeks to the sample', needsReferenceTools, async () => {
  assert.equal(await assertNearFfmpeg(encodeWithFfmpeg(wav, 'mp3', '-q:a', '2')), FRAMES);
  const mono = wavFile(tones(FRAMES, { channels: 1 }), { rate: 22050, channels: 1 });
  assert.equal(await assertNearFfmpeg(encodeWithFfmpeg(mono, 'mp3', '-b:a', '16k')), FRAMES);
});

test('an MP3 or MP2 with no summary frame has the length that it plays', needsReferenceTools, async () => {
  for (const [extension, ...options] of [
    ['mp3', '-write_xing', '0'],
    ['mp3', '-write_xing', '0', '-q:a', '5'],
    ['mp2'],
  ]) {
    const path = encodeWithFfmpeg(wav, extension, ...options);
    assert.equal(Math.round((await probe(path)).seconds * 48000), await assertNearFfmpeg(path));
  }
});

test('MP3s that were joined, with padding before them, all play', needsReferenceTools, async () => {
  const one = readFileSync(encodeWithFfmpeg(wav, 'mp3'));
  const { frames, warnings } = await playThrough(
    saved('mp3', Buffer.concat([id3Tag({}), Buffer.alloc(999), one.subarray(one.indexOf(0xff)), one])),
  );
  assert.ok(frames >= 2 * FRAMES);
  assert.deepEqual(warnings, []);
});

test('Vorbis and Opus have their exact length, in stereo and in 5.1', needsReferenceTools, async () => {
  const surround = wavFile(tones(FRAMES, { channels: 6 }), { rate: 48000, channels: 6, mask: 0x3f });
  for (const input of [wav, surround]) {
    assert.equal(await assertNearFfmpeg(encodeWithFfmpeg(input, 'ogg', '-c:a', 'libvorbis', ...SHORT_PAGES)), FRAMES);
    assert.equal(await assertNearFfmpeg(encodeWithFfmpeg(input, 'opus', ...SHORT_PAGES), LIBOPUS), FRAMES);
  }
});

test('an Ogg file of one page', needsReferenceTools, async () => {
  const short = wavFile(tones(5000), { rate: 48000 });
  assert.equal(await assertNearFfmpeg(encodeWithFfmpeg(short, 'opus'), LIBOPUS), 5000);
  // ffmpeg's own decoder drops the end of such a file, so the input is the reference.
  const played = floatsOf((await playThrough(encodeWithFfmpeg(short, 'ogg', '-c:a', 'libvorbis', '-q:a', '9'))).audio);
  assert.equal(played.length, 2 * 5000);
  assert.ok(
    largestDifference(
      played,
      Float64Array.from(tones(5000), (sample) => sample / 2 ** 31),
    ) < 0.05,
  );
});

test("Opus's gain tags become ReplayGain", needsReferenceTools, async () => {
  const { tags } = await probe(encodeWithFfmpeg(wavFile(tones(999)), 'opus', '-metadata', 'R128_TRACK_GAIN=-2560'));
  assert.deepEqual(tags.replayGain, { trackDb: -5 });
});

for (const [extension, ...options] of [
  ['mp3'],
  ['ogg', '-c:a', 'libvorbis', ...SHORT_PAGES],
  ['opus', ...SHORT_PAGES],
]) {
  test(`damage in .${extension} is silence, and what follows keeps its time`, needsReferenceTools, async () => {
    const bytes = readFileSync(encodeWithFfmpeg(wav, extension, ...options));
    const whole = floatsOf((await playThrough(saved(extension, bytes))).audio);
    const cut = await playThrough(saved(extension, bytes.subarray(0, -3000)));
    assert.ok(cut.audio.length > 0);
    assert.match(cut.warnings.join(), /cut off/);

    bytes.set(randomBytes(1200), bytes.length >> 1);
    const { audio, warnings } = await playThrough(saved(extension, bytes));
    const played = floatsOf(audio);
    assert.equal(played.length, whole.length);
    assert.match(warnings.join('\n'), /^\S+: damaged audio at[^\n]+$/);
    assert.ok(played.filter((sample) => sample === 0).length > 4000);
    assert.ok(played.every((sample) => Math.abs(sample) < 0.9));
    assert.ok(largestDifference(played.subarray(-9000), whole, whole.length - 9000) < 0.001);
  });
}
