import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createDecimator } from '../../core/dsp/decimator.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { analogueDb, PRESENCE_BAND, TEN_BANDS } from '../support/eq-reference.ts';
import { randomBytes } from '../support/random.ts';
import { channelOf, peakOf, sinadDb, sine, toDb, toneOf } from '../support/spectrum.ts';
import { changedSpan, dsdFormat, framesIn, framesOf, volume, withChanges } from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';

const [MONO, STEREO] = [dsdFormat(64, 1), dsdFormat()];
const PCM = { kind: 'pcm', rate: 44100, channels: 2, bits: 24 };
const FLOAT = { kind: 'float', rate: 44100, channels: 1 };
const tone = dsdTone(framesIn(STEREO, 0.35));
const pcmTone = Int32Array.from(
  sine(15435, 44100, 200, { amplitude: 0.4, channels: 2 }),
  (value) => Math.round(value * 2 ** 23) << 8,
);
const processed = (format, effects, input) =>
  runStage(createProcessor(format, effects), input, format.channels, [4096]);

test('with nothing to do, it hands back the very block that it was given', () => {
  for (const [format, block] of [
    [STEREO, tone],
    [PCM, pcmTone],
  ]) {
    const processor = createProcessor(format, { gainDb: 0, bands: [{ ...PRESENCE_BAND, gainDb: 0 }] });
    assert.equal(processor.process(block), block);
    assert.equal(processor.flush().length, 0);
    assert.ok(processor.untouched);
  }
});

test('DSD at -10 dB is -10 dB from 20 Hz to 20 kHz, with no delay and over 120 dB SINAD', () => {
  for (const hertz of [20, 1000, 6000, 20000]) {
    const input = dsdTone(framesIn(MONO, hertz < 100 ? 0.8 : 0.1), { ...MONO, hertz });
    const bits = channelOf(processed(MONO, volume(-10), input), 1);
    const { amplitude, phase } = toneOf(bits, MONO.rate, hertz);
    assert.ok(
      Math.abs(toDb(amplitude / 0.4) + 10) < 0.001 && Math.abs(phase) < 1e-5,
      `${hertz} Hz: ${amplitude}, ${phase}`,
    );
    assert.ok(sinadDb(bits, MONO.rate, hertz) > 120, `${hertz} Hz`);
  }
});

test('a change and its undoing make no click, and the bits are back within 200 ms', () => {
  const changes = [volume(-10), volume(-Infinity), { gainDb: -3, bands: TEN_BANDS }];
  const scenes = [
    [STEREO, tone],
    [PCM, pcmTone],
  ];
  for (const [index, effects] of changes.entries()) {
    for (const [format, input] of scenes) {
      const [on, off] = [0.03, 0.12].map((seconds) => framesIn(format, seconds) + 331 * index);
      const output = withChanges(format, input, [
        [on, effects],
        [off, volume(0)],
      ]);
      const [first, last] = changedSpan(format, output, input);
      assert.equal(output.length, input.length);
      assert.ok(first >= on && last > off && last < off + framesIn(format, 0.1), `${first} to ${last}`);
      assert.ok(clickDb(output, format) < -100, `${clickDb(output, format)} dB for change ${index} of ${format.kind}`);
    }
  }
});

test('a dragged slider and a dragged band make no click', () => {
  const drag = Array.from({ length: 20 }, (_, step) => [
    8000 + 3000 * step,
    { gainDb: -step, bands: [{ type: step < 12 ? 'peak' : 'low-shelf', frequency: 100 + 20 * step, q: 2, gainDb: 2 }] },
  ]);
  const output = withChanges(STEREO, tone, [...drag, [68000, volume(0)]]);
  assert.ok(clickDb(output, STEREO) < -100);
  assert.ok(changedSpan(STEREO, output, tone)[1] < 68000 + framesIn(STEREO, 0.11));
});

test('it leaves and lands at every rate, with 1 to 8 channels', () => {
  for (const format of [dsdFormat(64, 7, 48000), dsdFormat(256, 2), dsdFormat(1024, 1)]) {
    const input = dsdTone(framesIn(format, 0.13), format);
    const output = withChanges(format, input, [
      [framesIn(format, 0.01), volume(-10)],
      [framesIn(format, 0.03), volume(0)],
    ]);
    assert.ok(clickDb(output, format) < -100, `${format.rate}`);
    assert.ok(changedSpan(format, output, input)[1] < framesIn(format, 0.12));
  }
});

test('`untouched` is true of exactly the blocks that are the input, and under 30 ms is held back', () => {
  const processor = createProcessor(STEREO, volume(-6));
  const states = [processor.untouched];
  for (let taken = 0, given = 0; taken < 100000; taken += 1000) {
    if (taken % 50000 === 10000) processor.set(volume(taken < 50000 ? 0 : -1));
    const block = processor.process(framesOf(tone, STEREO, taken, taken + 1000));
    const own = framesOf(tone, STEREO, given, (given += block.length / 2));
    if (block.length > 0) assert.equal(processor.untouched, Buffer.compare(block, own) === 0);
    if (states.at(-1) !== processor.untouched) states.push(processor.untouched);
    assert.ok(taken + 1000 - given < framesIn(STEREO, 0.03));
  }
  assert.deepEqual(states, [false, true, false]);
});

