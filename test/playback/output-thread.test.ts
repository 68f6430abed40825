import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { livePlayer } from '../support/live-player.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const POLICY_FIELD = 38;
const SCHED_RR = '2';
const needsRealTime = { skip: spawnSync('chrt', ['--rr', '5', 'true']).status === 0 ? false : 'no real-time priority' };

function isRealTime(thread) {
  try {
    return readFileSync(`/proc/self/task/${thread}/stat`, 'utf8').split(') ')[1].split(' ')[POLICY_FIELD] === SCHED_RR;
  } catch {
    // The thread has just ended.
    return false;
  }
}

const realTimeThreads = () => readdirSync('/proc/self/task').filter(isRealTime).length;

test('the output thread is real-time only while a device is open', needsRealTime, async (t) => {
  const { player, play, heard } = await livePlayer(t, 'dac_192k');
  await play(writeDsf(markedDsd(30 * SECOND)));
  await heard(0.1);
  assert.equal(realTimeThreads(), 1);
  await player.stop();
  await until(() => realTimeThreads() === 0, { seconds: 20 });
});

test('the output thread never waits in its event loop while it feeds a device', needsTestDac, async (t) => {
  const { engine, play, heard } = await livePlayer(t, 'dac_192k');
  const waitedMs = () => engine.threads().output.performance.eventLoopUtilization().idle;
  await play(writeDsf(markedDsd(30 * SECOND)));
  await heard(0.1);
  const before = waitedMs();
  await heard(3);
  assert.equal(waitedMs(), before);
});
