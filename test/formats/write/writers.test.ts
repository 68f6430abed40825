import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import sharp from 'sharp';
import { probe, readCover } from '../../../core/formats/open.ts';
import { dffWriter } from '../../../core/formats/write/dff.ts';
import { dsfWriter } from '../../../core/formats/write/dsf.ts';
import { flacWriter } from '../../../core/formats/write/flac.ts';
import { wavWriter } from '../../../core/formats/write/wav.ts';
import { writeAudioFile } from '../../../core/formats/write/write-file.ts';
import { dffFile, dsfFile } from '../../support/dsd-files.ts';
import { randomBytes, seededRandom } from '../../support/random.ts';
import { ffmpegSamples, ffprobe, needsReferenceTools, runTool } from '../../support/reference-tools.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { assertSameBytes, playThrough } from '../../support/source-checks.ts';

const WRITERS = { dsf: dsfWriter, dff: dffWriter, wav: wavWriter, flac: flacWriter };
const STEREO_DSD = { kind: 'dsd', rate: 2822400, channels: 2 };
const STEREO_PCM = { kind: 'pcm', rate: 44100, channels: 2, bits: 24 };
const folder = scratchFolder();
let count = 0;

async function write(extension, format, samples, details = {}) {
  const path = join(folder, `${++count}.${extension}`);
  const cut = 1001 * format.channels;
  const expectedFrames = samples.length / format.channels;
  const blocks = [samples.subarray(0, cut), samples.subarray(cut)];
  await writeAudioFile(path, WRITERS[extension], format, blocks, { expectedFrames, ...details });
  return path;
}

/** Each takes the encoder down another path. Values are from -1 up to 1. */
const SIGNALS = {
  music: (frame, channel, random) =>
    0.4 * Math.sin(frame / 9) + 0.3 * Math.sin(frame / 31 + channel) + 0.1 * Math.sin(frame / 2) + 0.001 * random(),
  noise: (frame, channel, random) => 2 * random() - 1,
  extremes: (frame, channel) => ((frame + channel) % 2 ? -1 : 1 - 2 ** -32),
  constant: (frame, channel) => channel / 8 - 0.5,
  coarse: (frame) => Math.round(7 * Math.sin(frame / 40)) / 8,
  ramp: (frame) => frame / 2 ** 16,
  clicks: (frame, channel, random) => (random() < 0.002 ? -1 : 0),
  louderLeft: (frame, channel, random) => 0.5 * Math.sin(frame / 20) + (channel === 0 ? 0.1 * random() : 0),
};

function pcm({ channels, bits }, frames, signal = 'music') {
  const random = seededRandom(frames);
  const at = (i) => SIGNALS[signal](Math.floor(i / channels), i % channels, random);
  return new Int32Array(frames * channels).map((_, i) => Math.floor(at(i) * 2 ** (bits - 1)) << (32 - bits));
}

const pcmCases = (bits) =>
  fc.record({
    format: fc.record({
      kind: fc.constant('pcm'),
      rate: fc.constantFrom(8000, 44100, 47999, 192000, 352800, 705600),
      channels: fc.constantFrom(1, 2, 2, 2, 3, 6, 8),
      bits: fc.constantFrom(...bits),
    }),
    frames: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 4090, max: 4120 }), fc.constant(9999)),
    signal: fc.constantFrom(...Object.keys(SIGNALS)),
  });

test('DSF and DFF are byte for byte what the fixture builders make', async () => {
  const cases = fc.tuple(fc.integer({ min: 0, max: 70_000 }), fc.integer({ min: 1, max: 6 }));
  const check = async ([frames, channels]) => {
    const dsd = randomBytes(frames * channels, frames);
    const format = { ...STEREO_DSD, channels };
    assertSameBytes(readFileSync(await write('dsf', format, dsd)), dsfFile(dsd, { channels }));
    assertSameBytes(readFileSync(await write('dff', format, dsd)), dffFile(dsd, { channels }));
  };
  await fc.assert(fc.asyncProperty(cases, check), { seed: 1, numRuns: 12 });
});

test('ffmpeg decodes our DSF and DFF alike', needsReferenceTools, async () => {
  const dsd = randomBytes(2 * 8192);
  const details = { tags: { title: 'Odd' } };
  const fromDsf = ffmpegSamples(await write('dsf', STEREO_DSD, dsd, details), Float64Array);
  assert.equal(fromDsf.length, dsd.length);
  const fromDff = ffmpegSamples(await write('dff', STEREO_DSD, dsd, details), Float64Array);
  // It assumes a different history for each.
  assertSameBytes(fromDff.subarray(32), fromDsf.subarray(32));
});

test('flac decodes every kind of signal exactly, and agrees with the checksum', needsReferenceTools, async () => {
  const check = async ({ format, frames, signal }) => {
    const samples = pcm(format, frames, signal);
    const path = await write('flac', format, samples);
    runTool('flac', '-t', '-s', '-w', path);
    const width = Math.ceil(format.bits / 8);
    const plain = Buffer.alloc(samples.length * width);
    samples.forEach((sample, i) => plain.writeIntLE(sample >> (32 - format.bits), i * width, width));
    assert.equal(readFileSync(path).toString('hex', 26, 42), createHash('md5').update(plain).digest('hex'));
    assertSameBytes((await playThrough(path)).audio, samples);
  };
  await fc.assert(fc.asyncProperty(pcmCases([8, 12, 16, 17, 20, 24, 24, 31, 32]), check), { seed: 2, numRuns: 70 });
});

