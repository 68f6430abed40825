import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BUILT_ENTRY, runOnebit } from '../support/cli.ts';
import { audioOf } from '../support/converted.ts';
import { dsdTone } from '../support/click.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { largestDifference, tones, wavFile } from '../support/pcm-files.ts';
import { ffmpegSamples, needsReferenceTools } from '../support/reference-tools.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, peakOf, toDb, toneOf } from '../support/spectrum.ts';

const cwd = scratchFolder();
const music = tones(9000, { bits: 24 });
const ECHO = 300;
const WIDE = { bits: 24, mask: 3 };
const files = {
  'in.wav': wavFile(music, WIDE),
  'in.dsf': dsfFile(dsdTone(40_000, { hertz: 147 })),
  'click.wav': wavFile(new Int32Array(4000).fill(2 ** 29, 2000, 2002), WIDE),
  'echo.wav': wavFile(new Int32Array(ECHO + 1).fill(2 ** 30, 0, 1).fill(2 ** 28, ECHO), { channels: 1 }),
  'delay.txt': 'Channel: R\nDelay: 10 samples\n',
};
for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);

async function converted(input, output, ...flags) {
  const args = ['convert', input, output, '--force', '--json', ...flags];
  const { code, stdout, stderr } = await runOnebit(args, { ONEBIT_HOME: cwd }, { cwd, entry: BUILT_ENTRY });
  assert.deepEqual([code, stderr, JSON.parse(stdout).bitExact], [0, '', false]);
  return (await audioOf(join(cwd, output))).samples;
}

test('--convolve equals a direct convolution, tail and all, and DSD stays DSD', async () => {
  const samples = await converted('in.wav', 'out.wav', '--convolve', 'echo.wav', '--bits', '32');
  const direct = new Float64Array(music.length + 2 * ECHO).map(
    (_, at) => (music[at] ?? 0) / 2 + (music[at - 2 * ECHO] ?? 0) / 8,
  );
  assert.equal(samples.length, direct.length);
  assert.ok(toDb(largestDifference(direct, samples) / 2 ** 31) < -140);
  // The echo comes one period late, so it adds.
  const dsd = channelOf(await converted('in.dsf', 'out.dsf', '--convolve', 'echo.wav'), 2);
  assert.ok(Math.abs(toDb(toneOf(dsd.subarray(60_000, 290_400), 2822400, 147).amplitude / 0.4 / 0.625)) < 0.05);
});

test("--crossfeed is ffmpeg's bs2b", needsReferenceTools, async () => {
  const ours = Float64Array.from(
    await converted('in.wav', 'out.flac', '--crossfeed', 'cmoy'),
    (sample) => sample / 2 ** 31,
  );
  const theirs = ffmpegSamples(join(cwd, 'in.wav'), Float64Array, '-af', 'aformat=dbl,bs2b=profile=cmoy');
  assert.ok(largestDifference(ours, theirs) < 0.002);
});

test('--filter minimum does not ring before a click, as the linear one does', async () => {
  const ringing = async (...flags) => {
    const signal = channelOf(await converted('click.wav', 'out.wav', '--rate', '176400', ...flags), 2);
    assert.equal(signal.length, 8000);
    return toDb(peakOf(signal.subarray(0, 3960)) / peakOf(signal));
  };
  assert.ok((await ringing()) > -50);
  assert.ok((await ringing('--filter', 'minimum')) < -100);
});

test("--eq's delay moves a channel's own samples", async () => {
  const expected = new Int32Array(music.length + 20).map((_, at) => music[at - 20 * (at % 2)] ?? 0);
  assertSameBytes(await converted('in.wav', 'out.wav', '--eq', 'delay.txt'), expected);
});
