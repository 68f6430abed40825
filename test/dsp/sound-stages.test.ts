import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { joinSamples } from '../../core/audio.ts';
import { createAlignment } from '../../core/dsp/alignment.ts';
import { createCrossfade } from '../../core/dsp/crossfade.ts';
import { createDeEmphasis } from '../../core/dsp/de-emphasis.ts';
import { Limiter } from '../../core/dsp/limiter.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { Reel } from '../../core/dsp/reel.ts';
import { createUpsampler } from '../../core/dsp/upsampler.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { analogueDb } from '../support/eq-reference.ts';
import { noise, responseAt, writeFilter } from '../support/filters.ts';
import { randomBytes } from '../support/random.ts';
import { ffmpegSamples, needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { channelOf, peakOf, sinadDb, sine, toDb, toneOf } from '../support/spectrum.ts';
import { dsdFormat } from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';

const float = (rate, channels = 2) => ({ kind: 'float', rate, channels });
const near = (actual, wanted, tolerance) =>
  assert.ok(Math.abs(actual - wanted) < tolerance, `${actual}, not ${wanted}`);
const impulseAt = (frame, frames) => new Float64Array(frames).fill(1, frame, frame + 1);

test("crossfeed gives the samples of ffmpeg's bs2b", needsReferenceTools, (t) => {
  if (!String(runTool('ffmpeg', '-hide_banner', '-filters')).includes('bs2b')) return t.skip('this ffmpeg has no bs2b');
  for (const [crossfeed, profile, rate] of [
    ['default', 'default', 44100],
    ['cmoy', 'cmoy', 96000],
    ['meier', 'jmeier', 352800],
  ]) {
    const input = noise(8000);
    const path = writeFilter(
      [0, 1].map((channel) => channelOf(input, 2, channel)),
      rate,
    );
    const wanted = ffmpegSamples(path, Float64Array, '-af', `bs2b=profile=${profile}`);
    const ours = runStage(createProcessor(float(rate), { gainDb: 0, bands: [], crossfeed }), input, 2, [999]);
    assert.ok(wanted.length === ours.length && peakOf(ours.map((sample, at) => sample - wanted[at])) < 1e-12);
  }
});

test('each channel has its own bands and level, after those that all share', () => {
  const [shared, own] = [
    { type: 'peak', frequency: 900, q: 1, gainDb: -4 },
    { type: 'low-shelf', frequency: 2000, q: 0.7, gainDb: -9 },
  ];
  const effects = {
    gainDb: -1,
    bands: [shared],
    channels: { FR: { gainDb: -2, bands: [own] }, SL: { gainDb: -7, bands: [] } },
  };
  const output = runStage(createProcessor(float(48000, 5), effects), sine(4800, 48000, 1000, { channels: 5 }), 5);
  [0, analogueDb(own, 1000) - 2, 0, -7, 0].forEach((db, channel) =>
    near(
      toDb(toneOf(channelOf(output, 5, channel), 48000, 1000).amplitude / 0.5),
      db - 1 + analogueDb(shared, 1000),
      0.01,
    ),
  );
});

test("delay and polarity move and flip a channel's own bits", () => {
  const alignments = [
    { delayFrames: 0, inverted: true },
    { delayFrames: 353, inverted: false },
  ];
  const dsd = randomBytes(2000);
  const moved = runStage(createAlignment(dsdFormat(), alignments), dsd, 2, [100]);
  assert.equal(moved.length, dsd.length + 2 * 353);
  assert.ok(dsd.every((byte, at) => (at % 2 ? moved[at + 2 * 353] === byte : moved[at] === 255 - byte)));
  assert.ok(moved[1] === 0x69 && moved.at(-2) === 0x69);

  const pcm = createAlignment(
    { kind: 'pcm', rate: 44100, channels: 1, bits: 24 },
    [{ delayFrames: 1, inverted: true }],
    false,
  );
  assert.deepEqual([...runStage(pcm, Int32Array.of(-(2 ** 31), 256, 7))], [0, 0x7fffff00, -256]);
});

test('each upsampling filter has its stated band, rejection and ringing', () => {
  for (const [filter, flatHz, stopHz, rejectionDb, ringsBeforeMs] of [
    ['linear', 20000, 22050, 170, [2, 3]],
    ['minimum', 20000, 22050, 150, [0, 0.15]],
    ['slow', 16000, 28100, 120, [0.2, 0.4]],
    ['long', 21850, 22050, 170, [15, 32]],
  ]) {
    const taps = runStage(createUpsampler(1, 44100, 176400, filter), impulseAt(2000, 4000), 1, [777]);
    const gainDb = (hertz) => toDb(responseAt(taps, 176400, hertz).gain / 4);
    assert.equal(taps.length, 16000);
    for (const hertz of [20, 9000, flatHz]) near(gainDb(hertz), 0, 0.001);
    for (let hertz = stopHz; hertz < 88200; hertz *= 1.07)
      assert.ok(-gainDb(hertz) > rejectionDb, `${filter} at ${hertz}: ${gainDb(hertz)}`);
    const peak = taps.indexOf(peakOf(taps));
    const before = (peak - taps.findIndex((tap) => Math.abs(tap) > 1e-7)) / 176.4;
    near(peak, 8000, filter === 'minimum' ? 24 : 0.5);
    assert.ok(before >= ringsBeforeMs[0] && before < ringsBeforeMs[1], `${filter}: ${before} ms`);
  }
});

test('de-emphasis follows the analogue curve in gain and phase', () => {
  for (const rate of [44100, 48000]) {
    const taps = runStage(createDeEmphasis(1, rate), impulseAt(1000, 2000));
    for (const [hertz, db] of [
      [1000, -0.37],
      [5000, -4.53],
      [10000, -7.6],
      [16000, -9.04],
      [20000, -9.49],
    ]) {
      const { gain, phase } = responseAt(taps, rate, hertz, 1000);
      near(toDb(gain), db, 0.006);
      near(phase, Math.atan(2 * Math.PI * hertz * 15e-6) - Math.atan(2 * Math.PI * hertz * 50e-6), 0.001);
    }
  }
});

test('the limiter never passes full scale, and only multiplies what would not', () => {
  const bursts = fc.array(fc.tuple(fc.nat(9000), fc.nat(600), fc.double({ min: 0.3, max: 2, noNaN: true })), {
    maxLength: 5,
  });
  const check = (louds, block) => {
    const input = noise(9001 * 2, 1, 0.4);
    for (const [at, length, level] of louds) input.fill(level, 2 * at, 2 * at + length);
    const output = runStage(new Limiter(2, 44100, 6), input, 2, [block]);
    assert.ok(output.length === input.length && peakOf(output) <= 0.9990001);
    assert.deepEqual(output, runStage(new Limiter(2, 44100, 6), input, 2));
    if (peakOf(input) < 0.5) assert.ok(output.every((sample, at) => sample === input[at] * 10 ** (6 / 20)));
  };
  fc.assert(fc.property(bursts, fc.integer({ min: 20, max: 3000 }), check), { seed: 1, numRuns: 25 });
});

test('a steady tone that is too loud is lowered without distortion, and the gain then comes back', () => {
  const input = joinSamples([
    sine(88200, 88200, 997, { amplitude: 0.7 }),
    sine(2 * 88200, 88200, 997, { amplitude: 0.1 }),
  ]);
  const output = runStage(new Limiter(1, 88200, 6), input, 1, [8820]);
  assert.ok(sinadDb(output.subarray(20000, 86000), 88200, 997) > 130);
  near(toDb(peakOf(output.subarray(-8820)) / 0.1), 6, 0.001);
});

test('an equal-power crossfade keeps the power of two sounds, and cannot clip', () => {
  const mix = (format, from, to) => {
    const crossfade = createCrossfade(format, from.length, 'equal-power');
    const blocks = [0, 1, 2].map((third) =>
      [from, to].map((all) => all.subarray((third * all.length) / 3, ((third + 1) * all.length) / 3)),
    );
    return joinSamples([...blocks.map((pair) => crossfade.process(...pair).slice()), crossfade.flush()]);
  };
  const power = (signal, rate) =>
    [200, 500].reduce((sum, hertz) => sum + toneOf(signal, rate, hertz).amplitude ** 2, 0);
  const tones = [200, 500].map((hertz) => sine(44100, 44100, hertz, { amplitude: 0.4 }));
  near(toDb(Math.sqrt(power(mix(float(44100, 1), ...tones).subarray(21000, 23100), 44100)) / 0.4), 0, 0.02);

  const format = dsdFormat(64, 1);
  const dsd = mix(format, ...[200, 500].map((hertz) => dsdTone(240000, { ...format, hertz })));
  near(toDb(Math.sqrt(power(channelOf(dsd.subarray(112000, 128000), 1), format.rate)) / 0.4), 0, 0.03);
  assert.ok(clickDb(dsd, format) < -100);

  const loud = sine(44100, 44100, 200, { amplitude: 0.99 });
  const alike = mix(float(44100, 1), loud, loud);
  assert.ok(alike.length === loud.length && peakOf(alike) < 1 && alike.at(-1) === loud.at(-1));
  assert.ok(clickDb(alike, float(44100, 1)) < -80, `${clickDb(alike, float(44100, 1))}`);
});

test('a reel gives back what was put on it, however it is filled and emptied', () => {
  const steps = fc.array(fc.tuple(fc.nat(40), fc.nat(50)), { maxLength: 30 });
  const check = (moves) => {
    const reel = new Reel(Int32Array, 2);
    for (const [added, dropped] of moves) {
      reel.append(new Int32Array(2 * added).map((_, at) => 2 * reel.end + at + 1));
      reel.dropBefore(reel.start + dropped);
      const held = Array.from({ length: 2 * (reel.end - reel.start) }, (_, at) => 2 * reel.start + at + 1);
      assert.deepEqual([...reel.copy(reel.start - 1, reel.end + 1)], [0, 0, ...held, 0, 0]);
    }
  };
  fc.assert(fc.property(steps, check), { seed: 2, numRuns: 100 });
});