test('ffmpeg reads our WAV and FLAC exactly', needsReferenceTools, async () => {
  for (const [bits, channels, rate] of [
    [8, 1, 8000],
    [16, 2, 44100],
    [20, 3, 47999],
    [24, 6, 705600],
    [32, 2, 96000],
  ]) {
    const format = { kind: 'pcm', rate, channels, bits };
    const samples = pcm(format, 5001);
    for (const extension of ['wav', 'flac'])
      assertSameBytes(ffmpegSamples(await write(extension, format, samples)), samples, `${bits}-bit ${extension}`);
  }
});

test('WAV holds floating point at either width, beyond full scale too', needsReferenceTools, async () => {
  for (const floatBits of [32, 64]) {
    const samples = Float64Array.of(0.1, -1.5, 1e-20, 0).map(floatBits === 32 ? Math.fround : Number);
    const path = await write('wav', { kind: 'float', rate: 48000, channels: 2, floatBits }, samples);
    assertSameBytes(ffmpegSamples(path, Float64Array), samples);
  }
});

test('FLAC is about as small as flac makes it, and its seek points land on blocks', needsReferenceTools, async () => {
  const format = { ...STEREO_PCM, bits: 16 };
  const samples = pcm(format, 13 * 44100);
  const path = await write('flac', format, samples);
  const theirs = runTool('flac', '-5', '-s', '-c', await write('wav', format, samples));
  assert.ok(statSync(path).size < 1.01 * theirs.length, `${statSync(path).size} against ${theirs.length}`);

  const blocks = [
    ...runTool('flac', '-a', '-s', '-c', path)
      .toString()
      .matchAll(/^frame=\d+\toffset=(\d+)/gm),
  ];
  const table = runTool('metaflac', '--list', '--block-type=SEEKTABLE', path).toString();
  const points = [...table.matchAll(/sample_number=(\d+), stream_offset=(\d+)/g)];
  assert.equal(points.length, 3);
  for (const [, frame, offset] of points) assert.equal(Number(offset), blocks[frame / 4096][1] - blocks[0][1]);
});

test('a WAV file past 4 GB is RF64', needsReferenceTools, async () => {
  const frames = 800_000_000;
  const framing = wavWriter.createFraming(STEREO_PCM, { expectedFrames: frames });
  const small = framing.header({ frames: 0, audioBytes: 0, fileBytes: 0 });
  const fileBytes = small.length + 6 * frames;
  const header = framing.header({ frames, audioBytes: 6 * frames, fileBytes });
  assert.deepEqual([small.toString('latin1', 0, 4), header.toString('latin1', 0, 4)], ['RIFF', 'RF64']);
  assert.equal(header.length, small.length);
  // The audio is a hole in a sparse file.
  const path = join(folder, 'large.wav');
  writeFileSync(path, header);
  truncateSync(path, fileBytes);
  assert.equal(ffprobe(path).streams[0].duration_ts, frames);
  assert.equal((await probe(path)).seconds, frames / 44100);
});

test('tags, covers and unusual speakers survive in every format', needsReferenceTools, async () => {
  const tags = {
    title: 'Träume = 夢 🎻',
    artist: 'Test Quartet',
    album: 'An Album',
    albumArtist: 'Test Ensembles',
    composer: 'Anonymous',
    genre: 'Chamber Music',
    date: '1959-08-17',
    trackNumber: 3,
    trackTotal: 12,
    discNumber: 1,
    discTotal: 2,
    work: 'Quartet No. 1',
    movement: 'Adagio',
    movementNumber: 2,
    compilation: true,
    comment: 'Two\nlines',
    isrc: 'XX0000000001',
    replayGain: { trackDb: -3.25, trackPeak: 0.5, albumDb: 1, albumPeak: 0.75 },
    other: { CONDUCTOR: 'Nobody', LYRICS: 'La la', 'MADE UP': 'kept' },
  };
  const picture = sharp({ create: { width: 300, height: 300, channels: 3, background: 'teal' } });
  const cover = { mimeType: 'image/png', bytes: await picture.png().toBuffer() };
  const layout = { channels: 4, speakers: ['FL', 'FR', 'C', 'LFE'] };
  for (const extension of Object.keys(WRITERS)) {
    const format = { ...(extension.startsWith('d') ? STEREO_DSD : STEREO_PCM), ...layout };
    const samples = format.kind === 'dsd' ? randomBytes(4 * 4097) : pcm(format, 4097);
    const path = await write(extension, format, samples, { tags, cover });
    const info = await probe(path);
    delete info.tags.other.WAVEFORMATEXTENSIBLE_CHANNEL_MASK;
    assert.deepEqual([info.tags, info.format, info.warnings], [tags, format, []], extension);
    assertSameBytes((await readCover(path)).bytes, cover.bytes);
    const seen = ffprobe(path);
    assert.equal(seen.format.tags.title ?? seen.format.tags.TITLE, tags.title, extension);
    // ffmpeg reads no cover in DFF, and knows this layout in neither DSD format.
    if (extension !== 'dff') assert.equal(seen.streams[1].width, 300, extension);
    if (format.kind === 'pcm') assert.equal(seen.streams[0].channel_layout, '3.1', extension);
  }
});

test('a failure leaves what was there, and no draft', async () => {
  const place = scratchFolder();
  const path = join(place, 'kept.wav');
  writeFileSync(path, 'before');
  function* failing() {
    yield pcm(STEREO_PCM, 70_000);
    throw new Error('the source broke');
  }
  const attempt = (blocks, replace) =>
    writeAudioFile(path, wavWriter, STEREO_PCM, blocks, { expectedFrames: 1, replace });
  await assert.rejects(attempt(failing(), true), /the source broke/);
  await assert.rejects(attempt([pcm(STEREO_PCM, 10)], false), /kept\.wav: it already exists/);
  assert.deepEqual([readdirSync(place), readFileSync(path, 'utf8')], [['kept.wav'], 'before']);
});
