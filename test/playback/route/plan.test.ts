import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { planRoute } from '../../../core/playback/route/plan.ts';
import { keepsBits } from '../../../core/playback/route/route.ts';
import { dsdFormat, pcmFormat, targetFor } from '../../support/targets.ts';

const outline = ({ steps, wire }) =>
  [...steps.map(({ kind }) => kind), `${wire.mode} ${wire.rate}/${wire.bits}x${wire.channels}`].join(' > ');
const all = { native: 1024, dop: 1024, 'dop-pair': 1024 };

for (const [name, source, target, expected, reason] of [
  ['DSD64 as DoP', dsdFormat(), {}, 'dop 176400/24x2'],
  ['the 48k family', dsdFormat(64, 2, 48000), {}, 'dop 192000/24x2'],
  ['native comes first', dsdFormat(), { native: [2822400], confirmed: all }, 'native 2822400/1x2'],
  [
    'DoP where native lacks the rate',
    dsdFormat(128),
    { maxRate: 384000, native: [2822400], confirmed: all },
    'dop 352800/24x2',
  ],
  ['pairs only above the link', dsdFormat(), { channels: [2, 4], dsd: 'dop-pair' }, 'dop 176400/24x2'],
  ['DSD128 over pairs', dsdFormat(128), { channels: [2, 4], dsd: 'dop-pair' }, 'dop-pair 176400/24x4'],
  [
    'pairs unconfirmed',
    dsdFormat(128),
    { channels: [2, 4] },
    'decimate > quantise > pcm 176400/24x2',
    /needs 352.8 kHz/,
  ],
  ['no profile', dsdFormat(), { dsd: 'pcm' }, 'decimate > quantise > pcm 176400/24x2', /not been confirmed/],
  ['16 bits', dsdFormat(), { bits: 16 }, 'decimate > quantise > pcm 176400/16x2', /needs 24 bits/],
  ['48 kHz only', dsdFormat(512), { rates: [48000] }, 'decimate > quantise > pcm 48000/24x2', /does not take/],
  [
    'past the confirmed rate',
    dsdFormat(512),
    { maxRate: 1536000, maxDsd: 256 },
    'decimate > quantise > pcm 352800/24x2',
    /up to DSD256/,
  ],
  [
    'a lower DSD rate by setting',
    dsdFormat(512),
    { maxRate: 768000, dsdFallback: 'lower-dsd' },
    'decimate > modulate > dop 705600/24x2',
    /DSD512/,
  ],
  [
    'the other family by setting',
    dsdFormat(64, 2, 48000),
    { dsd48k: false, dsdFallback: 'lower-dsd' },
    'decimate > modulate > dop 176400/24x2',
    /48 kHz family/,
  ],
  [
    'a mixer, whatever its profile says',
    dsdFormat(),
    { link: 'shared' },
    'decimate > effects > quantise > pcm 176400/24x2',
    /shared/,
  ],
  [
    'Bluetooth',
    dsdFormat(),
    { link: 'wireless', rates: [16000], channels: [1] },
    'decimate > to-mono > effects > quantise > pcm 16000/24x1',
    /wireless/,
  ],
  ['mono DSD', dsdFormat(64, 1), {}, 'map > dop 176400/24x2'],
  ['5.1 on stereo', dsdFormat(64, 6), {}, 'decimate > downmix > quantise > pcm 176400/24x2', /cannot take 5.1/],
  ['5.0 on 5.1', dsdFormat(64, 5), { channels: [2, 6, 8] }, 'map > dop 176400/24x6'],
  ['software volume on DSD', dsdFormat(), { volume: 'software' }, 'effects > dop 176400/24x2'],
  ['CD audio', pcmFormat(), {}, 'pcm 44100/24x2'],
  ['24 bits on 16', pcmFormat(44100, 24), { bits: 16 }, 'to-float > quantise > pcm 44100/16x2', /takes 16 bits/],
  [
    'a rate too high',
    pcmFormat(352800, 24),
    {},
    'to-float > resample > quantise > pcm 176400/24x2',
    /does not take 352.8/,
  ],
  ['a rate too low', pcmFormat(22050), {}, 'to-float > resample > quantise > pcm 44100/24x2'],
  ['PCM as DSD', pcmFormat(), { pcmToDsd: 256 }, 'to-float > modulate > dop 176400/24x2', /set to receive PCM as DSD/],
  ['PCM as DSD, unconfirmed', pcmFormat(), { pcmToDsd: 64, dsd: 'pcm' }, 'pcm 44100/24x2'],
]) {
  test(`route: ${name}`, () => {
    const route = planRoute(source, targetFor(target));
    assert.equal(outline(route), expected);
    if (reason) assert.match(route.steps.map((step) => step.reason).join(' '), reason);
  });
}

test('channels go to their own speakers, and a swap applies only in its mode', () => {
  const mapOf = (source, target) => planRoute(source, targetFor(target)).steps.at(-1)?.map;
  assert.deepEqual(mapOf(dsdFormat(64, 5), { channels: [6] }), [0, 1, 2, null, 3, 4]);
  assert.deepEqual(mapOf(dsdFormat(64, 1), {}), [0, 0]);
  assert.deepEqual(mapOf(dsdFormat(), { swappedModes: ['dop'] }), [1, 0]);
  assert.equal(mapOf(pcmFormat(), { swappedModes: ['dop'] }), undefined);
});

test('every route is one that the device takes, and DSD goes only where it is confirmed', async () => {
  const channels = fc.integer({ min: 1, max: 6 });
  const source = fc.oneof(
    fc
      .tuple(fc.constantFrom(64, 128, 256, 512, 1024), channels, fc.constantFrom(44100, 48000))
      .map((args) => dsdFormat(...args)),
    fc
      .tuple(fc.constantFrom(8000, 44100, 96000, 705600), fc.constantFrom(16, 24, 32), channels)
      .map((args) => pcmFormat(...args)),
  );
  const options = fc.record({
    rates: fc.subarray([44100, 48000, 96000, 176400, 192000, 352800, 705600], { minLength: 1 }),
    bits: fc.constantFrom(16, 24, 32),
    channels: fc.subarray([1, 2, 4, 6, 8, 12], { minLength: 1 }),
    native: fc.subarray([2822400, 5644800]),
    link: fc.constantFrom('direct', 'plugin', 'shared', 'wireless'),
    dsd: fc.constantFrom('pcm', 'dop', 'dop-pair', 'native'),
    maxDsd: fc.constantFrom(64, 256),
    dsdFallback: fc.constantFrom('pcm', 'lower-dsd'),
    pcmToDsd: fc.constantFrom(0, 128),
  });
  const property = fc.property(source, options, (format, chosen) => {
    const { device, profile } = targetFor(chosen);
    const route = planRoute(format, { device, profile });
    const { wire, stream } = route;
    assert.ok(device.channels.includes(wire.channels));
    assert.ok((wire.mode === 'native' ? device.nativeDsdRates : device.rates).includes(wire.rate));
    assert.ok(wire.bits <= chosen.bits);
    assert.equal(stream.kind === 'pcm', wire.mode === 'pcm');
    assert.equal(stream.channels * (wire.mode === 'dop-pair' ? 2 : 1), wire.channels);
    if (keepsBits(route)) assert.deepEqual([stream.kind, stream.rate], [format.kind, format.rate]);
    if (wire.mode === 'pcm') return;
    assert.ok(['direct', 'plugin'].includes(device.link) && stream.rate <= profile.confirmed[wire.mode] * 48000);
  });
  await fc.assert(property, { seed: 2, numRuns: 2000 });
});
