import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { test } from 'node:test';
import { joinSamples } from '../../core/audio.ts';
import { createDecimator } from '../../core/dsp/decimator.ts';
import { createQuantiser } from '../../core/dsp/quantiser.ts';
import { probe } from '../../core/formats/open.ts';
import { dsdTone } from '../support/click.ts';
import { audioOf, converterIn } from '../support/converted.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { dopWords, encodeWithFfmpeg, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { ffmpegSamples, needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, peakOf, sinadDb, sine, toDb, toneOf } from '../support/spectrum.ts';
import { runStage } from '../support/stages.ts';

const DSD64 = 2822400;
const FRAMES_A_SECOND = DSD64 / 8;
const { save, convert } = converterIn(scratchFolder());
const tone = dsdTone(FRAMES_A_SECOND / 2, { hertz: 1000 });
const toneFile = save('dsf', dsfFile(tone));

function pcmToneFile(amplitude, { rate = 44100, bits = 24 } = {}) {
  const signal = sine(rate / 2, rate, 1000, { amplitude, channels: 2 });
  const samples = Int32Array.from(signal, (value) => Math.round(value * (2 ** (bits - 1) - 1)) << (32 - bits));
  return { samples, path: save('wav', wavFile(samples, { rate, bits })) };
}

const leftOf = ({ samples, format }) => channelOf(samples, format.channels);
const levelDb = (converted, hertz = 1000) => toDb(toneOf(leftOf(converted), converted.format.rate, hertz).amplitude);

function assertNear(actual, expected, tolerance = 0.01) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

test('DSF to DFF to DSF gives the same file', async () => {
  for (const [frames, channels] of [
    [0, 2],
    [4097, 1],
    [4097, 2],
    [9001, 5],
    [400_001, 6],
  ]) {
    const dsd = randomBytes(frames * channels);
    const original = dsfFile(dsd, { channels, tag: id3Tag({ TIT2: 'Träume', TPE1: 'Test Quartet', TRCK: '3/12' }) });
    const dff = await convert(save('dsf', original), 'dff');
    assert.ok(dff.bitExact);
    assertSameBytes(dff.samples, dsd);
    assertSameBytes(readFileSync((await convert(dff.path, 'dsf')).path), original);
  }
});

test('DoP inside WAV and FLAC is the standard stream, and unwraps to the same bits', needsReferenceTools, async () => {
  const dsd = randomBytes(2 * 20_001);
  const padded = joinSamples([dsd, Uint8Array.of(0x69, 0x69)]);
  const wav = await convert(save('dsf', dsfFile(dsd)), 'wav', { dop: true });
  const flac = await convert(wav.path, 'flac');
  for (const { path } of [wav, flac]) assertSameBytes(ffmpegSamples(path), dopWords(padded));
  runTool('flac', '-t', '-s', '-w', flac.path);
  assertSameBytes((await convert(flac.path, 'dsf')).samples, padded);
  const quieter = await convert((await convert(toneFile, 'flac', { dop: true })).path, 'wav', { gainDb: -6 });
  assert.equal(quieter.format.kind, 'dsd');
  assertNear(levelDb(quieter), toDb(0.4) - 6);
});

test('PCM stays bit for bit between WAV and FLAC, and when widened', async () => {
  for (const bits of [8, 16, 24, 32]) {
    const samples = tones(5000, { bits });
    const flac = await convert(save('wav', wavFile(samples, { bits })), 'flac');
    const [same, wide] = [await convert(flac.path, 'wav'), await convert(flac.path, 'wav', { bits: 32 })];
    for (const result of [flac, same, wide]) assertSameBytes(result.samples, samples);
    assert.deepEqual([same.format.bits, wide.format.bits], [bits, 32]);
  }
});

test('floating point stays floating point in WAV, at its own width', needsReferenceTools, async () => {
  for (const [codec, width] of [
    ['pcm_f32le', 4],
    ['pcm_f64le', 8],
  ]) {
    const input = `${toneFile}.${codec}.wav`;
    runTool('ffmpeg', '-f', 'lavfi', '-i', 'aevalsrc=1.5*sin(2000*t):d=0.1', '-c:a', codec, input);
    const { samples, path } = await convert(input, 'wav');
    assertSameBytes(samples, ffmpegSamples(input, Float64Array));
    assert.equal(readFileSync(path).readUInt16LE(34), 8 * width);
    assert.ok((await convert(input, 'flac')).clipped > 1000);
  }
});

