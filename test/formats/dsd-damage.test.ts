import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { OnebitError } from '../../core/errors.ts';
import { openSource, probe, readCover, tracksOf } from '../../core/formats/open.ts';
import { dffChunk, dffFile, dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { sacdImage, SECTOR } from '../support/sacd-image.ts';
import { playThrough, saved, takeFrames } from '../support/source-checks.ts';
import { packed, packedPcm } from '../support/wavpack-files.ts';

const RUNS = Number(process.env.ONEBIT_FUZZ_RUNS ?? 80);
const MOST_MEMORY = 256 << 20;
const dsd = dsdMusic(4704 * 3);
const frames = dstFrames(dsd);
const tag = id3Tag({ TIT2: 'Title' });
const markers = dffChunk('DIIN', ...[0, 9].map((time) => dffChunk('MARK', Buffer.alloc(22).fill(time, 6, 7))));
const tracks = [
  { start: 0, length: 1, title: 'One' },
  { start: 1, length: 2, title: 'Two' },
];

/** Files from before WavPack 5 have no block checksums, so damage reaches the decoders. */
function withoutChecksums(path) {
  const bytes = readFileSync(path);
  for (let at = 0; bytes.toString('latin1', at, at + 4) === 'wvpk';) {
    bytes[at + 27] &= ~0x10;
    at += bytes.readUInt32LE(at + 4) + 8;
    bytes[bytes[at - 4] === 0x2f && bytes[at - 3] === 1 ? at - 4 : at - 6] = 0x3f;
  }
  return bytes;
}

/** `landmarks` are where the structure lies. Most harm is done near them. */
const SAMPLES = [
  { name: 'DSF', bytes: dsfFile(dsd, { tag }), landmarks: /DSD |ID3/g },
  { name: 'DFF', bytes: dffFile(dsd, { after: [markers, dffChunk('ID3 ', tag)] }), landmarks: /FRM8|CHNL|DIIN/g },
  { name: 'DST', bytes: dstFile(frames, { index: true }), landmarks: /FRM8|FRTE|DSTF|DSTI/g },
  {
    name: 'plain SACD',
    bytes: sacdImage({ album: 'A', stereo: { frames: frames.map((frame) => frame.dsd), tracks } }),
    landmarks: /SACDMTOC|SACDTRL2|SACDTTxt|TWOCHTOC/g,
    audioSector: 551,
  },
  {
    name: 'DST SACD',
    bytes: sacdImage({ stereo: { dst: true, frames: frames.map(({ bytes }) => bytes), tracks } }),
    landmarks: /TWOCHTOC/g,
    audioSector: 583,
  },
  {
    name: 'WavPack 5',
    bytes: readFileSync(packed('dsf', dsfFile(dsd, { tag }), ['--blocksize=4000', '-w', 'Title=T'])),
    landmarks: /wvpk|APETAGEX/g,
  },
  {
    name: 'fast WavPack DSD',
    bytes: withoutChecksums(packed('dff', dffFile(dsd), ['--blocksize=4000'])),
    landmarks: /wvpk/g,
  },
  {
    name: 'high WavPack DSD',
    bytes: withoutChecksums(packed('dff', dffFile(dsd), ['-h', '--blocksize=4000'])),
    landmarks: /wvpk/g,
  },
  {
    name: 'hybrid WavPack',
    bytes: withoutChecksums(packedPcm({ bits: 32, frames: 9000 }, ['-b4', '-h'])),
    landmarks: /wvpk/g,
  },
  {
    name: 'float WavPack',
    bytes: withoutChecksums(packedPcm({ bits: 32, float: true, channels: 3, frames: 9000 })),
    landmarks: /wvpk/g,
  },
];

async function useEveryWay(path) {
  const info = await probe(path);
  assert.ok(Number.isFinite(info.seconds) && info.seconds >= 0);
  await readCover(path);
  const source = await openSource(tracksOf(info).at(-1).ref);
  try {
    await takeFrames(source, 20_000);
    await source.seek(Math.max(0, source.frames - 100));
    const sampleBytes = { dsd: 1, pcm: 4, float: 8 }[source.format.kind];
    assert.equal(
      (await takeFrames(source)).length,
      Math.min(100, source.frames) * source.format.channels * sampleBytes,
    );
  } finally {
    await source.close();
  }
}

for (const { name, bytes, landmarks, audioSector } of SAMPLES)
  test(`${name}, cut and corrupted, plays or is refused with a reason`, { timeout: 600_000 }, async () => {
    const places = [...bytes.toString('latin1').matchAll(landmarks)].map(({ index }) => index);
    if (audioSector) places.push(...[0, 1, 2, 3, 4, 5].map((sector) => (audioSector + sector) * SECTOR));
    const nearLandmark = fc.tuple(fc.constantFrom(...places), fc.nat(100)).map(([at, offset]) => at + offset);
    const place = fc.oneof({ weight: 5, arbitrary: nearLandmark }, fc.integer({ min: places[0], max: bytes.length }));
    const harm = fc.record({
      at: place,
      length: fc.constantFrom(1, 1, 2, 8),
      value: fc.oneof(fc.constantFrom(0, 255, 127), fc.nat(255)),
    });
    const path = saved(audioSector ? 'iso' : 'bin', bytes);
    assert.deepEqual((await playThrough(path)).warnings, []);

    const property = fc.asyncProperty(
      fc.array(harm, { maxLength: 4 }),
      fc.option(place, { freq: 2 }),
      async (harms, cut) => {
        const harmed = Buffer.from(bytes.subarray(0, cut ?? undefined));
        for (const { at, length, value } of harms) harmed.subarray(at, at + length).fill(value);
        writeFileSync(path, harmed);
        await useEveryWay(path).catch((error) => {
          // A cause means that a parser tripped, and only the wrapper around it gave the message.
          if (!(error instanceof OnebitError) || error.cause) throw error;
          assert.ok(error.message.startsWith(path) && !error.message.includes('\n'), error.message);
        });
        assert.ok(process.memoryUsage().arrayBuffers < MOST_MEMORY);
      },
    );
    await fc.assert(property, { seed: 4, numRuns: RUNS });
  });

test('a header that claims terabytes gives the length that is really there', async () => {
  const terabytes = 2n ** 43n;
  const [dsf, dff, dst] = [dsfFile(dsd), dffFile(dsd), dstFile(frames, { claimed: 2 ** 31 })];
  for (const field of [12, 64, 84]) dsf.writeBigUInt64LE(terabytes, field);
  dff.writeBigUInt64BE(terabytes, dff.length - dsd.length - 8);
  dst.writeBigUInt64BE(terabytes, dst.indexOf('FRTE') - 8);
  const wavpack = withoutChecksums(packed('dff', dffFile(dsd))).fill(250, 11, 12);
  for (const bytes of [dsf, dff, dst, wavpack]) {
    const { seconds, warnings } = await probe(saved('bin', bytes));
    assert.ok(seconds >= 0.04 && seconds < 0.05);
    assert.match(warnings[0], /cut off/);
  }
});
