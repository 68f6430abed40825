/**
 * Onebit and MPD each play a sparse DSD64 file of over 4 GiB as DoP to a test DAC, whose recording costs both the same.
 * They play at the same time, so that whatever else the machine does falls on both, and each has its own copy of the
 * file, so that neither fills the page cache for the other. CPU is that of the whole process:
 * from the 8th second to the 30th, while code is still being compiled, and over the minute after. Memory is resident
 * size: for Onebit also over a minute of DSD512, which is as much data as eight minutes of DSD64. A seek is timed from
 * the request until the first byte at the new place is played, by the DAC's own clock. Clicks are the highest peak
 * between 2 and 20 kHz that the DAC recorded while a 200 Hz tone at 40% was paused, resumed, sought, turned down and up,
 * and stopped.
 */
import { createReadStream, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_ENTRY, startOnebit } from '../support/cli.ts';
import { dsdTone } from '../support/click.ts';
import { dsfFile, dsfHeader } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { writeDsf } from '../support/music.ts';
import { cpuSeconds, median, residentMb } from '../support/process-figures.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { createTestDac, dsdOf } from '../support/test-dac.ts';
import { TONE_SECONDS, transportTake, worstClickDb } from '../support/transport-take.ts';
import { startMpd } from './mpd.ts';
import { report } from './report.ts';

const SECOND = 352800;
const HUGE_FRAMES = 2 ** 31 + 2 ** 26;
const SEEKS = [5, 12, 8, 15, 2, 10, 18];

const folder = scratchFolder();
const music = Buffer.from(dsdMusic(21 * SECOND));
writeFileSync(join(folder, 'music.dsf'), dsfFile(music));
for (const [name, multiple] of Object.entries({ 'huge64.dsf': 64, 'huge64-mpd.dsf': 64, 'huge512.dsf': 512 })) {
  writeFileSync(join(folder, name), dsfHeader(HUGE_FRAMES, { rate: multiple * 44100 }));
  truncateSync(join(folder, name), 92 + 2 * HUGE_FRAMES);
  await buffer(createReadStream(join(folder, name), { end: 2 * SECOND * 120 }));
}

async function percentOver(seconds, pid) {
  const before = cpuSeconds(pid);
  await sleep(1000 * seconds);
  return ((cpuSeconds(pid) - before) / seconds) * 100;
}

async function steadyLoad(pid) {
  await sleep(8000);
  const early = await percentOver(22, pid);
  return { early, percent: await percentOver(60, pid), megabytes: residentMb(pid, 'VmHWM') };
}

/** `takes` is called once the seeks are over. */
async function seekMilliseconds(seek, takes) {
  const asked = [];
  for (const seconds of SEEKS) {
    await sleep(1000 + 7 * asked.length);
    asked.push(Number(process.hrtime.bigint()) / 1e9);
    await seek(seconds);
  }
  await sleep(1000);
  const recorded = (await takes()).map((take) => ({ started: take.started, dsd: dsdOf(take).dsd }));
  return SEEKS.map((seconds, index) => {
    const key = music.subarray(2 * seconds * SECOND, 2 * seconds * SECOND + 1024);
    const times = recorded.flatMap(({ started, dsd }) =>
      dsd.includes(key) ? [started + dsd.indexOf(key) / 2 / SECOND] : [],
    );
    return 1000 * (Math.min(...times.filter((time) => time > asked[index])) - asked[index]);
  });
}

async function withPlay(file, device, measure) {
  const env = { ...createTestDac().env, ONEBIT_HOME: scratchFolder() };
  const { child, done } = startOnebit(['play', join(folder, file), '--device', device, '--dsd', 'dop'], env, {
    entry: BUILT_ENTRY,
  });
  const result = await measure(child.pid);
  child.kill('SIGINT');
  await done;
  return result;
}

async function memoryOverAMinute(pid) {
  const readings = [];
  for (let second = 0; second < 60; second++) readings.push(await sleep(1000).then(() => residentMb(pid)));
  return { early: median(readings.slice(15, 30)), late: median(readings.slice(45)), peak: residentMb(pid, 'VmHWM') };
}

