import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { confirmationsFor } from '../../core/output/profile.ts';
import { dsdTone } from '../support/click.ts';
import { toDb } from '../support/spectrum.ts';
import { dsdFormat, pcmFormat } from '../support/targets.ts';
import { dsdOf, needsTestDac, pcmOf } from '../support/test-dac.ts';
import { virtualPlayer } from '../support/virtual-player.ts';

const [HERTZ, AMPLITUDE, SECONDS] = [525, 0.4, 2];
/** The first track sounds on the left and the second on the right, so that each is held to its own ReplayGain. */
const REPLAY_GAIN_DB = [-3, -12];
const EQ_BOOST_DB = 6;
/** A ramp of 40 ms may have to wait for the end of the one before. The device's buffer is not counted at all. */
const GRACE_SECONDS = 0.09;
const DEVICES = ['dac_192k', 'dac_96k'];
/** A byte's mean, and its tilt. The mean alone would fold DSD's noise down onto the tone. */
const [MEAN, TILT] = [() => 1, (bit) => (3.5 - bit) / 8].map((weight) =>
  Float64Array.from({ length: 256 }, (_, byte) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => sum + (((byte >> bit) & 1 ? 1 : -1) * weight(bit)) / 8, 0),
  ),
);

function trackOf(kind, side) {
  const format = kind === 'dsd' ? dsdFormat() : pcmFormat(44100, 24);
  const rate = kind === 'dsd' ? 352800 : 44100;
  const pcm = (_, at) => Math.round(AMPLITUDE * 2 ** 23 * Math.sin((2 * Math.PI * HERTZ * (at >> 1)) / rate)) * 256;
  const tone = kind === 'dsd' ? dsdTone(SECONDS * rate, { hertz: HERTZ }) : new Int32Array(2 * SECONDS * rate).map(pcm);
  // The level moves to a track's own within its first 40 ms.
  const samples = tone.map((sample, at) => (at % 2 === side && at > 0.16 * rate ? sample : kind === 'dsd' ? 0x69 : 0));
  const tags = { replayGain: { trackDb: REPLAY_GAIN_DB[side] } };
  return {
    samples,
    format,
    info: { ref: { path: `${kind} ${side}` }, container: 'wav', codec: 'pcm', format, seconds: SECONDS, tags },
  };
}

const TRACKS = { dsd: [0, 1].map((side) => trackOf('dsd', side)), pcm: [0, 1].map((side) => trackOf('pcm', side)) };

/** The tone's level against its own, in windows of four cycles: [the second at which one starts, left, right]. */
function levelsOf(take) {
  const isDsd = take.mode !== 'pcm';
  const [samples, rate] = isDsd ? [dsdOf(take).dsd, 2 * take.rate] : [pcmOf(take), take.rate];
  const length = Math.round((4 * rate) / HERTZ);
  const wave = (turn) =>
    Float64Array.from(
      { length },
      (_, at) => (1 - Math.cos((2 * Math.PI * at) / length)) * turn((8 * Math.PI * at) / length),
    );
  const [cosine, sine] = [wave(Math.cos), wave(Math.sin)];
  const levelAt = (start, side) => {
    let [real, imaginary] = [0, 0];
    for (let at = 1; at < length - 1; at++) {
      const sample = samples[2 * (start + at) + side];
      const [mean, tilt] = isDsd ? [MEAN[sample], TILT[sample] / 2] : [sample / 2 ** 31, 0];
      real += mean * cosine[at] + tilt * (cosine[at + 1] - cosine[at - 1]);
      imaginary += mean * sine[at] + tilt * (sine[at + 1] - sine[at - 1]);
    }
    return toDb((2 * Math.hypot(real, imaginary)) / length / AMPLITUDE);
  };
  return Array.from({ length: samples.length / 2 / length }, (_, at) => [
    (at * length) / rate,
    levelAt(at * length, 0),
    levelAt(at * length, 1),
  ]);
}

function askedDb({ volumeDb, replayGain, eqEnabled }, side) {
  return volumeDb + (replayGain === 'off' ? 0 : REPLAY_GAIN_DB[side]) - (eqEnabled ? EQ_BOOST_DB : 0);
}

