import assert from 'node:assert/strict';
import { readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { trackInfo } from '../../../core/formats/open.ts';
import { Analyser } from '../../../core/library/analysis/analyser.ts';
import { AnalysisCache } from '../../../core/library/analysis/cache.ts';
import { dsfFile } from '../../support/dsd-files.ts';
import { dsdMusic } from '../../support/dsd-music.ts';
import { scratchFolder } from '../../support/scratch.ts';

const MUSIC = dsfFile(dsdMusic(352800 / 2));

async function setUp(context, count) {
  const [home, folder] = [scratchFolder(), scratchFolder()];
  const paths = Array.from({ length: count }, (_, i) => join(folder, `${i}.dsf`));
  paths.forEach((path) => writeFileSync(path, MUSIC));
  const analyser = new Analyser(home);
  context.after(() => analyser.close());
  return { home, folder, analyser, tracks: await Promise.all(paths.map((path) => trackInfo({ path }))) };
}

test('a result is kept on disk until the file changes or the entry is damaged', async (context) => {
  const { home, analyser, tracks } = await setUp(context, 1);
  assert.equal(await analyser.stored(tracks[0]), undefined);
  const analysis = await analyser.analyse(tracks[0]);
  assert.ok(analysis.peak > 0.05 && analysis.loudnessLufs < 0);
  assert.deepEqual(await new Analyser(home).stored(tracks[0]), analysis);

  utimesSync(tracks[0].ref.path, 1000, 1000);
  assert.equal(await analyser.stored(tracks[0]), undefined);
  writeFileSync(join(home, 'cache', 'analysis', readdirSync(join(home, 'cache', 'analysis'))[0]), 'damaged');
  assert.deepEqual(await analyser.analyse(tracks[0]), analysis);
  assert.deepEqual(await analyser.stored(tracks[0]), analysis);
});

test("a cue sheet's track is analysed alone, and again when the audio under the sheet changes", async (context) => {
  const { folder, analyser, tracks } = await setUp(context, 1);
  const path = join(folder, 'album.cue');
  writeFileSync(path, 'FILE "0.dsf" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:30\n');
  const [first, second] = await Promise.all([1, 2].map((track) => trackInfo({ path, track })));
  assert.equal((await analyser.analyse(second)).waveform.length, Math.ceil(4410 / 256));
  assert.equal(await analyser.stored(first), undefined);
  utimesSync(tracks[0].ref.path, 1000, 1000);
  assert.equal(await analyser.stored(second), undefined);
});

test('skipping through tracks does not pile up work, and the newest goes first', async (context) => {
  const { analyser, tracks } = await setUp(context, 8);
  const finished = [];
  const results = await Promise.allSettled(
    tracks.map((track, i) => analyser.analyse(track).then(() => finished.push(i))),
  );
  assert.deepEqual(finished, [0, 7, 6, 5]);
  assert.deepEqual(
    results.slice(1, 5).map(({ reason }) => reason.code),
    Array(4).fill('cancelled'),
  );
});

test('work stops when its last caller leaves, and not before', async (context) => {
  const { analyser, tracks } = await setUp(context, 2);
  const leaving = new AbortController();
  const left = tracks.map((track) => assert.rejects(analyser.analyse(track, leaving.signal), { code: 'cancelled' }));
  const staying = analyser.analyse(tracks[1]);
  leaving.abort();
  await Promise.all([...left, staying]);
  assert.deepEqual(await Promise.all(tracks.map(async (track) => (await analyser.stored(track)) !== undefined)), [
    false,
    true,
  ]);
});

test('a file that cannot be read fails by name, and closing cancels the rest', async (context) => {
  const { folder, analyser, tracks } = await setUp(context, 2);
  const gone = { ...tracks[0], ref: { path: join(folder, 'gone.dsf') } };
  await assert.rejects(analyser.analyse(gone), { code: 'missing', message: /gone\.dsf/ });
  const pending = tracks.map((track) => assert.rejects(analyser.analyse(track), { code: 'cancelled' }));
  await Promise.all([analyser.close(), ...pending]);
});

test('the cache drops its oldest entries when it is full', async () => {
  const home = scratchFolder();
  const folder = join(home, 'cache', 'analysis');
  new AnalysisCache(home).put({ path: 'old' }, {}, { peak: 1 });
  const old = join(folder, readdirSync(folder)[0]);
  utimesSync(old, 1000, 1000);
  const cache = new AnalysisCache(home, 1.5 * statSync(old).size);
  cache.put({ path: 'new' }, {}, { peak: 2 });
  assert.deepEqual([await cache.get({ path: 'old' }), await cache.get({ path: 'new' })], [undefined, { peak: 2 }]);
});
