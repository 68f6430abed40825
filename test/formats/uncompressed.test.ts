import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { openSource, probe } from '../../core/formats/open.ts';
import { id3Tag } from '../support/dsd-files.ts';
import { encodeWithFfmpeg, ffmpegDecode, riffChunk, tones, uint32, wavFile } from '../support/pcm-files.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved, takeFrames } from '../support/source-checks.ts';

const music = tones(5001);
const DATA_SIZE_AT = 40;

test('WAV is exact at every integer depth', async () => {
  for (const [bits, channels, mask] of [
    [8, 1, -1],
    [16, 2, -1],
    [20, 2, 3],
    [24, 1, -1],
    [32, 6, 0x3f],
  ]) {
    const samples = tones(5001, { bits, channels });
    const path = saved('wav', wavFile(samples, { bits, channels, mask }));
    assert.deepEqual((await probe(path)).format, { kind: 'pcm', rate: 44100, channels, bits });
    await assertExact(path, samples);
  }
});

test('each encoding of WAV, RF64 and AIFF equals ffmpeg', needsReferenceTools, async () => {
  const wav = wavFile(tones(3001, { bits: 24 }), { bits: 24, rate: 96000 });
  const cases = {
    wav: ['pcm_f32le', 'pcm_f64le', 'pcm_alaw', 'pcm_mulaw', 'pcm_s24le -rf64 always'],
    aiff: ['pcm_s8', 'pcm_s16le', 'pcm_s24be', 'pcm_s32be', 'pcm_f32be', 'pcm_mulaw'],
  };
  for (const [extension, codecs] of Object.entries(cases)) {
    for (const codec of codecs) {
      const path = encodeWithFfmpeg(wav, extension, '-c:a', ...codec.split(' '));
      assert.equal((await probe(path)).format.rate, 96000);
      await assertExact(path, ffmpegDecode(path, codec.startsWith('pcm_f') ? Float64Array : Int32Array));
    }
  }
});

test('a channel mask that is not the usual one names the speakers', async () => {
  const path = saved('wav', wavFile(tones(10, { channels: 4 }), { channels: 4, mask: 0x107 }));
  assert.deepEqual((await probe(path)).format.speakers, ['FL', 'FR', 'C', 'BC']);
});

test('a WAV written to a pipe plays to its end', async () => {
  for (const size of [0, 0xffffffff, 0x7fffffff, 0x7ffff000, 0x80000000]) {
    const wav = wavFile(music);
    wav.writeUInt32LE(size, 4);
    wav.writeUInt32LE(size, DATA_SIZE_AT);
    await assertExact(saved('wav', wav), music);
  }
});

test('the tag after an empty WAV is not played', async () => {
  const path = saved('wav', wavFile(new Int32Array(0), { after: [riffChunk('id3 ', id3Tag({ TIT2: 'Empty' }))] }));
  const { seconds, tags } = await probe(path);
  assert.deepEqual([seconds, tags.title], [0, 'Empty']);
});

test('a WAV past 4 GiB, whose size has wrapped round, plays to its end', async () => {
  const wav = wavFile(music);
  const path = saved('wav', wav.subarray(0, 44));
  truncateSync(path, 44 + 2 ** 32);
  appendFileSync(path, wav.subarray(44));
  const source = await openSource({ path });
  await source.seek(2 ** 30);
  assertSameBytes(await takeFrames(source), music);
  await source.close();
});

test('odd chunks are stepped over, padded or not, and ID3 wins over INFO', async () => {
  const info = riffChunk(
    'LIST',
    'INFO',
    riffChunk('INAM', 'Info'),
    riffChunk('IART', Buffer.from('Trío Añejo\0', 'latin1')),
  );
  const odd = riffChunk('note', 'odd');
  for (const first of [odd, odd.subarray(0, -1)]) {
    const path = saved(
      'wav',
      wavFile(music, { before: [first, info], after: [riffChunk('ID3 ', id3Tag({ TIT2: 'Tag' }))] }),
    );
    assert.deepEqual((await probe(path)).tags, { title: 'Tag', artist: 'Trío Añejo' });
    await assertExact(path, music);
  }
});

test('a cut-off WAV plays its whole frames and says so', async () => {
  const { audio, warnings } = await playThrough(saved('wav', wavFile(music).subarray(0, 44 + 4003)));
  assertSameBytes(audio, music.subarray(0, 2000));
  assert.match(warnings.join('\n'), /^\S+\.wav: the file is cut off[^\n]+$/);
});

test('a header that claims terabytes gives the length that is there', needsReferenceTools, async () => {
  const rf64 = readFileSync(encodeWithFfmpeg(wavFile(music), 'wav', '-rf64', 'always'));
  rf64.writeBigUInt64LE(2n ** 44n, 28);
  const { seconds, warnings } = await probe(saved('wav', rf64));
  assert.deepEqual([seconds, warnings.length], [5001 / 44100, 1]);
});

test('files past the limits are refused', async () => {
  const refused = (wav, message) => assert.rejects(probe(saved('wav', wav)), { code: 'limit', message });
  await refused(wavFile(music, { rate: 4_000_000 }), /rate of 4000000 Hz/);
  await refused(wavFile(music, { channels: 9 }), /9 channels/);
  await refused(wavFile(music, { before: [Buffer.concat(Array(10_001).fill(riffChunk('JUNK')))] }), /10000 chunks/);
  const path = saved(
    'wav',
    wavFile(music, { after: [Buffer.from('id3 '), uint32(2 ** 28), Buffer.from('ID3\x03\0\0\x7f\0\0\0')] }),
  );
  truncateSync(path, 2 ** 29);
  await assert.rejects(probe(path), { code: 'limit', message: /tag is larger than the limit of 64 MiB/ });
});
