// From a profile's sound settings to the ring, with no clock and no threads.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import * as fc from 'fast-check';
import FFT from 'fft.js';
import { framesPerSecond, joinSamples } from '../../core/audio.ts';
import { createLoudnessMeter } from '../../core/dsp/loudness.ts';
import { effectsFor } from '../../core/playback/effects-for.ts';
import { Decoder } from '../../core/playback/engine/decode/decoder.ts';
import { Pace } from '../../core/playback/engine/decode/pace.ts';
import { RingWriter } from '../../core/playback/engine/decode/ring-writer.ts';
import { levelOf } from '../../core/playback/engine/level.ts';
import { Ring } from '../../core/playback/engine/ring.ts';
import { lighterChain } from '../../core/playback/route/lighter.ts';
import { planRoute } from '../../core/playback/route/plan.ts';
import { channelMapOf } from '../../core/playback/route/route.ts';
import { describeSignalPath } from '../../core/playback/route/signal-path.ts';
import { dsdTone } from '../support/click.ts';
import { convolvedAt, filterOf, loaderOf, noise, roomTaps } from '../support/filters.ts';
import { channelOf, peakOf, sine, toDb, toneOf } from '../support/spectrum.ts';
import { dsdFormat, pcmFormat, targetFor } from '../support/targets.ts';

const CD = pcmFormat();
const asPcm = (signal) => Int32Array.from(signal, (value) => Math.round(value * 32767) << 16);
const near = (actual, wanted, tolerance) =>
  assert.ok(Math.abs(actual - wanted) < tolerance, `${actual}, not ${wanted}`);
const kinds = (format, changes) =>
  planRoute(format, targetFor(changes))
    .steps.map(({ kind }) => kind)
    .join(' ');
const plainSpeaker = { gainDb: 0, delayMs: 0, inverted: false };

/** The audio of each track that the decode thread writes, with the time of its first frame. */
async function decoded(changes, tracks, ...filters) {
  const target = targetFor({ bits: 32, ...changes });
  const ring = Ring.create(4 * 1024 * 1024);
  const open = async ({ path }) => {
    const { samples, format = CD, preEmphasis } = tracks[path];
    let at = 0;
    const read = async (frames) => samples.slice(at, (at = Math.min(samples.length, at + frames * format.channels)));
    const seek = async (frame) => void (at = frame * format.channels);
    return { format, preEmphasis, frames: samples.length / format.channels, read, seek, close: async () => {} };
  };
  const decoder = new Decoder(ring, open, () => {}, { loadFilter: loaderOf(...filters), clock: () => 0 });
  void decoder.run();
  tracks.forEach(({ format = CD, replayGain, startSeconds = 0 }, token) => {
    const effects = effectsFor({ format, tags: { replayGain } }, target.profile);
    decoder.obey({ type: 'enqueue', job: { token, ref: { path: token }, startSeconds, target, effects } });
  });
  decoder.obey({ type: 'enqueue', job: { token: tracks.length } });
  const heard = tracks.map(() => []);
  for (let ended = false; !ended; await setImmediate()) {
    for (const record of ring.takeNew()) {
      if (record.kind === 'audio')
        heard[record.token].push({ seconds: record.seconds, bytes: new Uint8Array(record.bytes) });
      ended = record.kind === 'end';
      ring.release(record);
    }
    ring.nudge();
  }
  return heard.map((records) => {
    const bytes = joinSamples(records.map((record) => record.bytes));
    return { seconds: records[0].seconds, bytes, pcm: new Int32Array(bytes.buffer, 0, bytes.length >> 2) };
  });
}

const using = (filter) => ({ convolution: filter.ref, convolutionEnabled: true });

test('after a seek the filter already holds the music before it, and the position is true', async () => {
  const taps = roomTaps(30000, { delay: 8000 });
  const [filter, samples] = [filterOf(taps, 44100), asPcm(noise(2 * 70000))];
  const [{ seconds, pcm }] = await decoded(using(filter), [{ samples, startSeconds: 1 }], filter);
  assert.equal(seconds, 1);
  for (let at = 0; at < 2000; at += 37)
    near(pcm[at], convolvedAt(samples, 2, at % 2, taps, 44100 + (at >> 1) + 8000), 2);
});

