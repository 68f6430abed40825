import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { joinSamples, silence } from '../../core/audio.ts';
import { Convolver } from '../../core/dsp/convolution/convolver.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { convolvedAt, filterOf, loaderOf, noise, responseAt, roomTaps, through } from '../support/filters.ts';
import { channelOf, peakOf, sinadDb, sine, toDb, toneOf } from '../support/spectrum.ts';
import { changedSpan, dsdFormat, framesIn, framesOf, volume } from '../support/splice-scenes.ts';
import { runStage } from '../support/stages.ts';

const float = (rate, channels = 2) => ({ kind: 'float', rate, channels });
const convolved = (format, filter, input, options = {}) =>
  runStage(
    createProcessor(format, through(filter), { loadFilter: () => filter, ...options }),
    input,
    format.channels,
    [4410],
  );

test('any routes, lengths and blocks give a direct convolution', () => {
  const route = fc.tuple(
    fc.nat(4),
    fc.nat(4),
    fc.oneof(fc.integer({ min: 1, max: 2100 }), fc.integer({ min: 5400, max: 17000 }), fc.constantFrom(16384, 16385)),
  );
  const routes = fc.uniqueArray(route, { minLength: 1, maxLength: 6, selector: ([from, to]) => `${from} ${to}` });
  const check = (shapes, delay, block) => {
    const channels = 1 + Math.max(...shapes.flatMap(([from, to]) => [from, to]));
    const all = shapes.map(([input, output, length], seed) => ({ input, output, taps: noise(length, seed, 0.01) }));
    const input = noise(20000 * channels);
    const output = runStage(new Convolver(channels, all, delay), input, channels, [block]);
    assert.equal(output.length, input.length);
    for (let at = 0; at < output.length; at += 997) {
      const wanted = all
        .filter((each) => each.output === at % channels)
        .reduce(
          (sum, each) => sum + convolvedAt(input, channels, each.input, each.taps, Math.floor(at / channels) + delay),
          0,
        );
      assert.ok(Math.abs(output[at] - wanted) < 1e-13);
    }
  };
  fc.assert(fc.property(routes, fc.nat(9000), fc.integer({ min: 50, max: 30000 }), check), { seed: 3, numRuns: 12 });
});

test('the delay is removed, both sides stay in step, and the tail is whole', () => {
  const [left, right] = [roomTaps(9000, { delay: 4000 }), roomTaps(9000, { delay: 4030, seed: 2 })];
  const filter = filterOf(
    [
      [0, 0, left],
      [1, 1, right],
    ],
    44100,
  );
  const input = noise(2 * 6000);
  const output = convolved(float(44100), filter, input);
  assert.equal(output.length / 2, 6000 + 9000 - 1 - 4000);
  for (let at = output.length - 1; at >= 0; at -= 41)
    assert.ok(Math.abs(output[at] - convolvedAt(input, 2, at % 2, [left, right][at % 2], (at >> 1) + 4000)) < 1e-13);
  assert.equal(convolved(float(44100), filter, input, { tail: false }).length, input.length);
});

test('a 48 kHz filter has the same gain and phase at every rate, on each of its routes', () => {
  const routes = [
    [0, 0, roomTaps(3000, { delay: 700 })],
    [0, 1, roomTaps(3000, { delay: 741, seed: 5, gain: -0.2 })],
  ];
  const filter = filterOf(routes, 48000);
  for (const rate of [44100, 96000, 176400, 352800, 768000]) {
    const lead = Math.round(rate / 40);
    const impulse = new Float64Array(4 * lead).fill(1, 2 * lead, 2 * lead + 1);
    const output = convolved(float(rate), filter, impulse);
    for (const [, channel, taps] of routes) {
      const heard = channelOf(output, 2, channel);
      for (const hertz of [20, 315, 5000, 17500, 20000]) {
        const [ours, wanted] = [responseAt(heard, rate, hertz, lead), responseAt(taps, 48000, hertz, 700)];
        assert.ok(
          Math.abs(toDb(ours.gain / wanted.gain)) < 1e-4,
          `${hertz} Hz at ${rate}: ${toDb(ours.gain / wanted.gain)}`,
        );
        assert.ok(Math.abs(Math.sin(ours.phase - wanted.phase)) < 1e-4);
      }
    }
  }
});

test("music above a filter's own band passes, unless the filter is a woofer's", () => {
  const hump = new Float64Array(401).map((_, at) => Math.sin((Math.PI * at) / 400) ** 4 / 150);
  for (const rate of [96000, 352800]) {
    for (const hertz of [21000, 22500, 40000]) {
      const gainDb = (taps) => {
        const output = convolved(float(rate, 1), filterOf(taps, 44100), sine(rate / 10, rate, hertz), { tail: false });
        return toDb(toneOf(output, rate, hertz).amplitude / 0.5);
      };
      assert.ok(Math.abs(gainDb(Float64Array.of(0, 0, -0.5)) - toDb(0.5)) < 1e-4);
      assert.ok(gainDb(hump) < -120);
    }
  }
});

test('speakers that a filter does not know pass in step with those that it does', () => {
  const late = (gain) => new Float64Array(300).fill(gain, 299);
  const input = noise(6 * 500);
  const output = convolved(
    float(48000, 6),
    filterOf(
      [
        [0, 0, late(0.5)],
        [1, 1, late(0.25)],
      ],
      48000,
    ),
    input,
  );
  assert.ok(input.every((sample, at) => Math.abs(output[at] - sample * ([0.5, 0.25][at % 6] ?? 1)) < 1e-14));
});

