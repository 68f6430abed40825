import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { OnebitError } from '../../core/errors.ts';
import { expandPaths } from '../../core/formats/expand.ts';
import { openSource, probe, readCover } from '../../core/formats/open.ts';
import { apeFile } from '../support/ape-encoder.ts';
import { id3Tag } from '../support/dsd-files.ts';
import { dopWords, encodeWithFfmpeg, encodeWithFlac, riffChunk, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { folderOf } from '../support/sheets.ts';

const RUNS = Number(process.env.ONEBIT_FUZZ_RUNS ?? 80);
const MOST_MEMORY = 700 * 2 ** 20;
const wav = wavFile(tones(9000), { mask: 3, after: [riffChunk('id3 ', id3Tag({ TIT2: 'Title' }))] });
const byFfmpeg = (extension, ...options) => readFileSync(encodeWithFfmpeg(wav, extension, ...options));

const SAMPLES = {
  'a.wav': () => wav,
  'rf64.wav': () => byFfmpeg('wav', '-rf64', 'always'),
  'a.aiff': () => byFfmpeg('aiff', '-write_id3v2', '1'),
  'a.flac': () => readFileSync(encodeWithFlac(wav, '-b576', '-TTITLE=Title')),
  'dop.flac': () =>
    readFileSync(encodeWithFlac(wavFile(dopWords(randomBytes(8000)), { rate: 176400, bits: 24, mask: 3 }), '-b192')),
  'a.m4a': () => byFfmpeg('m4a', '-c:a', 'alac', '-movflags', 'faststart'),
  'aac.m4a': () => byFfmpeg('m4a', '-c:a', 'aac', '-movflags', 'faststart'),
  'fragments.m4a': () => byFfmpeg('m4a', '-c:a', 'aac', '-movflags', 'empty_moov', '-frag_duration', '50000'),
  'a.aac': () => byFfmpeg('aac'),
  'a.ape': () => apeFile(tones(3000), { level: 4, blockFrames: 1000 }),
  'old.ape': () => apeFile(tones(2000, { bits: 24 }), { version: 3970, bits: 24 }),
  'a.mp3': () => byFfmpeg('mp3'),
  'a.ogg': () => byFfmpeg('ogg', '-c:a', 'libvorbis', '-page_duration', '20000'),
  'a.opus': () => byFfmpeg('opus', '-page_duration', '20000'),
  'a.cue': () =>
    Buffer.from(
      'TITLE "A"\nFILE "whole.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:05\n',
    ),
  'a.m3u': () => Buffer.from('#EXTM3U\nwhole.wav\nfile:whole.wav\na.m3u\n'),
  'a.pls': () => Buffer.from('[playlist]\nFile1=whole.wav\nFile2=whole%2Ewav\n'),
};

/** Most damage goes to the headers, and much of it is the kind of number that breaks arithmetic. */
const place = fc.oneof(fc.nat(100), fc.nat(900), fc.nat(100_000));
const patch = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 2 }),
  ...[0, 0x7f, 0xff].map((byte) => fc.constant(new Uint8Array(4).fill(byte))),
);
const damage = fc.record({
  patches: fc.array(fc.tuple(place, patch), { maxLength: 4 }),
  cut: fc.option(place, { freq: 2 }),
});

/** A failure must be one line that a parser meant, not an exception that was only worded afterwards. */
function assertForeseen(error) {
  assert.ok(error instanceof OnebitError && !/damaged and cannot be read|\n/.test(error.message), error.cause ?? error);
}

async function play(ref) {
  const source = await openSource(ref);
  try {
    for (const frame of [0, source.frames >> 1]) {
      await source.seek(Math.max(0, frame));
      for (let reads = 0; reads < 40; reads++) {
        const block = await source.read(4096);
        assert.ok(block.length % source.format.channels === 0 && block.length <= 4096 * source.format.channels);
      }
    }
  } finally {
    await source.close();
  }
}

for (const [name, make] of Object.entries(SAMPLES)) {
  test(`${name}, cut and corrupted, plays or is refused in one line`, needsReferenceTools, async (t) => {
    const sample = make();
    // What our parsers pass on to ffmpeg is not under test here.
    const { PATH } = process.env;
    process.env.PATH = '';
    t.after(() => (process.env.PATH = PATH));
    const path = folderOf({ 'whole.wav': wav })(name);
    let played = 0;
    const property = fc.asyncProperty(damage, async ({ patches, cut }) => {
      const bytes = Buffer.from(sample);
      for (const [at, values] of patches)
        bytes.fill(values, at % bytes.length, Math.min((at % bytes.length) + values.length, bytes.length));
      writeFileSync(path, bytes.subarray(0, cut ?? undefined));
      await probe(path).catch(assertForeseen);
      await readCover(path).catch(assertForeseen);
      for (const { ref, seconds } of (await expandPaths([path])).tracks) {
        assert.ok(seconds >= 0 && seconds < Infinity);
        await play(ref).then(() => played++, assertForeseen);
      }
    });
    await fc.assert(property, { seed: 4, numRuns: RUNS });
    assert.ok(played > RUNS / 20, `only ${played} played`);
    assert.ok(process.resourceUsage().maxRSS * 1024 < MOST_MEMORY);
  });
}
