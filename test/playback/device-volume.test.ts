// The real libasound's mixer, above a stand-in for the DAC's control.
import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { controlsInPath } from '../../core/output/alsa/mixer.ts';
import { possibleDsd } from '../../core/output/capabilities.ts';
import { handLevelToDevice } from '../../core/playback/device-volume.ts';
import { planRoute } from '../../core/playback/route/plan.ts';
import { DeviceSetup } from '../../core/playback/setup/device-setup.ts';
import { guide } from '../../core/playback/setup/guide.ts';
import { addVolume } from '../support/dac-volume.ts';
import { livePlayer, processDac } from '../support/live-player.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { createStudio, onlyTake, soundDsd } from '../support/studio.ts';
import { dsdFormat, pcmFormat, targetFor } from '../support/targets.ts';
import { dsdOf, needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;

function targetAt(volume, options = {}) {
  const { device, profile } = targetFor({ native: [2822400], ...options });
  return { device: { ...device, ownVolume: { db: 0, muted: false, minDb: -60, ...volume } }, profile };
}

test('DSD is sent only at 0 dB, or in a mode that is known to survive the chosen device volume', () => {
  const mode = (volume, options, source = dsdFormat()) => planRoute(source, targetAt(volume, options)).wire.mode;
  const confirmed = { native: 64, dop: 64, 'dop-pair': 0 };
  for (const volume of [{ db: -0.01 }, { db: 1 }, { muted: true }]) {
    assert.equal(mode(volume, { confirmed, dsdFallback: 'lower-dsd' }), 'pcm');
    assert.equal(mode(volume, { pcmToDsd: 64 }, pcmFormat()), 'pcm');
  }
  assert.equal(mode({}, { confirmed }), 'native');
  assert.equal(mode({ db: -9 }, { confirmed, volume: 'device' }), 'pcm');
  assert.equal(mode({ db: -9 }, { confirmed, volumeKeepsDsd: ['dop'] }), 'pcm');
  assert.equal(mode({ db: -9 }, { confirmed, volume: 'device', volumeKeepsDsd: ['dop'] }), 'dop');
});

test('a mode that ignores the volume, and so would play at full level, is not kept', () => {
  const { device, profile } = targetAt({});
  const questions = guide({ ...device, profile, possible: possibleDsd(device) });
  let next = questions.next('');
  while (!next.done) {
    const { step, trial } = next.value;
    next = questions.next(trial?.deviceDb && trial.mode === 'native' ? 'same' : step.choices[0].id);
  }
  assert.deepEqual(next.value.changes.volumeKeepsDsd, ['dop']);
});

test("only a card's controls for the music are read and moved", () => {
  assert.deepEqual(controlsInPath(['Master', 'Headphone', 'PCM', 'Mic'], false), ['Master']);
  assert.deepEqual(controlsInPath(['Mic', 'D10s '], true), ['D10s ']);
  assert.deepEqual(controlsInPath(['Sidetone', 'Speaker', 'PCM'], true), ['PCM', 'Speaker']);
  assert.deepEqual(controlsInPath(['Mix A Input 01', 'Line 01 (Monitor L)'], true), []);
});

describe("a DAC's own volume", { ...needsTestDac, concurrency: true }, () => {
  const volumes = {};
  before(() => {
    for (const device of ['dac_192k', 'dac_384k', 'dac_aes']) volumes[device] = addVolume(processDac(), device);
  });

  test('play names it, converts and leaves it alone; once it is set to 0 dB, DoP is exact', async () => {
    const { dac, onebit } = createStudio();
    const volume = addVolume(dac, 'dac_192k');
    const dsd = markedDsd(0.3 * SECOND);
    const path = writeDsf(dsd);
    volume.set('0 -23 1');
    const { stderr } = await onebit('play', path, '--device', 'dac_192k', '--dsd', 'dop');
    assert.match(stderr, /The volume of dac_192k is at -23 dB\..* sent as PCM[^]*very loud.*--device-volume 0/);
    assert.doesNotMatch(stderr, /, bit-perfect/);
    assert.equal(volume.get(), '0 -23 1');
    assert.ok(dsdOf(onlyTake(dac, 'dac_192k')).faults > 100_000);

    await onebit('setup', 'dac_192k', '--dsd', 'dop', '--device-volume', '0');
    await onebit('play', path);
    assert.ok(dsd.equals(trimIdle(soundDsd(dac.takes('dac_192k')[1]), 2)));
  });

  test('a move in play changes to PCM and back, and keeps the place', async (t) => {
    const { player, play, heard } = await livePlayer(t, 'dac_192k');
    const routed = (mode) => until(() => player.status().route?.wire.mode === mode && player.status());
    await play(writeDsf(markedDsd(20 * SECOND)));
    await heard(0.2);
    volumes.dac_192k.set('0 0 0');
    const { route, volumeWarning, seconds, state } = await routed('pcm');
    assert.deepEqual([route.light, state, seconds >= 0.2], ['converted', 'playing', true]);
    assert.match(volumeWarning.message, /dac_192k is muted/);
    volumes.dac_192k.set('0 0 1');
    assert.equal((await routed('dop')).volumeWarning, null);
  });

  test('the slider moves it, to a step that is not louder, and a software level is handed over', async (t) => {
    const { outputs, player } = await livePlayer(t, 'dac_384k', { volume: 'software', volumeDb: -30 });
    await handLevelToDevice(outputs.current(), { volume: 'device' });
    assert.equal(volumes.dac_384k.get(), '-30 -30 1');
    outputs.updateProfile('dac_384k', { volume: 'device' });
    await Promise.all([-20, -40, -12.5].map((db) => outputs.setVolume(db)));
    assert.deepEqual([volumes.dac_384k.get(), player.status().volume.db], ['-13 -13 1', -13]);
    outputs.updateProfile('dac_384k', { deviceDb: -13 });
    volumes.dac_384k.set('0 0 1');
    assert.equal((await outputs.target()).device.ownVolume.db, -13, 'a level that a sound server put back is lowered');
    outputs.deviceVolumes.rest();
    await assert.rejects(handLevelToDevice(outputs.find('dac_96k'), { volume: 'device' }), /no volume control/);
  });

  test('the guided setup raises it only when told to, and puts it back if it is cancelled', async (t) => {
    const { outputs, home, play } = await livePlayer(t, 'dac_aes', { dsd: 'pcm' });
    const notices = [];
    const deviceSetup = new DeviceSetup(home, outputs).on('notice', (notice) => notices.push(notice));
    t.after(() => deviceSetup.cancelSetup());
    volumes.dac_aes.set('-23 -23 1');
    assert.match((await deviceSetup.startSetup('dac_aes')).text, /at -23 dB/);
    assert.match((await deviceSetup.answerSetup('leave')).title, /was not set up/);
    assert.equal(volumes.dac_aes.get(), '-23 -23 1');

    await deviceSetup.startSetup('dac_aes');
    await deviceSetup.answerSetup('raise');
    assert.equal(volumes.dac_aes.get(), '0 0 1');
    await assert.rejects(play(writeDsf(markedDsd(1000))), /the guided setup is using it/);
    // A dialog that is closed and opened again does not wait for the first to be over.
    void deviceSetup.cancelSetup();
    assert.match((await deviceSetup.startSetup('dac_aes')).text, /at -23 dB/);
    let step = await deviceSetup.answerSetup('raise');
    while (step.title !== 'Is it quieter now?')
      step = await deviceSetup.answerSetup(step.choices.at(-1).id === 'enough' ? 'enough' : 'clear');
    await until(() => volumes.dac_aes.get() === '-12 -12 1');
    while (step.kind !== 'done') step = await deviceSetup.answerSetup(step.choices[0].id);
    assert.deepEqual([volumes.dac_aes.get(), outputs.current().profile.volumeKeepsDsd], ['0 0 1', ['dop']]);
    assert.deepEqual(notices, []);
  });
});
