// Decoding four minutes of stereo through a Source, from opening to the end, beside ffmpeg on one thread with no
// output. Both are by CPU time, the best of three in turns. ffmpeg's is its own count, which leaves out its start-up.
// The music is a few tones in pink noise, which keeps a lossless codec near half size and fills AAC's bit rate.
// A seek is the median wall time to the first block at 20 places.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { openSource } from '../../core/formats/open.ts';
import { apeFile } from '../support/ape-encoder.ts';
import { encodeWithFfmpeg, encodeWithFlac, wavFile } from '../support/pcm-files.ts';
import { seededRandom } from '../support/random.ts';
import { saved } from '../support/source-checks.ts';
import { report } from './report.ts';

const CD = { rate: 44100, bits: 16 };
const HIGH = { rate: 96000, bits: 24, mask: 3 };
const BLOCK = 73728;

function music({ rate, bits }) {
  const random = seededRandom(7);
  const [slow, quick] = [new Float64Array(2), new Float64Array(2)];
  return Int32Array.from({ length: 2 * BLOCK }, (_, index) => {
    const [time, side] = [(index >> 1) / rate, index & 1];
    slow[side] += 0.02 * (random() - 0.5 - slow[side]);
    quick[side] += 0.4 * (random() - 0.5 - quick[side]);
    const tones = [220, 277, 330, 1320].reduce((sum, hertz) => sum + Math.sin(2 * Math.PI * hertz * time + side), 0);
    const value = (0.08 * tones + slow[side] + 0.03 * quick[side]) * Math.exp(-2 * (time % 0.4));
    return Math.round(value * 2 ** (bits - 1)) << (32 - bits);
  });
}

const repeatsOf = ({ rate }) => Math.round((240 * rate) / BLOCK);

function wav(format) {
  const block = wavFile(music(format), format);
  const audio = block.subarray(block.indexOf('data') + 8);
  const whole = Buffer.concat([block, ...Array(repeatsOf(format) - 1).fill(audio)]);
  whole.writeUInt32LE(whole.length - 8, 4);
  whole.writeUInt32LE(audio.length * repeatsOf(format), block.indexOf('data') + 4);
  return whole;
}

const ape = (format, level) => saved('ape', apeFile(music(format), { ...format, level, repeat: repeatsOf(format) }));
const aac = (bitRate) => encodeWithFfmpeg(wav(CD), 'm4a', '-c:a', 'aac', '-aac_coder', 'fast', '-b:a', bitRate);

const CASES = [
  ['FLAC 16/44.1', 1.2, () => encodeWithFlac(wav(CD))],
  ['FLAC 16/44.1, level 8', 1.2, () => encodeWithFlac(wav(CD), '-8')],
  ['FLAC 24/96', 1.2, () => encodeWithFlac(wav(HIGH), '--no-seektable')],
  ['ALAC 16/44.1', 1.2, () => encodeWithFfmpeg(wav(CD), 'm4a', '-c:a', 'alac')],
  ['ALAC 24/96', 1.2, () => encodeWithFfmpeg(wav(HIGH), 'm4a', '-c:a', 'alac')],
  ['AAC, 256 kbit/s', 1.5, () => aac('256k')],
  ['AAC, 128 kbit/s', 1.5, () => aac('128k')],
  ...['fast', 'normal', 'high', 'extra high', 'insane'].map((name, at) => [`APE ${name}`, 1.5, () => ape(CD, at + 1)]),
  ['APE normal, 24/96', 1.5, () => ape(HIGH, 2)],
];

function ffmpegSeconds(path) {
  const { stderr } = spawnSync('ffmpeg', ['-benchmark', '-threads', '1', '-i', path, '-f', 'null', '-']);
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(stderr.toString());
  return Number(user) + Number(system);
}

async function ourSeconds(path) {
  const before = process.cpuUsage();
  const source = await openSource({ path }, { onWarning: (message) => assert.fail(message) });
  while ((await source.read(16384)).length > 0);
  await source.close();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function seekMs(path) {
  const [source, random, times] = [await openSource({ path }), seededRandom(4), []];
  while (times.length < 20) {
    const start = performance.now();
    await source.seek(Math.floor(random() * source.frames));
    await source.read(4096);
    times.push(performance.now() - start);
  }
  await source.close();
  return times.sort((a, b) => a - b)[10];
}

const rows = [];
for (const [name, most, make] of CASES.filter(([name]) => new RegExp(process.argv[2] ?? '').test(name))) {
  const path = make();
  let [ours, peer] = [Infinity, Infinity];
  for (let round = 0; round < 3; round++) {
    ours = Math.min(ours, await ourSeconds(path));
    peer = Math.min(peer, ffmpegSeconds(path));
  }
  rows.push({
    measure: name,
    ours: `${ours.toFixed(3)} s, ${(ours / peer).toFixed(2)} of the peer's; a seek ${(await seekMs(path)).toFixed(1)} ms`,
    peer: `${peer.toFixed(3)} s (ffmpeg)`,
    target: `at most ${most}`,
    met: ours <= most * peer,
  });
}
report('Decoding: CPU time for four minutes', rows);
