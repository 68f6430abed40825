import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { probe } from '../../core/formats/open.ts';
import { encodeWithFfmpeg, tones, wavFile } from '../support/pcm-files.ts';
import { needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const PACKET = 4096;
const music = tones(5 * PACKET + 99);
const alac = (wav, ...options) => encodeWithFfmpeg(wav, 'm4a', '-c:a', 'alac', ...options);

function packetOffsets(path) {
  const printed = runTool('ffprobe', '-v', 'error', '-show_entries', 'packet=pos', '-of', 'json', path);
  return JSON.parse(printed.toString()).packets.map(({ pos }) => Number(pos));
}

test('ALAC is exact at each depth and rate, compressed or stored', needsReferenceTools, async () => {
  const cases = [
    [{ bits: 16, rate: 44100, noise: 0 }, '-max_prediction_order', '30'],
    [{ bits: 16, rate: 48000, channels: 1, noise: 0.59 }],
    [{ bits: 24, rate: 192000 }],
    [{ bits: 24, rate: 96000 }, '-compression_level', '0'],
  ];
  for (const [format, ...options] of cases) {
    const samples = tones(3 * PACKET + 1, format).fill(0, 3000, 9000);
    const path = alac(wavFile(samples, format), ...options);
    const { rate, bits } = (await probe(path)).format;
    assert.deepEqual([rate, bits], [format.rate, format.bits]);
    await assertExact(path, samples);
  }
});

test("surround comes out in WAV's order", needsReferenceTools, async () => {
  for (const mask of [0x7, 0x107, 0x37, 0x3f, 0xff]) {
    const channels = mask.toString(2).replaceAll('0', '').length;
    const samples = tones(5000, { channels });
    await assertExact(alac(wavFile(samples, { channels, mask })), samples);
  }
});

test('a damaged packet is silence, and is reported', needsReferenceTools, async () => {
  const path = alac(wavFile(music));
  const at = packetOffsets(path)[2] + 100;
  const { audio, warnings } = await playThrough(saved('m4a', readFileSync(path).fill(0x5a, at, at + 200)));
  assertSameBytes(audio, music.slice().fill(0, 2 * 2 * PACKET, 2 * 3 * PACKET));
  assert.match(warnings.join('\n'), /^\S+: damaged audio at 0\.19 s[^\n]+$/);
});

test('a cut-off file plays its whole packets, or says that its index is gone', needsReferenceTools, async () => {
  const path = alac(wavFile(music), '-movflags', 'faststart');
  const { audio, warnings } = await playThrough(
    saved('m4a', readFileSync(path).subarray(0, packetOffsets(path)[3] + 9)),
  );
  assertSameBytes(audio, music.subarray(0, 2 * 3 * PACKET));
  assert.match(warnings.join(), /cut off/);
  await assert.rejects(probe(saved('m4a', readFileSync(alac(wavFile(music))).subarray(0, 9000))), /cut off.*no index/);
});

test('a fragmented file is exact', needsReferenceTools, async () => {
  const path = alac(wavFile(music), '-movflags', 'empty_moov', '-frag_duration', '200000');
  await assertExact(path, music);
});

test('iTunes tags', needsReferenceTools, async () => {
  const written = ['title=序曲', 'album_artist=Ensemble', 'track=3/12', 'disc=1/2', 'compilation=1', 'date=1959'];
  const { tags } = await probe(alac(wavFile(music), ...written.flatMap((tag) => ['-metadata', tag])));
  const counts = { trackNumber: 3, trackTotal: 12, discNumber: 1, discTotal: 2 };
  assert.deepEqual(tags, { title: '序曲', albumArtist: 'Ensemble', compilation: true, date: '1959', ...counts });
});
