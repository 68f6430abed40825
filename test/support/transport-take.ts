import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { clickDb } from './click.ts';
import { livePlayer } from './live-player.ts';
import { soundDsd } from './studio.ts';
import { dsdFormat } from './targets.ts';

export const TONE_SECONDS = 16;

const SECOND_BYTES = 2 * 352800;

/** The DSD that the test DAC records through a pause, a resume, a seek, a volume change to -10 dB and back, and a stop. */
export async function transportTake(context, path, device, fades) {
  const { player, outputs, play, heard, takes } = await livePlayer(context, device, {
    volume: 'software',
    settings: { fades },
  });
  const playOn = (seconds) => heard(player.status().seconds + seconds);
  await play(path);
  await heard(0.1);
  await player.pause();
  await sleep(300);
  await player.resume();
  await playOn(1.5);
  await player.seek(1.2345);
  await playOn(0.1);
  for (const db of [-10, 0]) {
    await outputs.setVolume(db);
    await playOn(db === 0 ? 2.6 : 0.5);
  }
  assert.equal(player.status().state, 'playing');
  await player.stop();
  const dsd = soundDsd(takes()[0]);
  // The file itself starts with a step from silence, which is not the player's doing.
  return dsd.subarray(2 * Math.floor((dsd.findIndex((byte) => byte !== 0x69) + 0.05 * SECOND_BYTES) / 2));
}

/** The highest peak between 2 and 20 kHz in stereo DSD64, in dB of full modulation. */
export function worstClickDb(dsd) {
  let worst = -Infinity;
  for (let at = 0; at + 0.1 * SECOND_BYTES < dsd.length; at += SECOND_BYTES / 2) {
    worst = Math.max(worst, clickDb(dsd.subarray(at, at + Math.round(0.7 * SECOND_BYTES)), dsdFormat()));
  }
  return worst;
}