async function listen(kind, acts) {
  const { rig, player, outputs, settle } = await virtualPlayer();
  const eqBands = [{ type: 'peak', frequency: 15000, q: 4, gainDb: EQ_BOOST_DB }];
  const profile = { volume: 'software', lockSeconds: 0.3, eqBands };
  outputs.updateProfile(DEVICES[0], { ...profile, confirmed: confirmationsFor('dop') });
  outputs.updateProfile(DEVICES[1], { ...profile, volumeDb: -15 });
  outputs.select(DEVICES[0]);
  for (const track of TRACKS[kind]) rig.offer(track.info.ref.path, track);

  const requests = [];
  const note = () => {
    const profiles = Object.fromEntries(DEVICES.map((name) => [name, outputs.find(name).profile]));
    requests.push({ take: rig.takes.length, seconds: rig.sentSeconds, profiles });
  };
  note();
  await settle(
    player.add(
      TRACKS[kind].map(({ info }) => ({ info })),
      { when: 'now', repeat: 'all' },
    ),
  );
  for (const [wait, act] of acts) {
    await rig.run(wait);
    const command = act(player, outputs);
    note();
    await settle(command);
  }
  await rig.run(0.7);
  await settle(player.close());
  return { takes: rig.takes, requests };
}

function assertNeverLouder({ takes, requests }) {
  for (const [index, take] of takes.entries()) {
    for (const [seconds, ...levels] of levelsOf(take)) {
      const madeBy = (moment) =>
        requests.findLastIndex(
          (each) => each.take < index || (each.take === index && each.seconds <= Math.max(0, moment)),
        );
      const inForce = requests.slice(madeBy(seconds - GRACE_SECONDS), madeBy(seconds + 4 / HERTZ) + 1);
      for (const [side, heard] of levels.entries()) {
        const asked = Math.max(...inForce.map(({ profiles }) => askedDb(profiles[take.device], side)));
        assert.ok(heard < asked + 0.25, `${heard} dB for ${asked}, at ${seconds} s of stream ${index}`);
      }
    }
  }
}

const named = (name, act) => Object.assign(act, { toString: () => name });
const volume = (db) => named(`volume ${db}`, (_, outputs) => outputs.setVolume(db));
const change = (changes) =>
  named(JSON.stringify(changes), (_, outputs) => outputs.updateProfile(outputs.current().id, changes));
const command = (name, ...args) => named(`${name} ${args}`, (player) => player[name](...args));
const acts = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(0, -1, -6, -20, -40).map(volume) },
  { weight: 3, arbitrary: fc.constantFrom(...['pause', 'resume', 'resume', 'next'].map((name) => command(name))) },
  fc.constantFrom(0.5, 1.7).map((seconds) => command('seek', seconds)),
  fc.constantFrom('off', 'track').map((replayGain) => change({ replayGain })),
  fc.boolean().map((eqEnabled) => change({ eqEnabled })),
  fc.constantFrom(...DEVICES).map((name) => named(name, (_, outputs) => outputs.select(name))),
);

for (const [kind, runs] of [
  ['pcm', 20],
  ['dsd', 5],
]) {
  test(`whatever the listener does, ${kind} is never sent louder than was asked`, needsTestDac, async () => {
    const steps = fc.array(fc.tuple(fc.constantFrom(0.01, 0.06, 0.3, 0.7), acts), { minLength: 10, maxLength: 10 });
    const property = fc.asyncProperty(steps, async (chosen) => assertNeverLouder(await listen(kind, chosen)));
    await fc.assert(property, { seed: 12, numRuns: process.env.ONEBIT_HEAVY ? 5 * runs : runs, endOnFailure: true });
  });

  test(`a fall in the volume of ${kind} goes straight to its level, with no gap or dip`, needsTestDac, async () => {
    const { takes, requests } = await listen(kind, [
      [0.8, volume(-6)],
      [0.1, volume(-12)],
      [0.4, () => {}],
    ]);
    const later = levelsOf(takes[0]).filter(
      ([seconds]) => seconds > requests[2].seconds + GRACE_SECONDS && seconds < requests[2].seconds + 1,
    );
    assert.ok(later.length > 100);
    for (const [seconds, heard] of later) assert.ok(Math.abs(heard + 12) < 0.25, `${heard} dB at ${seconds} s`);
  });
}