async function playingServer(file) {
  const dac = createTestDac();
  const served = await serveApp({ env: dac.env, entry: BUILT_ENTRY });
  const { api } = served;
  await api.outputs.updateProfile({ id: 'dac_192k', changes: { confirmed: { native: 0, dop: 64, 'dop-pair': 0 } } });
  await api.outputs.select({ id: 'dac_192k' });
  await api.player.playPaths({ paths: [join(folder, file)] });
  return { ...served, dac };
}

async function serverMemory() {
  const music = scratchFolder();
  generateLibrary(music, 2000);
  const { api, child, stop } = await playingServer('huge64.dsf');
  await api.library.addFolder({ path: music });
  return memoryOverAMinute(child.pid).finally(() => stop());
}

async function ourSeeks() {
  const { api, stop, dac } = await playingServer('music.dsf');
  return seekMilliseconds(
    (seconds) => api.player.seek({ seconds }),
    () => stop().then(() => dac.takes('dac_192k')),
  );
}

async function mpdFigures() {
  const dac = createTestDac();
  const mpd = await startMpd(folder, {
    env: dac.env,
    output: 'type "alsa"\ndevice "dac_192k"\ndop "yes"\nmixer_type "none"',
  });
  for (const file of ['huge64-mpd.dsf', 'music.dsf']) mpd.mpc('add', file);
  mpd.mpc('play');
  const load = await steadyLoad(mpd.pid);
  if (!mpd.mpc('current').includes('huge64')) throw new Error('MPD did not play the large file');
  mpd.mpc('next');
  const seeks = await seekMilliseconds(
    (seconds) => mpd.mpc('seek', String(seconds)),
    () => mpd.stop().then(() => dac.takes('dac_192k')),
  );
  return { ...load, seeks, streams: dac.takes('dac_192k').length };
}

async function clicks() {
  const closers = [];
  const context = { after: (close) => closers.push(close) };
  const path = writeDsf(dsdTone(TONE_SECONDS * SECOND));
  const takes = await Promise.all([
    transportTake(context, path, 'dac_192k', true),
    transportTake(context, path, 'dac_384k', false),
  ]);
  for (const close of closers) await close();
  return takes.map(worstClickDb);
}

const [ours, mpd] = await Promise.all([withPlay('huge64.dsf', 'dac_192k', steadyLoad), mpdFigures()]);
const [server, memory] = await Promise.all([serverMemory(), withPlay('huge512.dsf', 'dac_1536k', memoryOverAMinute)]);
const seeks = await ourSeeks();
const [faded, cut] = await clicks();
const span = (times) => `${median(times).toFixed(0)} ms, at worst ${Math.max(...times).toFixed(0)}`;
report('Playback', [
  {
    measure: 'CPU, DSD64 as DoP',
    ours: `${ours.percent.toFixed(2)}% of a core`,
    peer: `MPD ${mpd.percent.toFixed(2)}%`,
    target: 'at most MPD',
    met: ours.percent <= mpd.percent,
  },
  {
    measure: 'The same in the first half minute',
    ours: `${ours.early.toFixed(2)}%`,
    peer: `MPD ${mpd.early.toFixed(2)}%`,
  },
  {
    measure: 'Memory of the server, playing DSD64 with a library of 2,000 tracks',
    ours: `${server.late.toFixed(0)} MB, and ${server.peak.toFixed(0)} MB while it scans`,
    target: 'under 180 MB',
    met: server.late < 180,
  },
  {
    measure: 'Peak memory of `play`, a 4 GiB DSD64 file',
    ours: `${ours.megabytes.toFixed(0)} MB`,
    peer: `MPD ${mpd.megabytes.toFixed(0)} MB`,
    target: 'under 200 MB',
    met: ours.megabytes < 200,
  },
  {
    measure: 'Memory, a 4 GiB DSD512 file: early, late, peak',
    ours: `${[memory.early, memory.late, memory.peak].map(Math.round).join(', ')} MB`,
    target: 'flat within 10%',
    met: memory.late < 1.1 * memory.early,
  },
  {
    measure: 'A seek is heard after',
    ours: span(seeks),
    peer: `MPD ${span(mpd.seeks)}, in ${mpd.streams} streams`,
    target: '300 ms',
    met: Math.max(...seeks) <= 300,
  },
  {
    measure: 'Worst click at the DAC',
    ours: `${faded.toFixed(1)} dB`,
    peer: `a hard cut ${cut.toFixed(1)} dB`,
    target: '-80 dB',
    met: faded < -80,
  },
]);
