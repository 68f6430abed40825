import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { trackInfo } from '../../core/formats/open.ts';
import { livePlayer, processDac } from '../support/live-player.ts';
import { markedDsd, matchingRun, withoutIdle, writeDsf } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { soundDsd } from '../support/studio.ts';
import { dsdOf, needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const STRICT = { settings: { fades: false } };
const musicOf = (take) => withoutIdle(soundDsd(take));

test('a pause of 2 s and 20 seeks happen on one unbroken stream', needsTestDac, async (t) => {
  const music = markedDsd(40 * SECOND);
  const { player, play, heard, ended, takes, awake } = await livePlayer(t, 'dac_192k');
  await play(writeDsf(music));
  await heard(0.1);
  assert.equal(awake.holds, 1);
  await player.pause();
  await sleep(2000);
  assert.deepEqual([player.status().state, awake.holds], ['paused', 0]);
  const pausedAt = player.status().seconds;
  await player.resume();
  await heard(pausedAt + 0.2);
  for (let seek = 1; seek <= 20; seek++) {
    await player.seek(seek < 20 ? 10 + seek : 39.5);
    await sleep(60);
  }
  await ended();
  assert.equal(takes().length, 1);
  const dsd = trimIdle(soundDsd(takes()[0]), 2);
  const sent = Math.round(pausedAt * SECOND) * 2;
  assertSameBytes(dsd.subarray(0, sent), music.subarray(0, sent));
  assert.ok(dsd.indexOf(music.subarray(sent, sent + 20000)) > sent + SECOND, 'the music goes on at the next byte');
  assertSameBytes(dsd.subarray(-SECOND), music.subarray(-SECOND));
});

test('blocking the main thread for 2 s during DSD256 causes no underrun', needsTestDac, async (t) => {
  const music = markedDsd(4.5 * 4 * SECOND);
  const { play, heard, ended, takes } = await livePlayer(t, 'dac_1536k');
  await play(writeDsf(music, { rate: 256 * 44100 }));
  await heard(0.1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  await ended();
  assert.equal(takes().length, 1);
  assertSameBytes(trimIdle(soundDsd(takes()[0]), 2), music);
});

test('an unplug pauses, nothing goes elsewhere, and resuming skips no music', needsTestDac, async (t) => {
  const dac = processDac();
  const music = markedDsd(4 * SECOND);
  const { player, play, heard, ended, takes, outputs } = await livePlayer(t, 'dac_aes');
  const elsewhere = () => outputs.list().flatMap(({ name }) => (name === 'dac_aes' ? [] : dac.takes(name))).length;
  const before = elsewhere();
  await play(writeDsf(music));
  await heard(0.3);
  dac.unplug('dac_aes');
  await until(() => player.status().problem);
  await until(async () => !(await outputs.refresh()).find(({ current }) => current).connected);
  await assert.rejects(player.resume(), /dac_aes is not connected/);
  const { state, seconds, device } = player.status();
  assert.deepEqual([state, device], ['paused', 'dac_aes']);
  dac.plugIn('dac_aes');
  await player.resume();
  await ended();
  const [first, second] = takes();
  const resumedAt = Math.round(seconds * SECOND) * 2;
  assert.ok(matchingRun(withoutIdle(dsdOf(first).dsd), 0, music, 0) >= resumedAt);
  assertSameBytes(trimIdle(soundDsd(second), 2).subarray(resumedAt - music.length), music.subarray(resumedAt));
  assert.equal(elsewhere(), before);
});

test('after sleep or a long pause, the device is opened afresh at the next byte', needsTestDac, async (t) => {
  const music = markedDsd(6 * SECOND);
  const { player, play, heard, ended, takes } = await livePlayer(t, 'dac_384k', {
    settings: { fades: false, releaseAfterSeconds: 0.2 },
  });
  await play(writeDsf(music));
  await heard(0.1);
  await player.release();
  assert.deepEqual([player.status().state, takes().length], ['paused', 1]);
  await player.resume();
  await heard(player.status().seconds + 0.1);
  await player.pause();
  await until(() => takes().length === 2);
  await player.resume();
  await ended();
  assertSameBytes(Buffer.concat(takes().map(musicOf)), music);
});

test('a change of output in mid-track goes on from the next byte', needsTestDac, async (t) => {
  const music = markedDsd(4 * SECOND);
  const { play, heard, ended, takes, outputs } = await livePlayer(t, 'dac_192k', STRICT);
  outputs.updateProfile('dac_native', { confirmed: { native: 64, dop: 0, 'dop-pair': 0 }, bufferMs: 1000 });
  await play(writeDsf(music));
  await heard(0.1);
  outputs.select('dac_native');
  await ended();
  assertSameBytes(Buffer.concat([...takes(), ...processDac().takes('dac_native')].map(musicOf)), music);
});

test('an edit of the queue replaces what was read ahead, with no gap', needsTestDac, async (t) => {
  const [first, added, removed, last] = [3.5, 0.1, 0.1, 0.1].map((seconds, seed) =>
    markedDsd(seconds * SECOND + 1, 2, seed),
  );
  const { player, play, heard, ended, takes } = await livePlayer(t, 'dac_192k');
  const played = [];
  player.on('played', ({ title }) => played.push(title));
  const info = await trackInfo({ path: writeDsf(added, {}, 'added.dsf') });
  await play(writeDsf(first, {}, 'first.dsf'), writeDsf(removed), writeDsf(last, {}, 'last.dsf'));
  await heard(0.01);
  await player.editQueue((queue) => queue.remove(queue.keys(1, 1)));
  await player.add([{ info }], { when: 'next' });
  await ended();
  assertSameBytes(trimIdle(soundDsd(takes()[0]), 2), Buffer.concat([first, added, last]));
  assert.deepEqual(played, ['first', 'added', 'last']);
});

test('a decode thread that dies is restarted, with silence and a message', needsTestDac, async (t) => {
  const music = markedDsd(6 * SECOND);
  const { play, heard, ended, takes, engine, notices } = await livePlayer(t, 'dac_192k', STRICT);
  await play(writeDsf(music));
  await heard(0.1);
  await engine.threads().decode.terminate();
  await ended();
  assert.equal(takes().length, 1);
  assertSameBytes(musicOf(takes()[0]), music);
  assert.match(notices.join(), /track\.dsf: the decoder stopped and was restarted/);
});

test('a device that another program holds gets a plain message, and plays once it is free', needsTestDac, async (t) => {
  const music = markedDsd(9000);
  const [holder, waiter] = [await livePlayer(t, 'dac_surround'), await livePlayer(t, 'dac_surround')];
  await holder.play(writeDsf(markedDsd(30 * SECOND)));
  await holder.heard(0.01);
  await waiter.play(writeDsf(music));
  assert.equal((await until(() => waiter.player.status().problem)).code, 'device-busy');
  await holder.player.stop();
  await waiter.player.resume();
  await waiter.ended();
  assertSameBytes(musicOf(waiter.takes().at(-1)), music);
});

test('a repeating queue whose files have all gone comes to an end', async (t) => {
  const { player, ended, notices } = await livePlayer(t, 'Virtual DAC');
  const paths = [writeDsf(markedDsd(100)), writeDsf(markedDsd(100))];
  const tracks = await Promise.all(paths.map(async (path) => ({ info: await trackInfo({ path }) })));
  paths.forEach((path) => rmSync(path));
  await player.editQueue((queue) => queue.setOrder({ repeat: 'all' }));
  await player.add(tracks, { when: 'now' });
  await ended();
  assert.deepEqual(
    notices,
    paths.map((path) => `${path}: no such file or folder`),
  );
});
