import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { runOnebit, startOnebit } from '../support/cli.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { libraryRig } from '../support/library-rig.ts';
import { seededRandom } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const onLinux = { skip: process.platform !== 'linux' };
const source = (path) => JSON.stringify(new URL(`../../core/library/${path}`, import.meta.url).href);

function faultyDrive() {
  const shim = join(scratchFolder(), 'faulty-files.so');
  execFileSync('cc', ['-shared', '-fPIC', '-o', shim, join(import.meta.dirname, '../support/faulty-files.c')]);
  return shim;
}

function runScript(script, env) {
  const path = join(scratchFolder(), 'script.mjs');
  writeFileSync(path, `import { openLibrary } from ${source('library.ts')};\n${script}`);
  return spawn(process.execPath, [path], { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] });
}

/** By SQLite's own checks, and in that every track has its album, details and search words. */
function assertWhole(home) {
  const database = new Database(join(home, 'library.db'));
  const value = (sql) => database.prepare(sql).pluck().get();
  assert.equal(value('PRAGMA integrity_check'), 'ok');
  const tracks = value('SELECT count(*) FROM tracks');
  for (const sql of [
    'SELECT count(*) FROM tracks t JOIN parts p ON p.id = t.partId JOIN albums a ON a.id = p.albumId',
    'SELECT count(*) FROM details',
    'SELECT count(*) FROM trackWords',
    'SELECT total(trackCount) FROM parts',
  ])
    assert.equal(value(sql), tracks, sql);
  database.close();
  return tracks;
}

test('a file that hangs in a system call stops neither the scan nor the exit', onLinux, async (context) => {
  const rig = libraryRig(context);
  for (const name of ['a', 'hangs', 'z']) rig.write(`${name}.dsf`);
  await rig.library.addFolder(rig.music);
  const child = runScript(
    `const library = openLibrary(process.env.ONEBIT_HOME, { patienceMs: 5000 });
     await library.scan();
     await library.close();
     process.exitCode = 7;`,
    { ONEBIT_HOME: rig.home, LD_PRELOAD: faultyDrive() },
  );
  context.after(() => child.kill('SIGKILL'));
  assert.equal(await until(() => child.exitCode), 7);
  assert.deepEqual(await rig.titles(), ['a', 'z']);
  assert.deepEqual(
    (await rig.api.library.problems({})).items.map(({ message }) => message),
    [`${rig.music}/hangs.dsf: it did not answer within 5 s`],
  );
});

test('a drive unplugged in the middle of a scan loses nothing', onLinux, async (context) => {
  const rig = libraryRig(context, { music: join(scratchFolder(), 'music') });
  generateLibrary(rig.music, 400);
  rig.write('A/unplugs.dsf');
  await rig.scan();
  await rig.api.library.rate({ selection: { kind: 'query', query: {} }, rating: 3 });
  const playlist = await rig.api.playlists.create({ name: 'All', selection: { kind: 'query', query: {} } });
  const before = [await rig.tracks(), await rig.albums(), await rig.entries(playlist.id)];

  const away = `${rig.music}-away`;
  const env = { ONEBIT_HOME: rig.home, LD_PRELOAD: faultyDrive(), UNPLUG_FROM: rig.music, UNPLUG_TO: away };
  const { code, stdout } = await runOnebit(['scan', '--reread', '--json'], env);
  const { tracks, unavailable, problems } = JSON.parse(stdout);
  assert.deepEqual([code, tracks, problems], [0, 401, []]);
  assert.ok(unavailable > 0);

  renameSync(away, rig.music);
  await rig.library.scan();
  assert.deepEqual([await rig.tracks(), await rig.albums(), await rig.entries(playlist.id)], before);
});

test('after kill -9 at random moments of a scan the database is whole, and the next scan completes it', async (context) => {
  const TRACKS = 6000;
  const rig = libraryRig(context);
  const { albums } = generateLibrary(rig.music, TRACKS);
  await rig.library.addFolder(rig.music);
  await rig.library.close();
  const random = seededRandom(4);
  const counts = [0];
  while (counts.length <= 4 && counts.at(-1) < TRACKS) {
    const { child, done } = startOnebit(['scan'], { ONEBIT_HOME: rig.home });
    const onlooker = libraryRig(undefined, rig).library;
    await until(() => onlooker.status().counts.tracks > counts.at(-1));
    await sleep(random() * 60);
    // The onlooker leaves first, so that the next to open the file must recover it from its log.
    await onlooker.close();
    child.kill('SIGKILL');
    await done;
    counts.push(assertWhole(rig.home));
  }
  assert.ok(counts[1] < TRACKS, 'albums appear before the scan ends');
  const { stdout, stderr } = await runOnebit(['scan'], { ONEBIT_HOME: rig.home });
  assert.deepEqual([stdout, stderr, assertWhole(rig.home)], [`${TRACKS} tracks in ${albums} albums\n`, '', TRACKS]);
});

test('after kill -9 at random moments of playlist edits, each edit is whole and none that was confirmed is lost', async (context) => {
  const rig = libraryRig(context);
  generateLibrary(rig.music, 200);
  await rig.scan();
  const { id } = await rig.api.playlists.create({ name: 'Turning', selection: { kind: 'query', query: {} } });
  const original = rig.library.playable({ kind: 'playlist', id }).map((track) => track.id);
  await rig.library.close();
  const random = seededRandom(5);
  const turned = (turns) => original.map((_, index) => original[(index + turns * 77) % original.length]);
  let turns = 0;
  for (let round = 0; round < 5; round++) {
    const child = runScript(
      `import { writeSync } from 'node:fs';
       import { listEntries } from ${source('user/playlist-queries.ts')};
       import { moveEntries } from ${source('user/playlists.ts')};
       const { store } = openLibrary(process.env.ONEBIT_HOME);
       const entryIds = listEntries(store, ${id}, {}).items.map((entry) => entry.entryId);
       for (;;) {
         entryIds.push(...entryIds.splice(0, 77));
         moveEntries(store, ${id}, entryIds.slice(-77), 200);
         writeSync(1, '.');
       }`,
      { ONEBIT_HOME: rig.home },
    );
    child.stdout.on('data', (dots) => (turns += dots.length));
    await once(child.stdout, 'data');
    await sleep(random() * 80);
    child.kill('SIGKILL');
    await once(child, 'close');
    assertWhole(rig.home);
    const { library, notices } = libraryRig(undefined, rig);
    const now = library.playable({ kind: 'playlist', id }).map((track) => track.id);
    await library.close();
    // The last edit may have been stored just before it could be confirmed.
    if (now[0] !== turned(turns)[0]) turns++;
    assert.deepEqual([now, notices], [turned(turns), []]);
  }
});

test('the app and a command can scan and write at the same time', async (context) => {
  const rig = libraryRig(context);
  const { albums } = generateLibrary(rig.music, 1500);
  const commands = [1, 2].map(() => runOnebit(['scan', rig.music], { ONEBIT_HOME: rig.home }));
  let ended = false;
  const results = Promise.all(commands).finally(() => (ended = true));
  let made = 0;
  await until(async () => (await rig.api.playlists.create({ name: `List ${++made}` })) && ended);
  for (const { code, stderr } of await results) assert.deepEqual([code, stderr], [0, '']);
  assert.deepEqual([assertWhole(rig.home), rig.library.status().counts.albums], [1500, albums]);
  assert.equal((await rig.api.playlists.list()).length, made);
});
