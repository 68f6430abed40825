/**
 * The library beside MPD, on generated one-block DSF files with a warm file cache.
 *
 * Both run as servers that are already started, and are timed from the request to scan until they say that they are
 * done; Onebit's time includes starting its threads and its folder watcher. Each figure for 20,000 tracks is the median
 * of three runs in turn. Queries are timed at the client, through the WebSocket of the built `onebit serve`, each one
 * new to the server and just after a rating has emptied its caches of answers. Memory is the peak resident size that
 * Linux reports. It needs 1.3 GB of scratch space.
 */
import { join } from 'node:path';
import { BUILT_ENTRY, runOnebit } from '../support/cli.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { median } from '../support/process-figures.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import {
  filters,
  inSeconds,
  keystrokes,
  peakMemoryMb,
  queryRow,
  RUNS,
  scanEnded,
  scanRow,
  scanWithMpd,
  scanWithOnebit,
  timed,
  timeQueries,
} from './library-rig.ts';
import { report } from './report.ts';

const SMALL = 20_000;
const LARGE = 100_000;

const music = join(scratchFolder(), 'music');
generateLibrary(music, SMALL);
const runs = [];
for (let run = 0; run < RUNS; run++)
  runs.push({ mpd: await scanWithMpd(music, SMALL), onebit: await scanWithOnebit(music, SMALL) });
const small = (who, scan) => median(runs.map((run) => run[who][scan]));
const command = await timed(() => runOnebit(['scan', music], { ONEBIT_HOME: scratchFolder() }, { entry: BUILT_ENTRY }));
report('Library of 20,000 tracks', [
  scanRow('First scan', small('onebit', 'first'), small('mpd', 'first'), 3),
  scanRow('Unchanged rescan', small('onebit', 'again'), small('mpd', 'again'), 3),
  { measure: 'First scan, whole command', ours: inSeconds(command) },
]);

generateLibrary(music, LARGE - SMALL, { seed: 2 });
const mpd = await scanWithMpd(music, LARGE);
const large = await scanWithOnebit(music, LARGE);
const growthRow = (measure, scan) => {
  const growth = large[scan] / LARGE / (small('onebit', scan) / SMALL);
  return { measure, ours: `${growth.toFixed(2)} times`, target: '1.5 times', met: growth <= 1.5 };
};

let app;
const start = await timed(async () => {
  app = await serveApp({ entry: BUILT_ENTRY, home: large.home });
  await app.api.library.albums({ limit: 100 });
});
await scanEnded(app);
const albumPages = [
  ...['artist', 'title', 'year', 'format', 'added', 'played'].map((sort) => ({ sort, offset: 5000 })),
  ...filters.map((filter) => ({ filter })),
];
const searches = await timeQueries(app, 'search', keystrokes);
const filtered = await timeQueries(
  app,
  'search',
  filters.flatMap((filter) => ['s', 'silver'].map((words) => ({ words, filter }))),
);
const albums = await timeQueries(app, 'albums', albumPages);
const tracks = await timeQueries(
  app,
  'tracks',
  ['artist', 'title', 'added'].map((sort) => ({ sort, offset: 90_000 })),
);
const peakMb = Math.max(large.peakMb, peakMemoryMb(app));
await app.stop();

report('Library of 100,000 tracks', [
  scanRow('First scan', large.first, mpd.first),
  scanRow('Unchanged rescan', large.again, mpd.again),
  growthRow('First scan, time a track against 20,000', 'first'),
  growthRow('Rescan, time a track against 20,000', 'again'),
  queryRow(`Search, ${keystrokes.length} keystrokes`, searches, 50),
  queryRow('Search with a filter', filtered, 50),
  queryRow('A page of 200 albums, in each order and filtered', albums, 50),
  queryRow('The first page of all tracks in a new order', tracks),
  {
    measure: 'From starting the server to the first page of albums',
    ours: inSeconds(start),
    target: '1.5 s',
    met: start <= 1500,
  },
  {
    measure: 'Peak memory, scanning or browsing',
    ours: `${peakMb.toFixed(0)} MB`,
    target: '400 MB',
    met: peakMb <= 400,
  },
]);
