import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCrossfade, shortestCrossfade } from '../../core/dsp/crossfade.ts';
import { createModulator } from '../../core/dsp/modulator.ts';
import { openSource } from '../../core/formats/open.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { takeFrames } from '../support/source-checks.ts';
import { channelOf, sine, toneOf } from '../support/spectrum.ts';
import { changedSpan, crossfaded, dsdFormat, framesIn, framesOf, spliceErrorDb } from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';

const STEREO = dsdFormat();
const [low, high] = [200, 700].map((hertz) => dsdTone(50000, { hertz }));

test('DSD passes from the bits of one stream to those of the other with no click', () => {
  const output = crossfaded(STEREO, low, high, 10000, 30000);
  assert.equal(output.length, low.length);
  assert.ok(changedSpan(STEREO, output, low)[0] >= 10000);
  assert.ok(changedSpan(STEREO, output, high)[1] <= 40000);
  assert.ok(clickDb(output, STEREO) < -100);
  const middle = channelOf(framesOf(output, STEREO, 15000, 35000), 2);
  for (const hertz of [200, 700]) assert.ok(Math.abs(toneOf(middle, STEREO.rate, hertz).amplitude - 0.2) < 0.002);
});

test('the result does not depend on the blocks', () => {
  const whole = crossfaded(STEREO, low, high, 100, 12000, 12000);
  for (const blockFrames of [7, 1061, 5000])
    assert.deepEqual(crossfaded(STEREO, low, high, 100, 12000, blockFrames), whole);
});

test('every length ends on time, and so does a crossfade that is cut short or overrun', () => {
  const shortest = shortestCrossfade(STEREO);
  for (const frames of [1, shortest - 1, shortest, shortest + 1, 9000]) {
    const output = crossfaded(STEREO, low, high, 10000, frames);
    assert.equal(output.length, low.length);
    assert.ok(changedSpan(STEREO, output, high)[1] <= 10000 + frames);
  }
  for (const given of [0, 3, 1070, 2000, 8990, 9000, 12000]) {
    const crossfade = createCrossfade(STEREO, 9000);
    const first = crossfade.process(framesOf(low, STEREO, 0, given), framesOf(high, STEREO, 0, given));
    assert.equal(first.length + crossfade.flush().length, 2 * given);
  }
});

test('the splice is silent on a fifth-order recording, and on one as loud as an SACD may be', () => {
  const modulator = createModulator({ kind: 'float', rate: 352800, channels: 2 }, STEREO.rate, { gain: 0.71 });
  const loud = runStage(modulator, sine(40000, 352800, 90, { amplitude: 1, channels: 2 }), 2);
  const fifthOrder = dsdMusic(40000);
  for (const start of [1000, 7013, 14021, 21047]) {
    assert.ok(spliceErrorDb(STEREO, fifthOrder, start) < -100);
    assert.ok(spliceErrorDb(STEREO, loud, start) < -90);
  }
});

test("the splice is silent on other makers' recordings", needsCorpus, async () => {
  const recordings = corpus.filter(({ dsdSha256, seconds }) => dsdSha256 && seconds >= 0.05);
  assert.ok(recordings.length >= 5);
  for (const { file, path } of recordings) {
    const source = await openSource({ path: file });
    const music = new Uint8Array(await takeFrames(source, framesIn(source.format, 1)));
    await source.close();
    const room = music.length / source.format.channels - framesIn(source.format, 0.04);
    for (const share of [0.1, 0.9]) {
      const error = spliceErrorDb(source.format, music, Math.round(share * room));
      assert.ok(error < -100, `${path}: ${error} dB`);
    }
  }
});

test('PCM at full scale crossfades without clipping, and ends on the incoming samples', () => {
  const format = { kind: 'pcm', rate: 44100, channels: 1, bits: 24 };
  const [from, to] = [200, 300].map((hertz) =>
    Int32Array.from(sine(9000, 44100, hertz), (value) => (value * 0xfffff0) << 8),
  );
  const output = crossfaded(format, from, to, 2000, 4410, 1000);
  assert.deepEqual(crossfaded(format, from, to, 2000, 4410, 77), output);
  assert.ok(changedSpan(format, output, to)[1] < 6410);
  assert.ok(clickDb(output, format) < -110);
});