test('on any route, from any place, a filter gives its gain in time with the music, and off it leaves the bits', async () => {
  const filter = filterOf(new Float64Array(1500).fill(-0.5, -1), 48000);
  const formats = fc.constantFrom(
    CD,
    pcmFormat(96000, 24, 1),
    pcmFormat(44100, 24, 6),
    dsdFormat(),
    dsdFormat(64, 1, 48000),
  );
  const routes = fc.constantFrom(
    {},
    { rates: [48000] },
    { dsd: 'pcm' },
    { pcmToDsd: 64 },
    { upsample: 'max', upsamplingFilter: 'long' },
  );
  const check = async (format, changes, startSeconds) => {
    const frames = Math.round(0.25 * framesPerSecond(format));
    const samples =
      format.kind === 'dsd'
        ? dsdTone(frames, { ...format, hertz: 1000 })
        : asPcm(sine(frames, format.rate, 1000, { amplitude: 0.4, channels: format.channels }));
    const { stream } = planRoute(format, targetFor({ bits: 32, ...changes }));
    const play = async (sound) =>
      (await decoded({ ...changes, ...sound }, [{ format, samples, startSeconds }], filter))[0];
    const [plain, wet, off] = [await play({}), await play(using(filter)), await play({ convolution: filter.ref })];
    const [before, after] = [plain, wet].map(({ bytes, pcm }) =>
      toneOf(
        channelOf(stream.kind === 'dsd' ? bytes : pcm, 2).subarray(0, Math.round(0.03 * stream.rate)),
        stream.rate,
        1000,
      ),
    );
    near(after.amplitude / before.amplitude, 0.5, 1e-4);
    near(Math.cos(after.phase - before.phase), -1, 0.01);
    near(wet.seconds, startSeconds, 1e-4);
    assert.ok(wet.bytes.length >= plain.bytes.length - 8);
    if (format.channels === 2) assert.equal(Buffer.compare(off.bytes, plain.bytes), 0);
  };
  await fc.assert(fc.asyncProperty(formats, routes, fc.constantFrom(0, 0.06, 0.1234, 0.2), check), {
    seed: 1,
    numRuns: 12,
  });
});

test('a chain that is too slow writes nothing, and tells the player once', () => {
  const ring = Ring.create(8 * 1024 * 1024);
  const [events, target] = [[], targetFor({ upsample: 'max' })];
  let now = 0;
  const writer = new RingWriter(ring, (event) => events.push(event), { clock: () => (now += 200) });
  const job = { token: 1, ref: { path: 'a' }, target, effects: { gainDb: 0, bands: [] } };
  writer.accept({
    type: 'begin',
    token: 1,
    job,
    route: planRoute(CD, target),
    seconds: 0,
    primingFrames: 0,
    prerollFrames: 0,
  });
  while (!writer.catchUp() && writer.restMilliseconds() === 0 && now < 60_000)
    writer.accept({ type: 'audio', token: 1, samples: new Int32Array(8820), seconds: 0.1 });
  assert.deepEqual([ring.usedBytes, ...events.map(({ type }) => type)], [0, 'too-slow']);
  writer.drop([1]);
  assert.deepEqual([writer.catchUp(), writer.restMilliseconds(), ring.usedBytes], [false, 0, 0]);
});

test('a tail that is larger than the ring is written whole', async () => {
  const filter = filterOf(new Float64Array(24001).fill(0.5, 0, 1).fill(0.25, -1), 8000);
  const format = pcmFormat(192000, 24);
  const [{ pcm }] = await decoded(
    using(filter),
    [{ format, samples: asPcm(sine(19200, 192000, 500, { channels: 2 })) }],
    filter,
  );
  near(toneOf(channelOf(pcm.subarray(2 * 576000, 2 * 595200), 2), 192000, 500).amplitude, 0.125, 1e-4);
});

test("each track's ReplayGain starts at its join, though the filter reads far ahead, and a fall is over by then", async () => {
  const filter = filterOf(new Float64Array(20000).fill(1, -1), 44100);
  const samples = new Int32Array(2 * 30000).fill(2 ** 30);
  const tracks = [-20, 0, -20].map((trackDb) => ({ samples, replayGain: { trackDb } }));
  const [first, loud, last] = (await decoded({ ...using(filter), replayGain: 'track' }, tracks, filter)).map(
    ({ pcm }) => channelOf(pcm, 2),
  );
  for (const quiet of [first, last])
    assert.ok(quiet.length === 30000 && quiet.every((sample) => Math.abs(sample - 0.05) < 1e-8));
  assert.ok(loud.subarray(2000, 28000).every((sample) => Math.abs(sample - 0.5) < 1e-8));
});

test('in a crossfade to a track with more gain, neither is louder than its own ReplayGain', async () => {
  const oneSided = (side) => new Int32Array(2 * 88200).map((_, at) => (at % 2 === side ? 2 ** 30 : 0));
  const tracks = [-20, 0].map((trackDb, side) => ({ samples: oneSided(side), replayGain: { trackDb } }));
  for (const crossfadeCurve of ['equal-gain', 'equal-power']) {
    const [, { pcm }] = await decoded({ replayGain: 'track', crossfadeSeconds: 1, crossfadeCurve }, tracks);
    near(peakOf(channelOf(pcm, 2, 0)), 0.05, 1e-4);
    near(peakOf(channelOf(pcm.subarray(0, 2 * 50000), 2, 1)), 0.5, 1e-4);
  }
});

