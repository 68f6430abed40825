// Files whose headers do not tell the truth about their audio.
import assert from 'node:assert/strict';
import { readFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { openSource, probe } from '../../core/formats/open.ts';
import { dffFile, dsfFile } from '../support/dsd-files.ts';
import { floatsOf, riffChunk, tones, uint32, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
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