test('DSD becomes PCM at its own level, and PCM becomes DSD at half', async () => {
  const pcm = await convert(toneFile, 'flac');
  assert.deepEqual([pcm.format.rate, pcm.format.bits, pcm.samples.length], [176400, 24, 176400]);
  assertNear(levelDb(pcm), toDb(0.4), 0.001);
  for (const [rate, dsd] of [
    [44100, undefined],
    [96000, 128],
  ]) {
    const modulated = await convert(pcmToneFile(1, { rate }).path, 'dff', { dsd });
    assert.deepEqual([modulated.format.rate, modulated.seconds, modulated.overloads], [44100 * (dsd ?? 64), 0.5, 0]);
    assertNear(levelDb(modulated), toDb(0.5));
  }
});

test('DSD keeps its level and stays clean at another rate', async () => {
  const doubled = await convert(toneFile, 'dsf', { dsd: 128 });
  const halved = await convert(doubled.path, 'dsf', { dsd: 64 });
  assert.deepEqual([doubled.samples.length, halved.samples.length], [2 * tone.length, tone.length]);
  for (const result of [doubled, halved]) assertNear(levelDb(result), toDb(0.4));
  assert.ok(sinadDb(leftOf(halved), DSD64, 1000) > 125);
});

test('gain and EQ keep DSD as DSD, with headroom for the EQ', async () => {
  const quieter = await convert(toneFile, 'dsf', { gainDb: -10 });
  assert.equal(quieter.samples.length, tone.length);
  assertNear(levelDb(quieter), toDb(0.4) - 10);
  assert.ok(sinadDb(leftOf(quieter), DSD64, 1000) > 120);
  for (const extension of ['dsf', 'wav']) {
    const boostAt = (frequency) => ({ bands: [{ type: 'peak', frequency, q: 8, gainDb: 6 }] });
    assertNear(levelDb(await convert(toneFile, extension, boostAt(1000))), toDb(0.4), 0.02);
    assertNear(levelDb(await convert(toneFile, extension, boostAt(10_000))), toDb(0.4) - 6, 0.02);
  }
});

test('outside a fade the output is the input, bit for bit', async () => {
  const fades = { fadeInSeconds: 0.1, fadeOutSeconds: 0.2 };
  for (const { path, samples } of [{ path: toneFile, samples: tone }, pcmToneFile(0.4, { bits: 16 })]) {
    const faded = await convert(path, extname(path).slice(1), fades);
    const [start, end] = [0.2 * samples.length, 0.6 * samples.length];
    assert.equal(faded.samples.length, samples.length);
    assertSameBytes(faded.samples.subarray(start, end), samples.subarray(start, end));
    const heard = leftOf(await convert(faded.path, 'wav', { rate: 44100 }));
    for (const part of [heard.subarray(0, 100), heard.subarray(-200)]) assert.ok(peakOf(part) < 0.02);
    for (const part of [heard.subarray(2000, 2200), heard.subarray(-4400, -4200)]) assertNear(peakOf(part), 0.2, 0.1);
  }
});

test('clipping and overload are counted, and an automatic gain avoids both', async () => {
  assert.ok((await convert(toneFile, 'wav', { gainDb: 9 })).clipped > 10_000);
  assert.ok((await convert(toneFile, 'wav', { gainDb: 9, bits: 16 })).clipped > 10_000);
  assert.ok((await convert(toneFile, 'dsf', { gainDb: 9 })).overloads > 0);
  const pcm = await convert(toneFile, 'wav', { gainDb: 'auto', rate: 44100 });
  assertNear(toDb(peakOf(leftOf(pcm))), -0.3, 0.02);
  const fromPcm = await convert(pcmToneFile(0.1).path, 'dsf', { gainDb: 'auto' });
  const fromDsd = await convert(toneFile, 'dsf', { gainDb: 'auto' });
  for (const result of [fromPcm, fromDsd]) assertNear(levelDb(result), toDb(0.5) - 0.3, 0.05);
  assert.deepEqual([pcm.clipped, fromPcm.overloads, fromDsd.overloads], [0, 0, 0]);
  const silent = await convert(save('dsf', dsfFile(new Uint8Array(20_000).fill(0x69))), 'wav', {
    gainDb: 'auto',
    bits: 16,
  });
  assert.deepEqual([silent.gainDb, peakOf(silent.samples)], [0, 0]);
});

test('ReplayGain is carried over only while it is still true', async () => {
  const input = save(
    'dsf',
    dsfFile(tone.subarray(0, 9000), { tag: id3Tag({ TXXX: 'REPLAYGAIN_TRACK_GAIN\0+2.5 dB' }) }),
  );
  const gainOf = async (options) => (await probe((await convert(input, 'flac', options)).path)).tags.replayGain;
  assert.deepEqual([await gainOf({}), await gainOf({ gainDb: 3 })], [{ trackDb: 2.5 }, undefined]);
});

