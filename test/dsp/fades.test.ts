import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { DSD_SILENCE, joinSamples, silence } from '../../core/audio.ts';
import { fadeContextFrames, fadeIn, fadeOut } from '../../core/dsp/fades.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { randomBytes } from '../support/random.ts';
import { channelOf, sine, toneOf } from '../support/spectrum.ts';
import { dsdFormat, framesIn, framesOf, interrupted } from '../support/splice-scenes.ts';

const MONO = dsdFormat(64, 1);
const tone = dsdTone(60000, MONO);
const CD = { kind: 'pcm', rate: 44100, channels: 2, bits: 16 };
const pcmTone = (bits) =>
  Int32Array.from(
    sine(8000, 44100, 200, { amplitude: 0.4, channels: 2 }),
    (value) => Math.round(value * 2 ** (bits - 1)) << (32 - bits),
  );

test('a pause or a seek in DSD64 stays under -100 dB wherever it falls, where a hard cut is above -30', () => {
  for (let turn = 0; turn < 24; turn++) {
    const from = 10000 + 1543 * turn;
    const click = clickDb(interrupted(MONO, tone, from, turn % 2 === 0 ? from : 60000 - from), MONO);
    assert.ok(click < -100, `${click} dB at frame ${from}`);
  }
  assert.ok(clickDb(interrupted(MONO, tone, 10000, 10000, { faded: false }), MONO) > -30);
});

test('so it does at every rate, in both families, with 1 to 8 channels', () => {
  for (const format of [
    dsdFormat(64, 8, 48000),
    dsdFormat(128, 5),
    dsdFormat(256, 3),
    dsdFormat(512, 2),
    dsdFormat(1024, 1, 48000),
  ]) {
    const context = fadeContextFrames(format);
    const click = clickDb(interrupted(format, dsdTone(2 * context, format), context, context), format);
    assert.ok(click < -100, `${click} dB at ${format.rate}`);
  }
});

test('at the ends of a track, with little or no music to fade, it stays under -80 dB', () => {
  for (const spare of [0, 1, 30, 500, 1059, 1060, 3000]) {
    for (const at of [10000, 20441, 30907]) {
      const click = clickDb(interrupted(MONO, tone, at, at, { spare }), MONO);
      assert.ok(click < -80, `${click} dB with ${spare} frames at ${at}`);
    }
  }
});

test('so it does at DSD512, where the bits at hand cover little of a wave', () => {
  const format = dsdFormat(512, 2);
  const context = fadeContextFrames(format);
  const music = dsdTone(2 * context, { ...format, hertz: 1000 });
  for (const spare of [0, 6000])
    assert.ok(clickDb(interrupted(format, music, context, context, { spare }), format) < -80);
});

test('a DSD fade is a fading copy of the music, under 30 ms, between its bits and the idle pattern', () => {
  const music = dsdTone(20000, { ...MONO, hertz: 5000 });
  const [before, after] = [framesOf(music, MONO, 0, 10000), framesOf(music, MONO, 10000)];
  const [falling, rising] = [fadeOut(MONO, before, after), fadeIn(MONO, before, after)];
  assert.deepEqual(falling.subarray(0, 100), after.subarray(0, 100));
  assert.deepEqual(rising.subarray(-100), before.subarray(-100));
  for (const fade of [falling, rising]) {
    assert.ok(fade.length < framesIn(MONO, 0.03));
    assert.ok(Math.abs(toneOf(channelOf(fade, 1), MONO.rate, 5000).amplitude - 0.2) < 0.005);
  }
  assert.deepEqual(music, dsdTone(20000, { ...MONO, hertz: 5000 }));
});

test('a pause in digital silence is silent too', () => {
  for (const pattern of [DSD_SILENCE, 0x96, 0x55, 0xcc]) {
    assert.ok(clickDb(interrupted(MONO, new Uint8Array(20000).fill(pattern), 10000, 10000), MONO) < -100, `${pattern}`);
  }
  assert.deepEqual(fadeOut(CD, silence(CD, 900), silence(CD, 900)), silence(CD, 882));
});

test('PCM fades add nothing but dither, and keep their width', () => {
  const format = { ...CD, bits: 24 };
  for (const spare of [Infinity, 100, 0]) {
    const click = clickDb(interrupted(format, pcmTone(24), 3050, 4075, { spare }), format);
    assert.ok(click < -110, `${click} dB with ${spare} frames`);
  }
  assert.ok(clickDb(interrupted(format, pcmTone(24), 3050, 4075, { faded: false }), format) > -30);
  assert.ok(interrupted(CD, pcmTone(16), 3050, 4075).every((sample) => (sample & 0xffff) === 0));
  const float = { kind: 'float', rate: 96000, channels: 1 };
  assert.ok(clickDb(interrupted(float, sine(9600, 96000, 200), 3000, 5000), float) < -110);
});

test('any context at all gives whole frames that end near silence', async () => {
  const length = fc.oneof(fc.nat(8), fc.nat(1200), fc.nat(9000));
  const fill = fc.constantFrom(undefined, 0x00, 0xff);
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 3 }), length, length, fill, (channels, early, late, byte) => {
      const format = dsdFormat(64, channels);
      const [before, after] = [early, late].map((frames) =>
        randomBytes(frames * channels, frames).map((value) => byte ?? value),
      );
      const fade = fadeOut(format, before, after);
      assert.equal(fade.length % channels, 0);
      assert.equal(fadeIn(format, before, after).length % channels, 0);
      const ending = joinSamples([silence(format, 9000), fade, silence(format, 6000)]).subarray(-9900 * channels);
      assert.ok(clickDb(ending, format) < -90);

      const pcm = { ...CD, channels };
      const [lead, rest] = [before, after].map((bytes) => Int32Array.from(bytes, (value) => value << 24));
      assert.ok(
        fadeOut(pcm, lead, rest)
          .subarray(-channels)
          .every((sample) => sample === 0),
      );
    }),
    {
      seed: 2,
      numRuns: 25,
      examples: [
        [2, 0, 0, undefined],
        [1, 1, 0, 0],
        [1, 0, 6, 0xff],
      ],
    },
  );
});
