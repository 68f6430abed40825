// DST decoding, beside ffmpeg.
//
// The files hold synthetic music from a fifth-order modulator, coded by the tests' encoder with 128-tap filters as
// discs are. Frames decode on their own, so a fifth of a second of them is repeated to the full length. Onebit's time
// is that of the whole built command, from start to a DFF on the disk; ffmpeg decodes the same file and keeps nothing.
// Each figure is the best of three runs, taken in turn. The 5.1 figure is decoding alone, on one thread of this process.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { openSource } from '../../core/formats/open.ts';
import { BUILT_ENTRY } from '../support/cli.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { scratchFolder } from '../support/scratch.ts';
import { saved } from '../support/source-checks.ts';
import { report } from './report.ts';

const STEREO_SECONDS = 60;
const SURROUND_SECONDS = 10;
const RUNS = 3;

function fixture(channels, seconds) {
  const dsd = dsdMusic(4704 * 15, { channels });
  const frames = dstFrames(dsd, { channels, options: () => ({ order: 128, shortest: false }) });
  const path = saved(
    'dff',
    dstFile(
      Array(seconds * 5)
        .fill(frames)
        .flat(),
      { channels },
    ),
  );
  return { path, dsd: Buffer.alloc(dsd.length * seconds * 5, dsd) };
}

function secondsToRun(command, args, env = {}) {
  const start = performance.now();
  execFileSync(command, args, { env: { ...process.env, ...env }, stdio: 'pipe' });
  return (performance.now() - start) / 1000;
}

const ffmpegSeconds = (path) => secondsToRun('ffmpeg', ['-v', 'error', '-threads', '1', '-i', path, '-f', 'null', '-']);

async function secondsToDecode(path) {
  const start = performance.now();
  const source = await openSource({ path }, { threads: 1 });
  while ((await source.read(65_536)).length > 0);
  await source.close();
  return (performance.now() - start) / 1000;
}

const stereo = fixture(2, STEREO_SECONDS);
const surround = fixture(6, SURROUND_SECONDS);
const folder = scratchFolder();
const output = join(folder, 'out.dff');
const best = { convert: Infinity, ffmpeg: Infinity, surround: Infinity, ffmpegSurround: Infinity };
for (let run = 0; run < RUNS; run++) {
  rmSync(output, { force: true });
  const times = {
    convert: secondsToRun(process.execPath, [BUILT_ENTRY, 'convert', stereo.path, output], { ONEBIT_HOME: folder }),
    ffmpeg: ffmpegSeconds(stereo.path),
    surround: await secondsToDecode(surround.path),
    ffmpegSurround: ffmpegSeconds(surround.path),
  };
  for (const [name, seconds] of Object.entries(times)) best[name] = Math.min(best[name], seconds);
}

const written = readFileSync(output);
const audioStart = written.indexOf(stereo.dsd.subarray(0, 256));
const isExact = written.subarray(audioStart, audioStart + stereo.dsd.length).equals(stereo.dsd);
const realTime = (seconds) => `${(SURROUND_SECONDS / seconds).toFixed(1)}x real time`;

report('DST', [
  {
    measure: `${STEREO_SECONDS} s of stereo DST to DFF, whole command, ${availableParallelism()} cores`,
    ours: `${best.convert.toFixed(2)} s`,
    peer: `ffmpeg ${best.ffmpeg.toFixed(2)} s`,
    target: "at most half of ffmpeg's time",
    met: best.convert <= best.ffmpeg / 2,
  },
  {
    measure: 'The DFF holds the bits that were coded',
    ours: isExact ? 'exact' : 'different',
    target: 'exact',
    met: isExact,
  },
  {
    measure: '5.1 DST on one core',
    ours: realTime(best.surround),
    peer: `ffmpeg ${realTime(best.ffmpegSurround)}`,
    target: '3x or more',
    met: SURROUND_SECONDS / best.surround >= 3,
  },
]);