test('the ends of a processed recording are as clean as its middle', () => {
  const input = framesOf(tone, STEREO, 5000, 25000);
  const toPcm = (dsd) => runStage(createDecimator(STEREO, 44100), dsd, 2);
  const wanted = toPcm(input);
  const error = toPcm(processed(STEREO, volume(-20), input)).map((value, at) => value - wanted[at] / 10);
  assert.ok(toDb(peakOf(error)) < -70, `${toDb(peakOf(error))}`);
});

test('the presence band measures as the analogue curve on DSD64 and at 44.1 kHz', () => {
  const effects = { gainDb: -10, bands: [PRESENCE_BAND] };
  for (const hertz of [1000, 10000, 15000, 18000, 19500, 20000]) {
    const wanted = analogueDb(PRESENCE_BAND, hertz) - 10;
    const dsd = processed(MONO, effects, dsdTone(20000, { ...MONO, hertz }));
    assert.ok(Math.abs(toDb(toneOf(channelOf(dsd, 1), MONO.rate, hertz).amplitude / 0.4) - wanted) < 0.01);
    const pcm = processed(FLOAT, effects, sine(4096, 44100, hertz));
    assert.ok(Math.abs(toDb(toneOf(pcm, 44100, hertz).amplitude / 0.5) - wanted) < 0.15);
  }
});

test('a 60 Hz notch on DSD is 100 dB deep, which puts it within 0.001 Hz', () => {
  const notch = { type: 'notch', frequency: 60, q: 2, gainDb: 0 };
  const output = processed(MONO, { gainDb: 0, bands: [notch] }, dsdTone(framesIn(MONO, 0.5), { ...MONO, hertz: 60 }));
  const depth = toDb(toneOf(channelOf(framesOf(output, MONO, 60000), 1), MONO.rate, 60).amplitude / 0.4);
  assert.ok(depth < -100 && analogueDb(notch, 60.001) > -100, `${depth}`);
});

test('overload is limited and counted, and the way back to the bits stays open', () => {
  const boost = { gainDb: 24, bands: [{ type: 'peak', frequency: 200, q: 1, gainDb: 30 }] };
  for (const [effects, abuse] of [
    [boost, framesOf(tone, STEREO, 0, 20000)],
    [volume(-0.1), new Uint8Array(40000)],
    [volume(12), randomBytes(40000)],
  ]) {
    const processor = createProcessor(STEREO, effects);
    const limited = channelOf(processor.process(abuse), 2);
    assert.ok(Math.abs(limited.reduce((sum, bit) => sum + bit, 0)) < 0.861 * limited.length);
    assert.ok(processor.overloads > 1000);
    processor.set(volume(0));
    const recovery = runStage(processor, tone, 2, [4096]);
    assert.ok(processor.untouched);
    assert.ok(clickDb(framesOf(recovery, STEREO, 15000, 40000), STEREO) < -100);
  }

  const processor = createProcessor(PCM, volume(24));
  assert.equal(processor.process(pcmTone)[2 * 55], 0x7fffff00);
  assert.ok(processor.overloads > 1000);
});

test('a NaN does not stay in the filters, and effects that are not numbers are refused', () => {
  const input = sine(2000, 44100, 1000).fill(NaN, 10, 12);
  assert.ok(processed(FLOAT, { gainDb: 0, bands: TEN_BANDS }, input).every(Number.isFinite));
  for (const effects of [volume(NaN), volume(Infinity), { gainDb: 0, bands: [{ ...PRESENCE_BAND, q: 0 }] }]) {
    assert.throws(() => createProcessor(STEREO, effects), { code: 'invalid' });
  }
});

test('the output is as long as the input and independent of the blocks, whenever the changes come', async () => {
  const effects = fc.constantFrom(volume(0), volume(0), volume(-7), { gainDb: 0, bands: [PRESENCE_BAND] });
  const changes = fc.array(fc.tuple(fc.oneof(fc.nat(3), fc.nat(25000)), effects), { maxLength: 4 });
  const scene = fc.constantFrom([STEREO, tone, 1], [PCM, pcmTone, 8]);
  await fc.assert(
    fc.property(
      scene,
      changes,
      fc.nat(3000),
      fc.integer({ min: 100, max: 5000 }),
      ([format, music, scale], steps, rest, block) => {
        let at = 0;
        const timed = steps.map(([gap, change]) => [(at += Math.floor(gap / scale)), change]);
        const input = framesOf(music, format, 0, at + Math.floor(rest / scale));
        const whole = withChanges(format, input, timed, Infinity);
        assert.equal(whole.length, input.length);
        assert.deepEqual(withChanges(format, input, timed, block), whole);
      },
    ),
    { seed: 4, numRuns: 40 },
  );
});