test('mono is spread to both sides before they are treated apart', async () => {
  const changes = { balance: 0.5, swappedModes: ['pcm'], channels: [4] };
  const format = pcmFormat(44100, 16, 1);
  const [{ pcm }] = await decoded(changes, [{ format, samples: new Int32Array(5000).fill(2 ** 30) }]);
  [2 ** 30, 2 ** 29, 0, 0].forEach((wanted, channel) => near(pcm[4000 + channel], wanted, 2));
  assert.deepEqual(channelMapOf(planRoute(format, targetFor(changes))), [0, 0, null, null]);
});

test("on DSD, delay and polarity keep the recording's bits", async () => {
  const samples = dsdTone(20000);
  const speakers = { FL: { ...plainSpeaker, inverted: true }, FR: { ...plainSpeaker, delayMs: 10 } };
  const [{ bytes }] = await decoded({ speakers }, [{ format: dsdFormat(), samples }]);
  assert.ok(samples.every((byte, at) => (at % 2 ? bytes[at + 2 * 3528] === byte : bytes[at] === 255 - byte)));
});

test('mute sends silence, also where the volume is fixed', async () => {
  const [{ pcm }] = await decoded({ muted: true }, [{ samples: asPcm(noise(9000)) }]);
  assert.ok(pcm.length === 9000 && peakOf(pcm) === 0);
});

test('DSD as PCM gains 6 dB, or as much of it as does not clip', async () => {
  for (const [level, wanted] of [
    [0.25, 0.25 * 10 ** 0.3],
    [0.55, 0.999],
  ]) {
    const [{ pcm }] = await decoded({ dsd: 'pcm', dsdGainDb: 6 }, [
      { format: dsdFormat(), samples: dsdTone(35280, { level, hertz: 1000 }) },
    ]);
    near(toneOf(channelOf(pcm, 2), 176400, 1000).amplitude, wanted, 0.003);
    assert.ok(peakOf(channelOf(pcm, 2)) < 0.9991);
  }
});

test('upsampling reaches the chosen rate, and peaks between samples do not clip', async () => {
  const samples = asPcm(sine(4410, 44100, 11025, { amplitude: 1.4, channels: 2, phase: Math.PI / 4 }));
  const [{ pcm }] = await decoded({ upsample: 'max', upsamplingFilter: 'minimum' }, [{ samples }]);
  assert.ok(pcm.length === 4 * samples.length && peakOf(channelOf(pcm, 2)) < 0.9991);
  const rate = (format, upsample) => planRoute(format, targetFor({ upsample })).wire.rate;
  assert.deepEqual(
    [rate(CD, 96000), rate(CD, 768000), rate(pcmFormat(48000), 'max'), rate(pcmFormat(176400), 96000)],
    [96000, 176400, 192000, 176400],
  );
  assert.equal(kinds(pcmFormat(192000), { upsample: 'max' }), '');
  assert.equal(kinds(dsdFormat(), { upsample: 'max', dsdGainDb: 6 }), '');
  assert.equal(planRoute(CD, targetFor({ pcmToDsd: 64, upsamplingFilter: 'slow' })).steps.at(-1).filter, 'slow');
});

test("a CD's pre-emphasis is undone, and the signal path says so", async () => {
  const samples = asPcm(sine(4410, 44100, 10000, { channels: 2 }));
  const [emphasised, plain] = await decoded({}, [{ samples, preEmphasis: true }, { samples }]);
  near(toDb(toneOf(channelOf(emphasised.pcm, 2), 44100, 10000).amplitude / 0.5), -7.6, 0.01);
  assert.deepEqual(plain.pcm, samples);
  const target = targetFor();
  const state = {
    info: { container: 'flac', codec: 'flac', lossless: true },
    target,
    effects: { gainDb: 0, bands: [] },
  };
  const { light, steps } = describeSignalPath(planRoute({ ...CD, preEmphasis: true }, target), state);
  assert.deepEqual([light, steps[1].title], ['converted', 'CD de-emphasis']);
});

test("headroom covers each channel's bands and level, and the signal path says how much a filter gets", () => {
  const filter = filterOf(Float64Array.of(2), 48000);
  const eqChannels = {
    FR: { bands: [{ type: 'peak', frequency: 100, q: 1, gainDb: 5 }], gainDb: -1, delayMs: 0, delaySamples: 0 },
  };
  const target = targetFor({
    ...using(filter),
    eqEnabled: true,
    eqChannels,
    speakers: { FL: { ...plainSpeaker, gainDb: 2 } },
  });
  const info = { format: CD, tags: {}, container: 'wav', codec: 'pcm' };
  const effects = effectsFor(info, target.profile);
  near(effects.gainDb, -toDb(2) - 4 - 2, 1e-6);
  const { steps } = describeSignalPath(planRoute(CD, target), { info, target, effects });
  assert.match(steps.find(({ title }) => title === 'Convolution').detail, /room\.wav.* 6\.0 dB of headroom/);
});

