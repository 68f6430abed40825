import assert from 'node:assert/strict';
import { appendFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { openSource, probe } from '../../core/formats/open.ts';
import { dffChunk, dffFile, dsfFile, dsfHeader, id3Tag } from '../support/dsd-files.ts';
import { randomBytes } from '../support/random.ts';
import { assertExact, assertSameBytes, playThrough, saved, takeFrames } from '../support/source-checks.ts';

const dsd = randomBytes(2 * 10_000);
const tag = id3Tag({ TIT2: 'Title' });

test('every channel count and both bit orders give the bits, and none of the padding', async () => {
  for (const channels of [1, 2, 3, 4, 5, 6])
    for (const [frames, msbFirst] of [
      [4097, false],
      [4096, true],
      [1, false],
      [150_001, channels % 2 === 0],
    ]) {
      const audio = randomBytes(Number(frames) * channels, channels);
      await assertExact(saved('dsf', dsfFile(audio, { channels, msbFirst })), audio);
    }
});

test('DSD64 to DSD1024 open in both families, and other rates are refused', async () => {
  for (const multiple of [64, 128, 256, 512, 1024])
    for (const rate of [44100 * multiple, 48000 * multiple])
      for (const path of [saved('dsf', dsfFile(dsd, { rate })), saved('dff', dffFile(dsd, { rate }))]) {
        const { format, seconds } = await probe(path);
        assert.deepEqual([format, seconds], [{ kind: 'dsd', rate, channels: 2 }, 80_000 / rate]);
      }
  await assert.rejects(probe(saved('dsf', dsfFile(dsd, { rate: 2048 * 44100 }))), { code: 'limit' });
  await assert.rejects(probe(saved('dsf', dsfFile(dsd, { rate: 44100 }))), { code: 'unsupported' });
  await assert.rejects(probe(saved('dsf', dsfHeader(0, { channels: 7, channelType: 7 }))), { code: 'limit' });
});

test('only the four-channel type with an LFE names its speakers', async () => {
  const speakersOfType = async (channelType) =>
    (await probe(saved('dsf', dsfFile(dsd, { channels: 4, channelType })))).format.speakers;
  assert.deepEqual(await speakersOfType(5), ['FL', 'FR', 'C', 'LFE']);
  assert.equal(await speakersOfType(4), undefined);
});

test('it plays, with its tag, whichever size or pointer a tag editor left wrong', async () => {
  const [fileSize, tagPointer, dataSize] = [12, 20, 84];
  for (const field of [fileSize, tagPointer, dataSize])
    for (const wrong of [0n, 12n, 5000n, 24_588n + BigInt(tag.length), 2n ** 64n - 1n]) {
      const bytes = dsfFile(dsd, { tag });
      bytes.writeBigUInt64LE(wrong, field);
      const path = saved('dsf', bytes);
      assert.equal((await probe(path)).tags.title, 'Title');
      await assertExact(path, dsd);
    }
});

test('a sample count that is too large never plays the tag', async () => {
  const whole = randomBytes(2 * 8192);
  const bytes = dsfFile(whole, { tag: id3Tag({ TIT2: 'x'.repeat(20_000) }) });
  bytes.writeBigUInt64LE(2n ** 50n, 64);
  assertSameBytes((await playThrough(saved('dsf', bytes))).audio, whole);
});

test('a cut-off file plays the frames that every channel has, and says so', async () => {
  for (const [kept, frames] of [
    [8192 + 100, 4096],
    [8192 + 4096 + 7, 4103],
    [0, 0],
  ]) {
    const path = saved('dsf', dsfFile(dsd).subarray(0, 92 + kept));
    const { audio, warnings } = await playThrough(path);
    assertSameBytes(audio, dsd.subarray(0, 2 * frames));
    assert.match(warnings[0], /\.dsf: the file is cut off/);
    assert.deepEqual((await probe(path)).warnings, warnings);
  }
});

test('a file with no samples has its tags and no length', async () => {
  const { seconds, tags, warnings } = await probe(saved('dsf', dsfFile(new Uint8Array(0), { tag })));
  assert.deepEqual([seconds, tags, warnings], [0, { title: 'Title' }, []]);
});

test('a file that shrinks while it plays is an error, not noise', async () => {
  const path = saved('dsf', dsfFile(dsd));
  const source = await openSource({ path });
  truncateSync(path, 9000);
  await assert.rejects(source.read(100), /became shorter/);
  await source.close();
});

test('audio and tags past 4 GiB are found, in DSF and in DFF', async () => {
  const skipped = 2 ** 32 + 4096;
  const end = randomBytes(2 * 4096);
  const dffHead = dffFile(new Uint8Array(0));
  dffHead.writeBigUInt64BE(BigInt(2 * skipped + end.length), dffHead.length - 8);
  const files = [
    {
      extension: 'dsf',
      head: dsfHeader(skipped + 4096, { tagBytes: tag.length }),
      tail: dsfFile(end, { tag }).subarray(92),
    },
    { extension: 'dff', head: dffHead, tail: Buffer.concat([end, dffChunk('ID3 ', tag)]) },
  ];
  for (const { extension, head, tail } of files) {
    const path = saved(extension, head);
    truncateSync(path, head.length + 2 * skipped);
    appendFileSync(path, tail);
    assert.equal((await probe(path)).tags.title, 'Title');
    const source = await openSource({ path });
    assert.equal(source.frames, skipped + 4096);
    await source.seek(skipped + 5);
    assertSameBytes(await takeFrames(source), end.subarray(10));
    await source.close();
  }
});