test('three threads write the same file as one, which is the result of one long run', async () => {
  const dsd = joinSamples(Array(21).fill(dsdMusic(58_801)));
  const input = save('dsf', dsfFile(dsd));
  const pcm = save('wav', wavFile(tones(600_001, { bits: 24 }), { rate: 96000, bits: 24 }));
  const cases = [
    [input, 'flac', { rate: 192000, gainDb: 12 }],
    [input, 'flac', { rate: 176400, bits: 16, fadeOutSeconds: 1 }],
    [input, 'flac', { dop: true }],
    [pcm, 'wav', { rate: 88201 }],
  ];
  for (const [path, extension, options] of cases) {
    const [alone, shared] = [await convert(path, extension, options, 1), await convert(path, extension, options, 3)];
    assertSameBytes(readFileSync(shared.path), readFileSync(alone.path), JSON.stringify(options));
    assert.equal(shared.clipped, alone.clipped);
  }
  const { samples, format } = await convert(input, 'wav', {}, 2);
  const floats = runStage(createDecimator({ kind: 'dsd', rate: DSD64, channels: 2 }, 176400), dsd, 2, [30_000]);
  assertSameBytes(samples, createQuantiser(format, 'tpdf').process(floats));
});

test('DST is decoded, and a track is cut from a cue sheet with its own tags', async () => {
  const dsd = tone.subarray(0, 2 * 4704 * 6);
  const dst = save('dff', dstFile(dstFrames(dsd)));
  const sheet = `FILE "${basename(dst)}" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "Second"\nINDEX 01 00:00:02\n`;
  const cue = save('cue', sheet);
  assertSameBytes((await convert(cue, 'dsf')).samples, dsd);
  const second = await convert({ path: cue, track: 2 }, 'dsf');
  assertSameBytes(second.samples, dsd.subarray(2 * 4704 * 2));
  assert.equal((await probe(second.path)).tags.title, 'Second');
});

test('a cut-off file is converted as far as it goes, with a warning', async () => {
  const result = await convert(save('dsf', dsfFile(tone).subarray(0, 92 + 2 * 4096 * 10)), 'dff');
  assertSameBytes(result.samples, tone.subarray(0, 2 * 4096 * 10));
  assert.equal(result.warnings.length, 1);
});

test('a lossy file keeps its length, and its fade ends where it does', needsReferenceTools, async () => {
  const input = encodeWithFfmpeg(readFileSync(pcmToneFile(0.4).path), 'mp3');
  const { samples } = await convert(input, 'flac', { fadeOutSeconds: 0.1 });
  assert.equal(samples.length, (await audioOf(input)).samples.length);
  assert.ok(peakOf(channelOf(samples, 2).subarray(-50)) < 0.01);
});

test('requests that make no sense are refused with the reason', async () => {
  const eightChannels = save('wav', wavFile(tones(10, { channels: 8 }), { channels: 8 }));
  for (const [input, extension, options, reason] of [
    [toneFile, 'mp3', {}, /must end in \.wav/],
    [toneFile, 'wav', { dsd: 128 }, /WAV holds DSD only as DoP/],
    [toneFile, 'dsf', { dop: true }, /for DoP, write WAV or FLAC/],
    [toneFile, 'dff', { bits: 24 }, /for PCM, write WAV or FLAC/],
    [toneFile, 'dsf', { rate: 44100 }, /44100 Hz is not a DSD rate/],
    [toneFile, 'wav', { rate: DSD64 }, /from 8000 to 1536000 Hz/],
    [toneFile, 'wav', { dop: true, bits: 16 }, /DoP needs 24 bits/],
    [toneFile, 'flac', { dop: true, dsd: 512 }, /FLAC cannot hold a rate of 1411200 Hz/],
    [save('wav', wavFile(tones(10), { rate: 5 })), 'dsf', {}, /below 1000 Hz/],
    [eightChannels, 'dsf', {}, /DSF has no layout/],
    [eightChannels, 'dff', {}, /at most 6 channels/],
    [{ path: toneFile, track: 2 }, 'dsf', {}, /no track 2/],
  ])
    await assert.rejects(convert(input, extension, options), reason);
});

test(
  "ffmpeg hears the corpus's DSD as we convert it",
  { skip: needsCorpus.skip || needsReferenceTools.skip },
  async () => {
    const names = /2L-110|1kHz_stereo_i\.dff|dst-64fs44-2ch\.dff/;
    const entries = corpus.filter(({ path }) => names.test(path));
    assert.equal(entries.length, 3);
    for (const { file } of entries) {
      const ours = leftOf(await convert(file, 'flac', { rate: 44100 }));
      const theirs = channelOf(ffmpegSamples(file, Float64Array, '-af', 'aresample=44100:resampler=soxr'), 2);
      // Its filter has a delay, so levels are compared and not samples.
      const rmsDb = (signal) => toDb(Math.hypot(...signal.subarray(200, Math.min(ours.length - 200, 20_000))));
      assertNear(rmsDb(ours), rmsDb(theirs), 0.05);
    }
  },
);
