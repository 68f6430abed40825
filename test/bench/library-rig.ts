import { spawnSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_ENTRY } from '../support/cli.ts';
import { median, residentMb } from '../support/process-figures.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { startMpd } from './mpd.ts';

if (process.platform !== 'linux' || spawnSync('mpd', ['--version']).error)
  throw new Error('This needs Linux, mpd and mpc.');

export const RUNS = 3;
const TYPED = ['silver harbour', 'symphony 12', 'composer 1', 'cafe', '月光', 'trio'];
export const keystrokes = TYPED.flatMap((text) => Array.from(text, (_, end) => ({ words: text.slice(0, end + 1) })));
export const filters = [
  { rates: [5644800] },
  { genre: 'Jazz' },
  { yearFrom: 1990 },
  { minRating: 1 },
  { qualities: ['dsd'] },
];

export const inSeconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
const inMs = (ms) => `${ms.toFixed(0)} ms`;

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function expectTracks(who, found, wanted) {
  if (found !== wanted) throw new Error(`${who} found ${found} tracks, not ${wanted}`);
}

/** MPD scans as it starts, so the music is kept out of its sight until then. */
export async function scanWithMpd(music, tracks) {
  const root = scratchFolder();
  const { mpc, stop } = await startMpd(root);
  renameSync(music, join(root, 'all'));
  const first = await timed(() => mpc('--wait', 'update'));
  const again = await timed(() => mpc('--wait', 'update'));
  expectTracks('MPD', Number(/Songs:\s*(\d+)/.exec(mpc('stats'))[1]), tracks);
  renameSync(join(root, 'all'), music);
  await stop();
  return { first, again };
}

export async function scanEnded({ api }) {
  while ((await api.library.status()).scan) await sleep(15);
}

export async function scanWithOnebit(music, tracks) {
  const app = await serveApp({ entry: BUILT_ENTRY });
  const first = await timed(() => app.api.library.addFolder({ path: music }).then(() => scanEnded(app)));
  const again = await timed(() => app.api.library.scan().then(() => scanEnded(app)));
  expectTracks('Onebit', (await app.api.library.status()).counts.tracks, tracks);
  const peakMb = peakMemoryMb(app);
  await app.stop();
  return { first, again, peakMb, home: app.home };
}

export const peakMemoryMb = ({ child }) => residentMb(child.pid, 'VmHWM');

const rateTrack = (api, run) => api.library.rate({ selection: { kind: 'tracks', ids: [1] }, rating: run });
/** A change to the catalogue, as a scan makes, also outdates the tables of ids that outlast a rating. */
export const changeAlbum = (api, run) => api.library.favourAlbums({ ids: [1], favourite: run % 2 === 1 });

/** Each query's median of three, each just after a `write`. */
export async function timeQueries({ api }, route, inputs, write = rateTrack) {
  const times = [];
  for (const input of inputs) {
    const runs = [];
    for (let run = 1; run <= RUNS; run++) {
      await write(api, run);
      runs.push(await timed(() => api.library[route](input)));
    }
    times.push(median(runs));
  }
  return { worst: Math.max(...times), typical: median(times) };
}

export function queryRow(measure, { worst, typical }, limit) {
  const ours = `${inMs(worst)} at worst, ${inMs(typical)} typical`;
  return limit ? { measure, ours, target: `${limit} ms`, met: worst <= limit } : { measure, ours };
}

export function scanRow(measure, ours, peer, limit) {
  const target = limit ? `${limit} times MPD's` : '';
  return { measure, ours: inSeconds(ours), peer: `MPD ${inSeconds(peer)}`, target, met: limit && ours <= limit * peer };
}