test('compare bypasses the tone at the same loudness, and is no change of level', async () => {
  const size = 2 ** 17;
  const pink = (seed) => {
    const hertzOf = (at) => ((at >> 1) * 44100) / size;
    const bins = noise(2 * size, seed, 1000).map((white, at) =>
      hertzOf(at) > 20 && hertzOf(at) < 20000 ? white / Math.sqrt(hertzOf(at)) : 0,
    );
    const points = new Float64Array(2 * size);
    new FFT(size).inverseTransform(points, bins);
    return channelOf(points, 2);
  };
  const [common, ...own] = [1, 2, 3].map(pink);
  const samples = asPcm(
    new Float64Array(2 * common.length).map((_, at) => 0.84 * common[at >> 1] + 0.55 * own[at % 2][at >> 1]),
  );
  const filter = filterOf(Float64Array.of(1.5, 1), 44100);
  const eqBands = [
    { type: 'low-shelf', frequency: 200, q: 0.7, gainDb: 8 },
    { type: 'peak', frequency: 3000, q: 1, gainDb: -6 },
  ];
  const tone = { ...using(filter), eqEnabled: true, eqBands, crossfeed: 'default' };
  const [processed, bypassed] = await Promise.all(
    [false, true].map(async (comparing) => (await decoded({ ...tone, comparing }, [{ samples }], filter))[0].pcm),
  );
  const [withTone, without] = [processed, bypassed].map((pcm) => {
    const meter = createLoudnessMeter({ kind: 'float', rate: 44100, channels: 2 });
    meter.add(Float64Array.from(pcm, (sample) => sample / 2 ** 31));
    return meter.integrated();
  });
  near(without, withTone, 0.2);
  const gain = peakOf(bypassed) / peakOf(samples);
  assert.ok(gain < 0.5 && samples.every((sample, at) => Math.abs(bypassed[at] - gain * sample) < 8));
  const [on, off] = [false, true].map((comparing) =>
    levelOf(effectsFor({ tags: {} }, targetFor({ ...tone, comparing }).profile)),
  );
  assert.equal(on, off);
});

/** Feeds blocks of 0.1 s that take these shares of real time, and gives what it says and after how many. */
function paced(loads, changes = { pcmToDsd: 256, maxRate: 768000 }) {
  const target = targetFor(changes);
  const pace = new Pace(planRoute(CD, target), target.profile);
  let released = false;
  for (const [block, load] of loads.entries()) {
    const complaint = pace.note(0.1, 0.1 * load, { gainDb: 0, bands: [] });
    released ||= !pace.inDoubt;
    if (complaint) return { ...complaint, block, released };
  }
  return { released };
}

test('a chain that is too slow is stopped before it is heard, or as the buffer runs out, but not for one stall', () => {
  const times = (count, load) => Array(count).fill(load);
  for (const load of [1.01, 1.5, 20]) {
    const { type, message, released } = paced(times(40, load));
    assert.deepEqual([type, released], ['too-slow', false]);
    assert.match(message, /cannot process the music as fast as it plays.*Send PCM as DSD128 \(--pcm-as-dsd 128\)/);
  }
  assert.equal(paced([...times(20, 0.5), ...times(20, 2)]).block, 24);
  assert.deepEqual(paced([5, 2, ...times(50, 0.9), 600, ...times(50, 0.9)]), { released: true });
  const { type, released } = paced(times(20, 2), { volume: 'software' });
  assert.deepEqual([type, released], ['warning', true]);
});

test('lighter chains lead step by step to the untouched file', () => {
  const filter = filterOf(Float64Array.of(1), 48000);
  const eqBands = [{ type: 'peak', frequency: 100, q: 1, gainDb: -5 }];
  const target = targetFor({
    ...using(filter),
    maxRate: 384000,
    pcmToDsd: 128,
    upsample: 'max',
    eqEnabled: true,
    eqBands,
    crossfeed: 'cmoy',
  });
  const flags = [];
  const next = () => lighterChain(planRoute(CD, target), target.profile, effectsFor({ tags: {} }, target.profile));
  for (let lighter = next(); lighter && flags.length < 9; lighter = next()) {
    flags.push(lighter.flags);
    Object.assign(target.profile, lighter.changes);
  }
  assert.equal(flags.join(), '--pcm-as-dsd 64,--pcm-as-dsd off,--upsample off,--convolve off,--eq off,--crossfeed off');
});
