import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { runOnebit } from '../support/cli.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { convolvedAt, noise, responseAt, roomTaps, writeFilter } from '../support/filters.ts';
import { writeDsf, writeFixture } from '../support/music.ts';
import { wavFile } from '../support/pcm-files.ts';
import { serveApp } from '../support/served-app.ts';
import { channelOf, sinadDb, toDb, toneOf } from '../support/spectrum.ts';
import { dsdFormat } from '../support/splice-scenes.ts';
import { createStudio, onlyTake, soundDsd } from '../support/studio.ts';
import { needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;

describe('sound settings, measured at the DAC', { ...needsTestDac, concurrency: true }, () => {
  test("two tracks equal one direct convolution, tail and all, from Onebit's own copy of the filter", async () => {
    const { dac, env, onebit } = createStudio();
    const sides = [roomTaps(20000, { delay: 9000 }), roomTaps(20000, { delay: 9003, seed: 2 })];
    const filter = writeFilter(sides, 44100);
    const music = Int32Array.from(noise(2 * 25001, 3, 2 ** 22), (sample) => sample << 8);
    const tracks = [music.subarray(0, 2 * 7777), music.subarray(2 * 7777)].map((part) =>
      writeFixture('a.wav', wavFile(part, { bits: 24 })),
    );
    await onebit('setup', 'dac_384k', '--convolve', filter);
    rmSync(filter);
    const refused = await runOnebit(['setup', 'dac_384k', '--convolve', writeFixture('notes.wav', 'no audio')], env);
    assert.ok(refused.code === 1 && refused.stderr.includes('notes.wav'));

    await onebit('play', ...tracks);
    const heard = trimIdle(pcmOf(onlyTake(dac, 'dac_384k')), 2, 0);
    assert.equal(heard.length / 2, 25001 + 20000 - 1 - 9000);
    for (let at = heard.length - 1; at >= 0; at -= Math.abs(at - 2 * 7777) < 300 ? 1 : 101) {
      const wanted = convolvedAt(music, 2, at % 2, sides[at % 2], (at >> 1) + 9000);
      assert.ok(toDb(Math.abs(heard[at] - wanted) / 2 ** 31) < -170, `sample ${at}`);
    }
  });

  test('DSD64 through a 48 kHz filter stays DoP, with its response and over 120 dB SINAD', async () => {
    const { dac, onebit } = createStudio();
    const taps = roomTaps(4800, { delay: 2400, gain: 1.2 });
    const tones = [20, 20000].map((hertz) => dsdTone(SECOND, { channels: 1, hertz }));
    const dsd = new Uint8Array(2 * SECOND).map((_, at) => tones[at % 2][at >> 1]);
    await onebit('setup', 'dac_192k', '--dsd', 'dop', '--convolve', writeFilter([taps], 48000));
    const { convolution } = JSON.parse((await onebit('setup', 'dac_192k', '--export')).stdout).profile;
    await onebit('play', writeDsf(dsd));
    const heard = trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2).subarray(2 * 40000, 2 * (40000 + 2 ** 18));
    [20, 20000].forEach((hertz, channel) => {
      const signal = channelOf(heard, 2, channel);
      const gainDb = toDb(toneOf(signal, 2822400, hertz).amplitude / 0.4) + convolution.peakDb;
      assert.ok(convolution.peakDb > 1 && Math.abs(gainDb - toDb(responseAt(taps, 48000, hertz).gain)) < 0.001);
      assert.ok(sinadDb(signal, 2822400, hertz) > 120);
    });
  });

  test('the flags are stored, and a preset brings its own back', async () => {
    const { env, onebit } = createStudio();
    const setup = async (flags) =>
      JSON.parse((await onebit('setup', 'dac_96k', '--export', ...flags.split(' '))).stdout).profile;
    await setup('--crossfeed cmoy --level L=-1.5,R=0 --delay r=0.4 --invert 1 --balance -0.2 --save-preset Desk');
    const other = await setup(
      '--crossfeed off --invert none --delay R=0 --upsample max --filter slow --dsd-gain 6 --mute on',
    );
    assert.deepEqual(other.speakers, { FL: { gainDb: -1.5, delayMs: 0, inverted: false } });
    const { crossfeed, speakers, balance, upsample, upsamplingFilter, dsdGainDb, muted } = await setup('--preset desk');
    assert.deepEqual(
      [crossfeed, speakers.FL.inverted, speakers.FR.delayMs, balance, upsample, upsamplingFilter, dsdGainDb, muted],
      ['cmoy', true, 0.4, -0.2, 'max', 'slow', 6, true],
    );
    assert.match(
      (await runOnebit(['setup', 'dac_96k', '--preset', 'Sofa'], env)).stderr,
      /no preset named "Sofa". There are: Desk/,
    );
  });
});

