import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { clickDb, dsdTone } from '../support/click.ts';
import { dopFlacOf, flacOf, pcmMusic } from '../support/collection.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { livePlayer } from '../support/live-player.ts';
import { matchingRun, writeDsf, writeFixture } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, sinadDb, toDb, toneOf } from '../support/spectrum.ts';
import { soundDsd } from '../support/studio.ts';
import { dsdFormat } from '../support/targets.ts';
import { needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';
import { worstClickDb, transportTake, TONE_SECONDS } from '../support/transport-take.ts';

const SECOND = 352800;
const tone = dsdTone(TONE_SECONDS * SECOND);

describe('processing, measured at the DAC', needsTestDac, () => {
  test('pause, resume, seek, volume changes and stop make no click, where a hard cut does', async (t) => {
    const path = writeDsf(tone);
    const [faded, cut] = await Promise.all([
      transportTake(t, path, 'dac_192k', true),
      transportTake(t, path, 'dac_384k', false),
    ]);
    t.diagnostic(`with fades ${worstClickDb(faded).toFixed(1)} dB; hard cut ${worstClickDb(cut).toFixed(1)} dB`);
    assert.ok(worstClickDb(faded) < -80);
    assert.ok(worstClickDb(cut) > -60);
  });

  test("back at 0 dB, the stream is the file's own bits in mid-track and the light says so", async (t) => {
    const { player, outputs, play, heard, ended, takes } = await livePlayer(t, 'dac_192k', { volume: 'software' });
    const music = tone.subarray(0, 8 * SECOND * 2);
    await play(writeDsf(music));
    await heard(0.01);
    assert.equal(player.status().bitPerfect, true);
    await outputs.setVolume(-10);
    await until(() => !player.status().bitPerfect);
    await sleep(300);
    await outputs.setVolume(0);
    await heard(7.5);
    assert.equal(player.status().bitPerfect, true);
    await ended();
    const dsd = soundDsd(takes()[0]);
    const start = dsd.indexOf(music.subarray(0, 4096));
    assert.ok(matchingRun(dsd, start, music, 0) < music.length / 2, 'the volume had its effect');
    assertSameBytes(dsd.subarray(start + 7 * SECOND * 2, start + music.length), music.subarray(7 * SECOND * 2));
  });

  const kilohertz = dsdTone(SECOND, { hertz: 1000 });
  const tag = id3Tag({ TXXX: 'REPLAYGAIN_TRACK_GAIN\0-10.00 dB' });
  for (const [name, write, profile] of [
    ['a DSF at -10 dB', () => writeDsf(kilohertz), { volume: 'software', volumeDb: -10 }],
    ['DoP inside FLAC at -10 dB', () => dopFlacOf(kilohertz), { volume: 'software', volumeDb: -10 }],
    ['a DSF with ReplayGain', () => writeFixture('a.dsf', dsfFile(kilohertz, { tag })), { replayGain: 'track' }],
  ]) {
    test(`${name} stays DSD, 10 dB lower and clean`, async (t) => {
      const { play, ended, takes } = await livePlayer(t, 'dac_192k', profile);
      await play(write());
      await ended();
      const signal = channelOf(trimIdle(soundDsd(takes()[0]), 2), 2).subarray(2 ** 18, 2 ** 18 + 2 ** 20);
      assert.ok(Math.abs(toDb(toneOf(signal, 2822400, 1000).amplitude / 0.4) + 10) < 0.01);
      assert.ok(sinadDb(signal, 2822400, 1000) > 120);
    });
  }

  test('software volume scales PCM into the full depth of the device', async (t) => {
    const { play, ended, takes } = await livePlayer(t, 'dac_192k', { volume: 'software', volumeDb: -20 });
    const music = pcmMusic(10000, 16);
    await play(flacOf(music, 44100, 16));
    await ended();
    const heard = trimIdle(pcmOf(takes()[0]), 2, 0);
    assert.ok(
      heard.length === music.length && heard.every((sample, index) => Math.abs(sample - music[index] / 10) < 2 * 256),
    );
  });

  test('by a setting, DSD256 plays as the DSD64 that the device takes, at its own level', async (t) => {
    const { play, ended, takes } = await livePlayer(t, 'dac_192k', { dsdFallback: 'lower-dsd' });
    await play(writeDsf(dsdTone(2 * SECOND, { rate: 11289600 }), { rate: 11289600 }));
    await ended();
    const dsd = trimIdle(soundDsd(takes()[0]), 2).subarray(2 ** 15, 2 ** 15 + 2 ** 18);
    assert.ok(Math.abs(toDb(toneOf(channelOf(dsd, 2), 2822400, 200).amplitude / 0.4)) < 0.01);
    assert.ok(clickDb(dsd, dsdFormat()) < -100);
  });
});
