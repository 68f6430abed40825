// The player on the virtual clock, with tracks so short that the engine always has several in hand.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { pcmFormat } from '../support/targets.ts';
import { needsTestDac, pcmOf } from '../support/test-dac.ts';
import { virtualPlayer } from '../support/virtual-player.ts';

const LONGEST_SECONDS = 6;
/** Every sample of a track is its number times this, which no mix of two holds for long. */
const STEP = 2 ** 26;

const [LAST, ...TRACKS] = [
  [1, 44100],
  [1.5, 44100],
  [3, 44100],
  [2, 48000],
  [0.3, 44100],
  [LONGEST_SECONDS, 44100],
].map(([seconds, rate], index) => {
  const format = pcmFormat(rate, 24);
  const info = { ref: { path: `track ${index}` }, container: 'wav', codec: 'pcm', format, seconds, tags: {} };
  return { samples: new Int32Array(2 * seconds * rate).fill((index + 1) * STEP), format, info };
});

async function playThrough(volume, crossfadeSeconds, steps) {
  const { rig, player, outputs, settle } = await virtualPlayer();
  outputs.updateProfile('dac_192k', { volume, crossfadeSeconds, lockSeconds: 0.2 });
  outputs.select('dac_192k');
  for (const track of [LAST, ...TRACKS]) rig.offer(track.info.ref.path, track);
  const playNow = (tracks, repeat) =>
    settle(
      player.add(
        tracks.map(({ info }) => ({ info })),
        { when: 'now', repeat },
      ),
    );
  async function runUntil(condition, seconds, complaint) {
    for (const end = rig.now + seconds; !condition(player.status()); await settle(rig.run(0.25)))
      assert.ok(rig.now < end, `${complaint}, at ${player.status().seconds} s of ${player.status().entry?.title}`);
  }

  await playNow(TRACKS, 'all');
  for (const [wait, act] of steps) {
    await rig.run(wait);
    await settle(act(player, outputs));
  }
  await settle(player.resume());
  for (let joins = 0; joins < 2; joins++) {
    const { key } = player.status().entry;
    await runUntil(({ entry }) => entry.key !== key, LONGEST_SECONDS + 2, 'the music stands still');
  }

  await settle(outputs.updateProfile('dac_192k', { volumeDb: 0 }));
  const [take, sentSeconds] = [rig.takes.length, rig.sentSeconds];
  await playNow([LAST], 'off');
  await runUntil(({ state }) => state === 'stopped', 4, 'the last track does not end');
  await settle(player.close());
  const counts = new Map();
  for (const [index, each] of rig.takes.slice(take).entries())
    for (const sample of pcmOf(each).subarray(index === 0 ? 2 * Math.round(sentSeconds * each.rate) : 0))
      if (sample !== 0 && sample % STEP === 0) counts.set(sample / STEP, (counts.get(sample / STEP) ?? 0) + 1);
  const lasting = [...counts].filter(([, count]) => count > 100);
  assert.deepEqual(
    lasting.map(([number]) => number),
    [1],
    'only the track that was asked for sounds',
  );
  assert.ok(lasting[0][1] >= LAST.samples.length, 'and all of it');
}

const named = (name, act) => Object.assign(act, { toString: () => name });
const command = (name, ...args) => named(`${name} ${args}`, (player) => player[name](...args));
const change = (changes) => named(JSON.stringify(changes), (_, outputs) => outputs.updateProfile('dac_192k', changes));
const comesNext = (place) =>
  named(`entry ${place} comes next`, (player) =>
    player.editQueue((queue) => {
      const keys = queue.keys(0, queue.length);
      if (keys[place] !== queue.current) queue.move([keys[place]], keys[queue.index + 1] ?? null);
    }),
  );
const acts = fc.oneof(
  { weight: 2, arbitrary: fc.nat(TRACKS.length - 1).map(comesNext) },
  fc.constantFrom(...['pause', 'resume', 'next', 'previous', 'stop'].map((name) => command(name))),
  fc.constantFrom(0.2, 1.4, 9).map((seconds) => command('seek', seconds)),
  fc.constantFrom({ volumeDb: -6 }, { volumeDb: 0 }, { crossfadeSeconds: 0 }, { crossfadeSeconds: 2 }).map(change),
);

test('whatever the listener does, the music goes on, and nothing that is over comes back', needsTestDac, async () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(0.01, 0.2, 0.7, 1.6), acts), { maxLength: 8, size: 'max' });
  const property = fc.asyncProperty(fc.constantFrom('fixed', 'software'), fc.constantFrom(0, 1, 1), steps, playThrough);
  // The ring is full of what is dropped, behind the last moment before a crossfade.
  const examples = [['fixed', 1, [[0.7, comesNext(4)]]]];
  await fc.assert(property, { seed: 3, numRuns: process.env.ONEBIT_HEAVY ? 80 : 20, examples, endOnFailure: true });
});
