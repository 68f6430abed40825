import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DeviceSetup } from '../../../core/playback/setup/device-setup.ts';
import { livePlayer } from '../../support/live-player.ts';
import { channelOf, peakOf, toDb, toneOf } from '../../support/spectrum.ts';
import { soundDsd } from '../../support/studio.ts';
import { needsTestDac, pcmOf, trimIdle } from '../../support/test-dac.ts';
import { until } from '../../support/until.ts';

test('the chime is true DSD, and harmless on a DAC that takes it for PCM', needsTestDac, async (t) => {
  const { outputs, home, takes } = await livePlayer(t, 'dac_192k', { dsd: 'pcm' });
  const deviceSetup = new DeviceSetup(home, outputs);
  t.after(() => deviceSetup.cancelSetup());
  await deviceSetup.startSetup('dac_192k');
  await assert.rejects(deviceSetup.answerSetup('clear'), /not one of the choices/);
  assert.equal((await deviceSetup.answerSetup('continue')).kind, 'chime');
  const take = await until(() => takes()[0]);

  const firstNote = channelOf(trimIdle(soundDsd(take), 2).subarray(2 ** 14, 2 ** 14 + 2 ** 17), 2);
  const level = toDb(toneOf(firstNote, 2822400, 523.25).amplitude);
  assert.ok(level > -40 && level < -26, `${level} dB`);
  const asPcm = channelOf(pcmOf(take), 2);
  assert.ok(toDb(peakOf(asPcm)) < -26, 'the markers make a quiet tone at 88.2 kHz');
  const belowMarkers = asPcm.subarray(1).map((sample, index) => (sample + asPcm[index]) / 2);
  assert.ok(toDb(peakOf(belowMarkers)) < -42, 'and the rest is fainter still');

  await deviceSetup.cancelSetup();
  assert.equal(outputs.find('dac_192k').dsd, 'pcm');
});

for (const [name, profile, faults] of [
  ['passes on the Virtual DAC', {}, []],
  ["names the engine's own volume", { volume: 'software', volumeDb: -1 }, ['gain', 'dither']],
  ['names swapped channels', { swappedModes: ['pcm'] }, ['swapped-channels']],
]) {
  test(`the bit-perfect test ${name}`, async (t) => {
    const { outputs, home } = await livePlayer(t, 'Virtual DAC', profile);
    const result = await new DeviceSetup(home, outputs).testBitPerfect('virtual');
    assert.deepEqual(
      result.faults.map(({ kind }) => kind),
      faults,
    );
    assert.equal(outputs.current().profile.verifiedAt !== null, faults.length === 0);
  });
}