// This one runs alone, as it must act while the track plays.
test("switching filters and presets makes no click, and off again the bits are the file's", needsTestDac, async (t) => {
  const { dac, env } = createStudio();
  const { api, stop } = await serveApp({ env, home: env.ONEBIT_HOME });
  t.after(() => stop());
  const { id } = (await api.outputs.list()).find(({ name }) => name === 'dac_192k');
  await api.outputs.updateProfile({ id, changes: { confirmed: { dop: 64, native: 0, 'dop-pair': 0 } } });
  await api.outputs.select({ id });
  await api.sound.savePreset({ name: 'Plain' });
  await api.sound.loadFilter({ path: writeFilter([roomTaps(9600, { delay: 4800, gain: 3 })], 48000) });
  await api.sound.savePreset({ name: 'Room' });
  await api.sound.loadFilter({ path: writeFilter([roomTaps(4410, { seed: 2, gain: -0.5 })], 44100) });
  await api.sound.update({ changes: { crossfeed: 'meier' } });
  await api.sound.savePreset({ name: 'Headphones' });
  await api.sound.usePreset({ name: 'plain' });

  const music = dsdTone(12 * SECOND);
  const playOn = async (seconds, also = () => true) => {
    const from = (await api.player.status()).seconds;
    return until(async () => {
      const status = await api.player.status();
      assert.equal(status.state, 'playing', status.problem?.message);
      return status.seconds > from + seconds && also(status) && status;
    });
  };
  await api.player.playPaths({ paths: [writeDsf(music)] });
  const titles = [];
  for (const name of ['Room', 'Headphones', 'Plain']) {
    await playOn(name === 'Room' ? 0 : 0.4);
    await api.sound.usePreset({ name });
    titles.push((await playOn(0)).route.steps.map(({ title }) => title));
  }
  await playOn(2.6, ({ bitPerfect }) => bitPerfect);
  const { seconds } = await playOn(0.4);
  await api.player.stop();
  assert.ok(titles[0].includes('Convolution') && titles[1].includes('Crossfeed'), String(titles));

  const dsd = soundDsd(await until(() => dac.takes('dac_192k')[0]));
  // Where each fifth of a second of the file is in the take. A starved machine may put a faded gap between two.
  const fifth = (2 * SECOND) / 5;
  const places = Array.from({ length: Math.floor(5 * seconds) }, (_, at) =>
    dsd.indexOf(music.subarray(at * fifth, (at + 1) * fifth)),
  );
  const [left, back] = [places.indexOf(-1), places.lastIndexOf(-1) + 1];
  assert.ok(left > 0 && back > left + 1 && back < places.length, String(places));
  for (let at = places[left - 1] / 2; at < places[back] / 2; at += 120000) {
    const click = clickDb(dsd.subarray(2 * at, 2 * (at + 2 ** 17)), dsdFormat());
    assert.ok(click < -100, `${click} dB after frame ${at}`);
  }

  await api.sound.loadEq({ path: writeFixture('eq.txt', 'GraphicEQ: 100 0; 1000 -3') });
  rmSync(join(env.ONEBIT_HOME, 'filters'), { recursive: true });
  await api.player.resume();
  const { message } = await until(async () => (await api.player.status()).problem);
  assert.match(message, /eq\.txt: Onebit's copy of this filter is missing/);
});
