import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSource, probe } from '../../core/formats/open.ts';
import { assertNearFfmpeg, encodeWithFfmpeg, tones, wavFile } from '../support/pcm-files.ts';
import { needsReferenceTools } from '../support/reference-tools.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertExact, assertSameBytes, playThrough, saved, takeFrames } from '../support/source-checks.ts';
import { withoutFfmpeg } from '../support/without-ffmpeg.ts';

const RATE = 22050;
const music = tones(4 * RATE + 7);
const wav = wavFile(music, { rate: RATE });
// Noise substitution is random, so two decodes of it would differ.
const AAC = ['-c:a', 'aac', '-aac_pns', '0', '-profile:a', 'aac_main'];

test('lossless audio through ffmpeg is exact, whole and after seeks', needsReferenceTools, async () => {
  await assertExact(encodeWithFfmpeg(wav, 'tta'), music);
});

test('a container with coarse times still seeks to the sample', needsReferenceTools, async () => {
  for (const extension of ['mka', 'oga']) {
    const path = encodeWithFfmpeg(wav, extension, '-c:a', 'flac', '-metadata', 'title=Inside');
    assert.equal((await probe(path)).tags.title, 'Inside');
    const source = await openSource({ path });
    await source.seek(3 * RATE + 1);
    assertSameBytes(await takeFrames(source), music.subarray(2 * (3 * RATE + 1)));
    await source.close();
  }
});

test('a short file that is opened long before it is read loses nothing', needsReferenceTools, async () => {
  const source = await openSource({ path: encodeWithFfmpeg(wavFile(tones(999)), 'tta') });
  await sleep(1500);
  assertSameBytes(await takeFrames(source), tones(999));
  await source.close();
});

test("AAC's Main profile, and a WAV that holds a compressed codec", needsReferenceTools, async () => {
  await assertNearFfmpeg(encodeWithFfmpeg(wav, 'm4a', ...AAC));
  await assertNearFfmpeg(encodeWithFfmpeg(wav, 'aac', ...AAC));
  await assertNearFfmpeg(encodeWithFfmpeg(wav, 'wav', '-c:a', 'adpcm_ms'));
});

test('a file name is never an option, a protocol or a pattern', needsReferenceTools, async (t) => {
  const [encoded, start] = [encodeWithFfmpeg(wav, 'tta'), process.cwd()];
  const folder = scratchFolder();
  process.chdir(folder);
  t.after(() => process.chdir(start));
  for (const name of ['-version.tta', 'concat:a|b.tta', `$(x) 'y' %03d.tta`]) {
    if (process.platform === 'win32' && name.includes(':')) continue;
    copyFileSync(encoded, join(folder, name));
    assertSameBytes((await playThrough(name)).audio, music);
  }
});

test('a list in the guise of audio does not make ffmpeg open other files', needsReferenceTools, async () => {
  const other = encodeWithFfmpeg(wav, 'aac').split(/[\\/]/).at(-1);
  await assert.rejects(
    playThrough(saved('aac', `ffconcat version 1.0\nfile ${other}\n`)),
    /ffmpeg finds no audio in it/,
  );
});

test('a cut-off file plays what is whole and says so', needsReferenceTools, async () => {
  const { audio, warnings } = await playThrough(
    saved('tta', readFileSync(encodeWithFfmpeg(wav, 'tta')).subarray(0, -20_000)),
  );
  assertSameBytes(audio.subarray(0, 8 * RATE), music.subarray(0, 2 * RATE));
  assert.match(warnings.join(), /damaged or cut off/);
});

test('without ffmpeg, WMA is still listed, and playing it says what is needed', needsReferenceTools, async (t) => {
  const path = encodeWithFfmpeg(wav, 'wma', '-ac', '1');
  if (process.platform === 'darwin') return t.skip("Homebrew's folder is searched whatever the PATH");
  await withoutFfmpeg(async () => {
    const { codec, format } = await probe(path);
    assert.deepEqual([codec, format], ['wma', { kind: 'float', rate: RATE, channels: 1 }]);
    const message = `${path}: WMA audio needs ffmpeg, which is not installed or not on the PATH`;
    await assert.rejects(openSource({ path }), { code: 'unsupported', message });
  });
});