test('two filters of different rates act one after the other', () => {
  const [first, second] = [roomTaps(900, { delay: 40 }), roomTaps(700, { delay: 300, seed: 9 })];
  const filters = [filterOf(first, 48000), filterOf(second, 44100)];
  const effects = { gainDb: 0, bands: [], filters: filters.map(({ ref }) => ref) };
  const processor = createProcessor(float(44100, 1), effects, { loadFilter: loaderOf(...filters) });
  const heard = responseAt(runStage(processor, new Float64Array(2000).fill(1, 1000, 1001)), 44100, 3000).gain;
  assert.ok(Math.abs(heard / responseAt(first, 48000, 3000).gain / responseAt(second, 44100, 3000).gain - 1) < 1e-5);
});

test("DSD stays DSD with the filter's response and over 120 dB SINAD, and its tail ends in quiet", () => {
  const taps = roomTaps(2400, { delay: 900, gain: 0.6 });
  const filter = filterOf(taps, 48000);
  for (const [multiple, hertz] of [
    [64, 1000],
    [64, 20000],
    [256, 6000],
  ]) {
    const format = dsdFormat(multiple, 1);
    const output = convolved(format, filter, dsdTone(framesIn(format, 0.16), { ...format, hertz }));
    const start = framesIn(format, 0.04);
    const steady = channelOf(framesOf(output, format, start, start + 2 ** 15), 1);
    assert.ok(
      Math.abs(toDb(toneOf(steady, format.rate, hertz).amplitude / 0.4 / responseAt(taps, 48000, hertz).gain)) < 0.001,
    );
    assert.ok(sinadDb(steady, format.rate, hertz) > 120, `${sinadDb(steady, format.rate, hertz)} dB`);
    assert.ok(output.length > framesIn(format, 0.16 + 1499 / 48000));
    const ending = [output.subarray(-framesIn(format, 0.023)), silence(format, framesIn(format, 0.012))];
    assert.ok(clickDb(joinSamples(ending), format) < -100);
  }
});

/** `changes` lists `[seconds, effects]`. */
function switched(format, input, first, changes, loadFilter) {
  const processor = createProcessor(format, first, { loadFilter });
  for (const [seconds, effects] of changes) processor.cue(framesIn(format, seconds), () => effects);
  return runStage(processor, input, format.channels, [framesIn(format, 0.1)]);
}

test('switching makes no click, and off again the bits are back', () => {
  const filters = [
    filterOf(roomTaps(4000, { delay: 2000 }), 48000),
    filterOf(roomTaps(3000, { seed: 2, gain: -0.5 }), 44100),
  ];
  const pcm = Int32Array.from(
    sine(26460, 44100, 200, { amplitude: 0.4, channels: 2 }),
    (value) => Math.round(value * 2 ** 23) << 8,
  );
  for (const [format, input] of [
    [dsdFormat(), dsdTone(211680)],
    [{ kind: 'pcm', rate: 44100, channels: 2, bits: 24 }, pcm],
  ]) {
    const changes = [
      [0.15, through(filters[0])],
      [0.25, { ...through(filters[1]), crossfeed: 'cmoy' }],
      [0.35, volume(0)],
    ];
    const output = switched(format, input, { ...volume(0), memorySeconds: 1 }, changes, loaderOf(...filters));
    const [first, last] = changedSpan(format, output, input);
    assert.equal(output.length, input.length);
    assert.ok(first >= framesIn(format, 0.15) && last > framesIn(format, 0.35) && last < framesIn(format, 0.42));
    assert.ok(clickDb(output, format) < -100, `${clickDb(output, format)} dB for ${format.kind}`);
  }
});

test('a switch is never louder than either setting, even where both take long to cancel a tone', () => {
  const format = float(44100, 1);
  const input = sine(2 * 44100, 44100, 100);
  // An echo that comes a whole number of periods and a half later.
  const cancelling = (periods) =>
    filterOf(new Float64Array(Math.round(441 * periods) + 1).fill(0.5, 0, 1).fill(0.45, -1), 44100);
  const filters = [cancelling(20.5), cancelling(60.5)];
  const dip = (q) => ({ gainDb: 0, bands: [{ type: 'peak', frequency: 100, q, gainDb: -20 }], memorySeconds: 1 });
  for (const settings of [
    [through(filters[0]), through(filters[1])],
    [through(filters[0]), dip(8)],
    [dip(2), dip(12)],
  ]) {
    const output = switched(format, input, settings[0], [[1.2, settings[1]]], loaderOf(...filters));
    const peak = (from, to) => peakOf(framesOf(output, format, 44100 * from, 44100 * to));
    assert.ok(peak(1.1, 1.9) < 1.001 * Math.max(peak(1, 1.1), peak(1.9, 2)) && peak(1.1, 1.9) < 0.06);
  }
});

test('input before the start only fills the filter', () => {
  const filter = filterOf(roomTaps(5000, { delay: 100 }), 48000);
  const input = noise(2 * 20000);
  const whole = convolved(float(96000), filter, input).subarray(2 * 12000);
  const late = convolved(float(96000), filter, input, { startFrame: 12000 });
  assert.equal(late.length, whole.length);
  assert.ok(peakOf(late.map((sample, at) => sample - whole[at])) < 1e-13);
});
