// Files whose headers do not tell the truth about their audio.
import assert from 'node:assert/strict';
import { readFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { watchForSurround } from '../../core/formats/disguised-surround.ts';
import { expandPaths } from '../../core/formats/expand.ts';
import { openSource, probe } from '../../core/formats/open.ts';
import { dffFile, dsfFile } from '../support/dsd-files.ts';
import { encodeWithFfmpeg, floatsOf, riffChunk, tones, uint32, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { folderOf } from '../support/sheets.ts';
import { assertExact, assertSameBytes, bytesOf, playThrough, saved, takeFrames } from '../support/source-checks.ts';
import { latin1 } from '../support/tag-bytes.ts';
import { packed } from '../support/wavpack-files.ts';

const music = tones(9000, { bits: 24 });

function saysPcm(data, bits, frameBytes, extension = []) {
  const fields = [1 + 2 * 65536, 44100, 44100 * frameBytes, frameBytes + bits * 65536, ...extension];
  return saved(
    'wav',
    riffChunk(
      'RIFF',
      'WAVE',
      riffChunk('fmt ', ...fields.map((field) => uint32(field))),
      riffChunk('data', bytesOf(data)),
    ),
  );
}

test('another format behind a PCM header is refused by name', async () => {
  const contents = {
    'WavPack 3': latin1('wvpk\x1c\0\0\0\x03\0'),
    WavPack: readFileSync(packed('wav', wavFile(music))),
    FLAC: latin1('fLaC\0\0\0\x22'),
    DSF: dsfFile(randomBytes(64)),
    MP3: latin1('\xff\xfb\x90\0', Buffer.alloc(32), 'Info'),
  };
  for (const [name, head] of Object.entries(contents))
    await assert.rejects(probe(saysPcm(latin1(head, randomBytes(4000)), 16, 4)), {
      code: 'unsupported',
      message: new RegExp(`says PCM.* ${name}`),
    });
});

test('32-bit words are read as what they hold', async () => {
  await assertExact(saysPcm(music, 24, 8), music);
  await assertExact(saysPcm(music, 32, 8), music);
  await assertExact(
    saysPcm(
      music.map((word) => word >> 8),
      24,
      8,
    ),
    music,
  );
  await assertExact(
    saysPcm(
      music.map((word) => word >>> 8),
      24,
      8,
    ),
    music,
  );
  const square = music.map((word) => Math.sign(word) * 2 ** 30);
  await assertExact(saysPcm(square, 32, 8), square);
  for (const [fullScale, bits, extension] of [
    [1, 32],
    [2 ** 23, 24],
    [2 ** 15, 32, [0x10002]],
  ]) {
    const floats = Float32Array.from(music, (word) => (word / 2 ** 31) * fullScale);
    const { audio } = await playThrough(saysPcm(floats, bits, 8, extension));
    assertSameBytes(
      floatsOf(audio),
      Float64Array.from(music, (word) => word / 2 ** 31),
      `full scale ${fullScale}`,
    );
  }
});

test('zero padding that is counted as audio is left out, in every container', async () => {
  for (const padding of [1, 3096, 4096]) {
    const dsd = randomBytes(2 * (3 * 4096 - padding)).map((byte) => byte | 1);
    const padded = Buffer.concat([dsd], 2 * 3 * 4096);
    for (const path of [saved('dsf', dsfFile(padded)), saved('dff', dffFile(padded)), packed('dsf', dsfFile(padded))])
      await assertExact(path, dsd);
  }
});

test('audio past the length that a header gives is played or reported', async () => {
  const dsd = randomBytes(2 * 4 * 4096);
  const counting = (samples) => {
    const bytes = dsfFile(dsd);
    bytes.writeBigUInt64LE(BigInt(samples), 64);
    return saved('dsf', bytes);
  };
  await assertExact(counting(0), dsd);
  const wav = wavFile(music);
  wav.writeUInt32LE(4000, 40);
  for (const path of [counting(800), saved('wav', wav)])
    assert.match((await playThrough(path)).warnings.join('\n'), /^[^\n]*past the length that its header gives[^\n]*$/);
});

test('a WAV that shrinks while it plays is an error, not an early end', async () => {
  const path = saved('wav', wavFile(music));
  const source = await openSource({ path });
  truncateSync(path, 20_000);
  await assert.rejects(
    takeFrames(source).finally(() => source.close()),
    /became shorter/,
  );
});

test('music in a format that cannot be decoded is named, not passed over', async () => {
  const at = folderOf({ 'a.shn': 'ajkg\x02', 'b.DTS': randomBytes(99), 'c.bwf': wavFile(music), 'notes.txt': 'text' });
  const { tracks, problems } = await expandPaths([at()]);
  assert.equal(tracks.length, 1);
  assert.match(problems.join('\n'), /^.*a.shn: it is Shorten audio.*\n.*b.DTS: it is DTS audio.*$/);
});

test('a whole Ogg page that is missing is reported, and the rest keeps its place', needsReferenceTools, async () => {
  const ogg = readFileSync(encodeWithFfmpeg(wavFile(tones(44_100)), 'ogg', '-page_duration', '100000'));
  const starts = [...ogg.toString('latin1').matchAll(/OggS/g)].map(({ index }) => index);
  const { audio, warnings } = await playThrough(
    saved('ogg', latin1(ogg.subarray(0, starts[5]), ogg.subarray(starts[6]))),
  );
  assert.match(warnings.join(), /an Ogg page is missing/);
  assertSameBytes(audio.subarray(-99_000), (await playThrough(saved('ogg', ogg))).audio.subarray(-99_000));
});

test('each bitstream that receivers decode is recognised in PCM, in either byte order', () => {
  const named = (rate, ...words) =>
    watchForSurround({ kind: 'pcm', bits: 16, channels: 2, rate })(Int32Array.from(words, (word) => word << 16));
  assert.equal(named(44_100, 0, 0xff1f, 0x00e8, 0xf107), 'DTS');
  assert.equal(named(192_000, 0xf872, 0x4e1f, 21), 'Dolby Digital Plus');
  assert.equal(named(44_100, 0xf872, 0x4e1f, 100), undefined);
});

test('so are bare MP3 frames, but not samples that only start as they do', needsReferenceTools, async () => {
  const mp3 = readFileSync(encodeWithFfmpeg(wavFile(music), 'mp3', '-id3v2_version', '0', '-write_xing', '0'));
  await assert.rejects(probe(saysPcm(mp3, 16, 4)), /says PCM it holds MP3/);
  assert.equal((await probe(saysPcm(latin1(mp3.subarray(0, 4), randomBytes(20_000)), 16, 4))).codec, 'pcm');
});

test('floats that are no numbers play as zero, with one warning', async () => {
  const wav = wavFile(new Int32Array(Float32Array.of(Number.NaN, 0.5, Infinity, -1.5).buffer), { bits: 32 }).fill(
    3,
    20,
    21,
  );
  for (const path of [saved('wav', wav), packed('wav', wav)]) {
    const { audio, warnings } = await playThrough(path);
    assert.deepEqual(
      [[...floatsOf(audio)], warnings],
      [[0, 0.5, 0, -1.5], [`${path}: some of its samples are not numbers, and play as silence`]],
    );
  }
});
