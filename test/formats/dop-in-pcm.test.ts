import assert from 'node:assert/strict';
import { test } from 'node:test';
import { probe } from '../../core/formats/open.ts';
import { dopWords, encodeWithFfmpeg, encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const dsd = randomBytes(80_008);
const LINK = { rate: 176400, bits: 24, mask: 3 };
const kindOf = async (words, link = LINK) => (await probe(saved('wav', wavFile(words, link)))).format.kind;

test('DoP in WAV is DSD, in probe and Source alike', async () => {
  const cases = [
    [2822400, dopWords(dsd), LINK],
    [6144000, dopWords(dsd, { markers: [0xfa, 0x05] }), { rate: 384000, bits: 32 }],
    [5644800, dopWords(dsd, { markers: [0x06, 0xf9] }), { ...LINK, channels: 4, mask: 0x33 }],
  ];
  for (const [rate, words, link] of cases) {
    const path = saved('wav', wavFile(words, link));
    const { codec, format, seconds } = await probe(path);
    assert.deepEqual([codec, format, seconds], ['dop', { kind: 'dsd', rate, channels: 2 }, (40_004 * 8) / rate]);
    assert.deepEqual((await playThrough(path)).format, format);
    await assertExact(path, dsd);
  }
});

test('DoP in FLAC and ALAC, after some digital silence', needsReferenceTools, async () => {
  for (const silentFrames of [0, 2040, 50_001]) {
    const words = new Int32Array(2 * silentFrames + dsd.length / 2);
    words.set(dopWords(dsd), 2 * silentFrames);
    const wav = wavFile(words, LINK);
    for (const path of [encodeWithFlac(wav), encodeWithFfmpeg(wav, 'm4a', '-c:a', 'alac')]) {
      assert.equal((await probe(path, { blocking: true })).format.kind, 'dsd');
      await assertExact(path, Buffer.concat([Buffer.alloc(4 * silentFrames, 0x69), dsd]));
    }
  }
});

test('it takes 32 alternating frames, marked on every channel', async () => {
  const withRun = (frames) => {
    const words = tones(5000, { bits: 24 });
    words.set(dopWords(dsd).subarray(0, 2 * frames), 1000);
    return words;
  };
  assert.equal(await kindOf(withRun(31)), 'pcm');
  assert.equal(await kindOf(withRun(32)), 'dsd');
  assert.equal(await kindOf(dopWords(dsd, { markers: [0x05, 0x05] })), 'pcm');
  assert.equal(await kindOf(dopWords(dsd).map((word, index) => (index % 2 ? word & 0xffff00 : word))), 'pcm');
});

test('a rate or depth that cannot carry DoP is PCM', async () => {
  assert.equal(await kindOf(dopWords(dsd), { ...LINK, rate: 96000 }), 'pcm');
  assert.equal(await kindOf(dopWords(dsd), { ...LINK, bits: 16 }), 'pcm');
});

test('PCM that was looked into still plays from its first sample', needsReferenceTools, async () => {
  const samples = tones(30_000, { bits: 24 }).fill(0, 0, 25_000);
  await assertExact(encodeWithFlac(wavFile(samples, { ...LINK, rate: 192000 })), samples);
});

test('frames that lose their marker become DSD silence, and are reported', async () => {
  const words = dopWords(dsd).fill(0, 20_000, 20_200);
  words[30_001] &= 0xffff00;
  const { audio, warnings } = await playThrough(saved('wav', wavFile(words, LINK)));
  assertSameBytes(audio, dsd.slice().fill(0x69, 40_000, 40_400).fill(0x69, 60_000, 60_004));
  assert.deepEqual(
    warnings.map((line) => /at (\S+) s.*DoP markers/.exec(line)[1]),
    ['0.06', '0.09'],
  );
});
