import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { joinSamples, silence } from '../../core/audio.ts';
import { createEnvelope } from '../../core/dsp/envelope.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { channelOf, toneOf } from '../support/spectrum.ts';
import { dsdFormat, framesOf } from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';

const STEREO = dsdFormat();
const tone = dsdTone(60000, { hertz: 500, phase: 1 });

function faded(format, input, fadeInFrames, fadeOutFrames, blocks = [4096]) {
  const totalFrames = input.length / format.channels;
  return runStage(createEnvelope(format, { totalFrames, fadeInFrames, fadeOutFrames }), input, format.channels, blocks);
}

function clickInSilenceDb(dsd) {
  return clickDb(joinSamples([silence(STEREO, 4000), dsd, silence(STEREO, 4000)]), STEREO);
}

test('DSD rises out of silence and sinks into it with no click, and is the input between', () => {
  const output = faded(STEREO, tone, 20000, 25000);
  assert.deepEqual(framesOf(output, STEREO, 20000, 35000), framesOf(tone, STEREO, 20000, 35000));
  assert.ok(clickInSilenceDb(output) < -100);
  for (const part of [framesOf(output, STEREO, 0, 20000), framesOf(output, STEREO, 35000)]) {
    assert.ok(Math.abs(toneOf(channelOf(part, 2), STEREO.rate, 500).amplitude - 0.2) < 0.002);
  }
});

test('fades that overlap multiply', () => {
  const output = faded(STEREO, tone, 1e6, 1e6);
  const middle = channelOf(framesOf(output, STEREO, 25000, 35000), 2);
  assert.ok(Math.abs(toneOf(middle, STEREO.rate, 500).amplitude - 0.1) < 0.002);
  assert.ok(clickInSilenceDb(output) < -100);
});

test('floating point follows the curve exactly', () => {
  const output = faded({ kind: 'float', rate: 48000, channels: 1 }, new Float64Array(9).fill(1), 2, 4);
  assert.deepEqual([...output], [0.5, 1, 1, 1, 1, 0.896484375, 0.5, 0.103515625, 0]);
});

test('any shape keeps the length, whatever the blocks, and no fade leaves the input alone', async () => {
  const frames = fc.oneof(fc.nat(3), fc.nat(12000));
  await fc.assert(
    fc.property(frames, frames, frames, fc.integer({ min: 50, max: 3000 }), (total, rise, fall, block) => {
      const input = framesOf(tone, STEREO, 0, total);
      const output = faded(STEREO, input, rise, fall, [Infinity]);
      assert.equal(output.length, input.length);
      assert.deepEqual(faded(STEREO, input, rise, fall, [block, 0, 1]), output);
      assert.deepEqual(faded(STEREO, input, 0, 0, [block]), input);
    }),
    { seed: 3, numRuns: 30 },
  );
});
