import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { probe, readCover } from '../../core/formats/open.ts';
import { dffChunk, dffFile, dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { randomBytes } from '../support/random.ts';
import { assertExact, assertSameBytes, bytesOf, playThrough, saved } from '../support/source-checks.ts';
import { packed, packedPcm, unpacked } from '../support/wavpack-files.ts';

const music = dsdMusic(120_001);

function blockPositions(bytes) {
  const positions = [];
  for (let at = 0; bytes.toString('latin1', at, at + 4) === 'wvpk'; at += bytes.readUInt32LE(at + 4) + 8)
    positions.push(at);
  return positions;
}

function dsdModeOf(path) {
  const bytes = readFileSync(path);
  for (let at = 32; ; at += bytes[at] & 0x80 ? 4 + 2 * bytes.readUIntLE(at + 1, 3) : 2 + 2 * bytes[at + 1])
    if ((bytes[at] & 0x3f) === 0x0e) return bytes[at + (bytes[at] & 0x80 ? 5 : 3)];
}

for (const channels of [1, 2, 5, 6])
  for (const [name, mode] of Object.entries({ stored: 0, fast: 1, high: 3 }))
    test(`${name} DSD on ${channels} channels gives the original bits`, async () => {
      const dsd = name === 'stored' ? randomBytes(60_001 * channels) : dsdMusic(60_001, { channels });
      const rate = channels === 2 ? 128 * 48000 : 2822400;
      const path = packed('dff', dffFile(dsd, { channels, rate }), name === 'high' ? ['-h'] : []);
      assert.equal(dsdModeOf(path), mode);
      const { format, codec } = await probe(path);
      assert.deepEqual({ format, codec }, { format: { kind: 'dsd', rate, channels }, codec: 'wavpack-dsd' });
      await assertExact(path, dsd);
    });

test('DSD that is silent, or the same on both sides', async () => {
  const twin = music.map((_, at) => music[at & ~1]);
  for (const dsd of [twin, new Uint8Array(100_000).fill(0x69)])
    for (const options of [[], ['-h']]) await assertExact(packed('dsf', dsfFile(dsd), options), dsd);
});

test('a DSF with an LFE channel keeps its speakers', async () => {
  const path = packed('dsf', dsfFile(randomBytes(4000), { channels: 4, channelType: 5 }));
  assert.deepEqual((await probe(path)).format.speakers, ['FL', 'FR', 'C', 'LFE']);
});

const PCM_CASES = [
  { name: '8-bit mono', bits: 8, channels: 1 },
  { name: '16-bit fast', options: ['-f'] },
  { name: '16-bit, searched for the best predictors', options: ['-hh', '-x4'], frames: 12_000 },
  { name: '16-bit left and right', options: ['-j0', '-x2'] },
  { name: '20-bit at an unlisted rate', bits: 20, rate: 352800 },
  { name: '24-bit 5.1', bits: 24, channels: 6, rate: 96000, options: ['-h'] },
  { name: '24-bit 7.1', bits: 24, channels: 8 },
  { name: '24-bit whose low bits are zeros', bits: 24, shape: (value) => value & ~255 },
  { name: '24-bit whose low bits are ones', bits: 24, shape: (value) => value | 15 },
  { name: '24-bit whose low bits are copies', bits: 24, shape: (value) => (value & 8 ? value | 7 : value & ~7) },
  { name: '32-bit', bits: 32, options: ['-hh'] },
  { name: '32-bit holding 28', bits: 32, shape: (value) => value & ~15 },
  { name: '32-bit holding 20', bits: 32, shape: (value) => value | 0xfff },
  { name: 'float', bits: 32, float: true },
  { name: 'float made from 16 bits', bits: 32, float: true, shape: (value) => Math.round(value * 32768) / 32768 },
  { name: 'float with tiny values', bits: 32, float: true, channels: 1, shape: (value) => value ** 9 },
];
const HYBRID_OPTIONS = [
  ['-b3'],
  ['-b2.5', '-hh', '-x3'],
  ['-b4', '-s-0.7', '--cross-decorr', '-h'],
  ['-b300', '-s0.5', '-j0'],
  ['-b3', '-cc', '-hh'],
];

for (const [index, { name, options, ...signal }] of PCM_CASES.entries()) {
  test(`${name} equals wvunpack`, async () => {
    const path = packedPcm(signal, options);
    const { format, lossless } = await probe(path);
    const { bits = 16, channels = 2, rate = 44100, float } = signal;
    assert.deepEqual(format, float ? { kind: 'float', rate, channels } : { kind: 'pcm', rate, channels, bits });
    assert.ok(lossless);
    await assertExact(path, unpacked(path, format));
  });

  test(`${name}, hybrid, equals wvunpack with and without its correction file`, async () => {
    for (const hybrid of HYBRID_OPTIONS.filter((_, option) => (index + option) % 3 === 0)) {
      const path = packedPcm({ ...signal, frames: 9000 }, [...hybrid, '-c']);
      for (const corrected of [true, false]) {
        if (!corrected) rmSync(`${path}c`);
        const { format, lossless } = await probe(path);
        assert.equal(lossless, corrected);
        await assertExact(path, unpacked(path, format));
      }
    }
  });
}

test('seeks are exact in a file long enough to be searched', async () => {
  const path = packedPcm({ bits: 24, frames: 400_000 }, ['-f']);
  await assertExact(path, unpacked(path, { kind: 'pcm', bits: 24 }));
});

test("another file's corrections are not used, and that is reported", async () => {
  const path = packedPcm({}, ['-b3']);
  const lossy = unpacked(path, { kind: 'pcm', bits: 16 });
  copyFileSync(`${packedPcm({ shape: (value) => (value >> 1) + 3 }, ['-b3', '-c'])}c`, `${path}c`);
  const { audio, warnings } = await playThrough(path);
  assertSameBytes(audio, lossy);
  assert.match(warnings.join('\n'), /^[^\n]*wvc: it is damaged or belongs to another file[^\n]*$/);
});

test('tags come from APEv2, or else from the trailer of the packed DSF or DFF', async () => {
  const tag = id3Tag({ TIT2: 'Inner', TALB: 'Album' });
  const dsf = dsfFile(music, { tag });
  const titleOf = async (path) => (await probe(path)).tags.title;
  assert.equal(await titleOf(packed('dsf', dsf)), 'Inner');
  assert.equal(await titleOf(packed('dff', dffFile(music, { after: [dffChunk('ID3 ', tag)] }))), 'Inner');
  assert.equal(await titleOf(packed('dsf', dsf, ['-w', 'Encoder'])), 'Inner');
  const picture = Buffer.concat([Buffer.from([0xff, 0xd8]), randomBytes(300_000)]);
  const tagged = packed('dsf', dsf, [
    '-w',
    'Title=Outer',
    '--write-binary-tag',
    `Cover Art (Front)=@${saved('jpg', picture)}`,
  ]);
  assert.equal(await titleOf(tagged), 'Outer');
  assertSameBytes((await readCover(tagged)).bytes, picture);
});

test('a packed tag that spans many blocks is read', async () => {
  const comment = 'x'.repeat(3_000_000);
  const path = packed('dsf', dsfFile(music, { tag: id3Tag({ TIT3: comment, TIT2: 'Last' }) }));
  assert.equal((await probe(path)).tags.title, 'Last');
});

test('a file with no samples has its format and tags, and no length', async () => {
  const whole = readFileSync(packedPcm({ frames: 100 }, ['-w', 'Title=Empty']));
  const header = Buffer.from(whole.subarray(0, 32)).fill(0, 10, 24);
  header.writeUInt32LE(24, 4);
  header[27] &= ~0x10;
  const path = saved('wv', Buffer.concat([header, whole.subarray(whole.indexOf('APETAGEX'))]));
  const { format, seconds, tags } = await probe(path);
  assert.deepEqual([format.rate, seconds, tags], [44100, 0, { title: 'Empty' }]);
  await assertExact(path, new Int32Array(0));
});

test('a file of nothing but block headers is refused', async () => {
  const header = readFileSync(packedPcm({ frames: 100 })).subarray(0, 32);
  header.writeUInt32LE(100_000, 4);
  await assert.rejects(probe(saved('wv', Buffer.alloc(8 << 20, header))), { code: 'damaged' });
});

test('a damaged block is silence, in its place, and is reported once', async () => {
  const whole = readFileSync(packed('dsf', dsfFile(music), ['--blocksize=10000']));
  const third = blockPositions(whole)[2];
  for (const offset of [1, 5, 17, 21, 25, 3000]) {
    const bytes = Buffer.from(whole);
    bytes[third + offset] ^= 0x10;
    const { audio, warnings } = await playThrough(saved('wv', bytes));
    assertSameBytes(audio, Uint8Array.from(music).fill(0x69, 40_000, 60_000));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /damaged audio at 0\.06 s/);
  }
});

test('a cut-off file plays its whole blocks and says so', async () => {
  const path = packedPcm({ channels: 6 });
  const expected = bytesOf(unpacked(path, { kind: 'pcm', bits: 16 }));
  const whole = readFileSync(path);
  writeFileSync(path, whole.subarray(0, blockPositions(whole)[4 * 3 + 2] + 40));
  const { audio, warnings } = await playThrough(path);
  assertSameBytes(audio, expected.subarray(0, 3 * 4000 * 6 * 4));
  assert.match(warnings[0], /cut off.* 0\.27 s/);
  assert.deepEqual((await probe(path)).warnings, warnings);
});

test('more channels than the limit are refused', async () => {
  await assert.rejects(probe(packedPcm({ channels: 20, frames: 100 })), { code: 'limit' });
});
