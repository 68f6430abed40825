import assert from 'node:assert/strict';
import { test } from 'node:test';
import { liveApp } from '../support/live-app.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;

test('the time is announced often only while a client listens, and is fresh when asked', needsTestDac, async (t) => {
  const { app, api, status } = await liveApp(t, { device: 'dac_192k' });
  const announced = [0];
  app.player.on('status', ({ seconds }) => seconds > announced.at(-1) && announced.push(seconds));
  const nextStep = async () => {
    const { length } = announced;
    await until(() => announced.length > length + 2);
    return announced.at(-1) - announced.at(-2);
  };
  await api.player.playPaths({ paths: [writeDsf(markedDsd(40 * SECOND))] });
  const stopWatching = app.watch(() => {});
  await until(async () => (await nextStep()) < 0.5);
  stopWatching();
  await until(() => announced.at(-1) - announced.at(-2) >= 1.9);
  await until(() => status().seconds > announced.at(-1) + 0.5);
  await api.player.pause();
  await api.player.seek({ seconds: 1 });
  assert.equal(status().seconds, 1);
});
