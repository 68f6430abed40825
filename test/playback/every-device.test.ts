import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { livePlayer } from '../support/live-player.ts';
import { playThrough } from '../support/source-checks.ts';
import { soundDsd } from '../support/studio.ts';
import { needsTestDac, pcmOf } from '../support/test-dac.ts';

const DEVICES = [
  'dac_16bit',
  'dac_48k',
  'dac_96k',
  'dac_192k',
  'dac_384k',
  'dac_1536k',
  'dac_native',
  'dac_aes',
  'dac_surround',
];
const WINDOW_SECONDS = 0.001;
const PLACES = 40;

/** The left channel through a smooth window at one moment. The same sum serves DSD and PCM of any rate. */
function levelAt(sampleAt, rate, seconds) {
  let sum = 0;
  let weights = 0;
  for (
    let index = Math.ceil((seconds - WINDOW_SECONDS / 2) * rate);
    index / rate < seconds + WINDOW_SECONDS / 2;
    index++
  ) {
    const weight = Math.cos((Math.PI * (index / rate - seconds)) / WINDOW_SECONDS) ** 4;
    sum += weight * sampleAt(index);
    weights += weight;
  }
  return sum / weights;
}

/** Equal waveforms at places all along the file mean the right pitch, level and length. */
function assertSameWaveform(take, { sampleRate, channels, path }, dsd) {
  const seconds = ((dsd.length / channels) * 8) / sampleRate;
  const times = Array.from({ length: PLACES }, (_, place) => 0.003 + ((seconds - 0.006) * place) / (PLACES - 1));
  const expected = times.map((time) =>
    levelAt((bit) => ((dsd[(bit >> 3) * channels] >> (7 - (bit & 7))) & 1) * 2 - 1, sampleRate, time),
  );
  const pcm = pcmOf(take);
  const firstSound = pcm.findIndex(Boolean) >> 1;
  const errors = Array.from({ length: 6 }, (_, back) =>
    Math.max(
      ...times.map((time, place) =>
        Math.abs(levelAt((frame) => pcm[2 * (firstSound - back + frame)] / 2 ** 31, take.rate, time) - expected[place]),
      ),
    ),
  );
  const allowed = 0.01 * Math.max(...expected.map(Math.abs)) + 3e-5;
  assert.ok(Math.min(...errors) < allowed, `${path}: off by ${Math.min(...errors)}`);
}

const files = corpus.filter(({ bitsPerSample, seconds }) => bitsPerSample === 1 && seconds > 0);
const audio = await Promise.all(files.map(async ({ file }) => (await playThrough({ path: file })).audio));

describe(
  'every DSD file of the corpus plays',
  { skip: needsCorpus.skip || needsTestDac.skip, concurrency: DEVICES.length },
  () => {
    for (const device of DEVICES) {
      test(`on ${device}, with no underrun, at the right pitch and level`, async (t) => {
        const dsd = { dac_native: 'native', dac_aes: 'dop-pair' }[device] ?? 'dop';
        const { player, outputs, play, ended, takes } = await livePlayer(t, device, { dsd });
        const wires = [];
        for (const { file, seconds } of files) {
          // Nine players share the processor, so a long file is decoded during a long lead-in.
          outputs.updateProfile(device, { lockSeconds: Math.min(seconds, 5) });
          await play(file);
          wires.push(player.status().route.wire);
          await ended();
        }
        assert.deepEqual(
          takes().map(({ end }) => end),
          files.map(() => 'stop'),
        );
        for (const [index, take] of takes().entries()) {
          const { mode } = wires[index];
          if (mode === 'pcm') assertSameWaveform(take, files[index], audio[index]);
          else {
            const heard = soundDsd(take, { pairs: mode === 'dop-pair' });
            assert.ok(
              (files[index].channels === 1 ? Buffer.from(heard.filter((_, at) => at % 2 === 0)) : heard).includes(
                audio[index],
              ),
              files[index].path,
            );
          }
        }
      });
    }
  },
);
