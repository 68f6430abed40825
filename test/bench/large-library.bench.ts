/**
 * 500,000 tracks, by the method of library.bench.ts. It needs 7 GB of scratch space and about five minutes.
 * ONEBIT_BENCH_MUSIC may name a folder on the same disk that keeps the generated files from one run to the next.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { trackQuery } from '../../core/library/requests.ts';
import { BUILT_ENTRY } from '../support/cli.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { median } from '../support/process-figures.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import {
  changeAlbum,
  filters,
  keystrokes,
  peakMemoryMb,
  queryRow,
  scanEnded,
  scanRow,
  scanWithMpd,
  scanWithOnebit,
  timed,
  timeQueries,
} from './library-rig.ts';
import { report } from './report.ts';
import { shuffleRows } from './shuffle.ts';

const TRACKS = 500_000;
const LIMIT_MS = 100;

const music = process.env.ONEBIT_BENCH_MUSIC ?? join(scratchFolder(), 'music');
if (!existsSync(music)) generateLibrary(music, TRACKS);
const mpd = await scanWithMpd(music, TRACKS);
const ours = await scanWithOnebit(music, TRACKS);
const memoryRow = (measure, mb) => ({ measure, ours: `${mb.toFixed(0)} MB`, target: '600 MB', met: mb <= 600 });
report('Scanning 500,000 tracks', [
  scanRow('First scan', ours.first, mpd.first, 1),
  scanRow('Unchanged rescan', ours.again, mpd.again),
  memoryRow('Peak memory', ours.peakMb),
]);

const app = await serveApp({ entry: BUILT_ENTRY, home: ours.home });
await scanEnded(app);
const inOrders = (sorts, offsets) =>
  sorts.flatMap((sort) => offsets.map((offset, at) => ({ sort, offset, descending: at > 0 })));
const trackSorts = trackQuery.shape.sort.unwrap().options;
const filtered = filters.map((filter) => ({ filter }));
const queries = [
  [
    'Search, by keystrokes and with typos',
    'search',
    [...keystrokes, { words: 'harbuor' }, { words: 'silvre lantren' }],
  ],
  ['A page of 200 tracks, in each order', 'tracks', inOrders(trackSorts, [450_000, 0])],
  [
    'A page of 200 albums, in each order and filtered',
    'albums',
    [...inOrders(['artist', 'title', 'year', 'format', 'added', 'played'], [30_000, 0]), ...filtered],
  ],
  ['A page of 200 artists, in each order', 'artists', inOrders(['name', 'albums', 'tracks'], [5000, 0])],
  ['The first page of filtered tracks', 'tracks', filtered],
  ['A late page of filtered tracks', 'tracks', filters.map((filter) => ({ filter, offset: 50_000 }))],
  [
    'The same, in each order',
    'tracks',
    trackSorts.map((sort, at) => ({ sort, filter: filters[at % 3], offset: 50_000, descending: at % 2 === 1 })),
  ],
  ['Search with a filter', 'search', filters.flatMap((filter) => ['s', 'silver'].map((words) => ({ words, filter })))],
];
const firstTimes = [];
for (const input of inOrders(trackSorts, [450_000])) firstTimes.push(await timed(() => app.api.library.tracks(input)));
const first = { worst: Math.max(...firstTimes), typical: median(firstTimes) };
const rows = [queryRow('The very first page of tracks in each order, timed once', first, LIMIT_MS)];
for (const [measure, route, inputs] of queries)
  rows.push(queryRow(measure, await timeQueries(app, route, inputs), LIMIT_MS));
report('Browsing 500,000 tracks', rows);
const afterChange = [];
for (const [measure, route, inputs] of queries)
  afterChange.push(queryRow(measure, await timeQueries(app, route, inputs, changeAlbum), LIMIT_MS));
report('The same, each as the first query after an album has changed', [
  ...afterChange,
  memoryRow('Peak memory, browsing', peakMemoryMb(app)),
]);
await app.stop();
report('Shuffling 500,000 tracks', await shuffleRows(ours.home));
