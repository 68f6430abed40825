import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { openLibrary } from '../../core/library/library.ts';
import { prepareDatabase } from '../../core/library/store/connect.ts';
import { MIGRATIONS } from '../../core/library/store/schema.ts';
import { libraryRig } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { writeLongTrack } from '../support/shelf.ts';
import { until } from '../support/until.ts';

const stored = (name) => join(import.meta.dirname, 'stored', name);
const CONNECT = new URL('../../core/library/store/connect.ts', import.meta.url).href;
const TITLES = ['Suite: I. Prélude', 'Suite: II. 月光', 'Forgotten'];

function versionOneHome() {
  const home = scratchFolder();
  new Database(join(home, 'library.db'))
    .exec(`BEGIN; ${readFileSync(stored('version-1.sql'), 'utf8')} COMMIT;`)
    .close();
  return home;
}

function layout({ store }) {
  return store.column('SELECT sql FROM sqlite_schema ORDER BY name').map((sql) => sql?.replace(/--.*|\s/g, ''));
}

/** The same audio under other names, so that only the stored fingerprints can find it. */
async function assertKnowsItsMusic(rig) {
  for (const [index, title] of TITLES.entries()) rig.write(`moved ${index}.dsf`, { title }, { seed: index + 1 });
  await rig.scan();
  assert.deepEqual(
    (await rig.tracks()).map(({ rating, favourite, plays }) => [rating, favourite, plays]),
    [
      [5, false, 0],
      [0, true, 1],
      [2, false, 0],
    ],
  );
  const playlists = await rig.api.playlists.list();
  assert.deepEqual(await Promise.all(playlists.map(({ id }) => rig.entries(id))), [
    [TITLES[1], TITLES[2], TITLES[0]],
    [TITLES[0]],
  ]);
  assert.equal((await rig.albums())[0].favourite, true);
}

test('a database of version 1 opens with all its data', async (context) => {
  const rig = libraryRig(context, { home: versionOneHome() });
  assert.deepEqual(
    layout(rig.library),
    layout(libraryRig(context).library),
    'a change of the schema needs a migration',
  );
  assert.deepEqual(await rig.titles({ filter: { words: 'PREMIERE 光', artist: 'trio a' } }), [TITLES[1]]);
  assert.equal((await rig.api.library.work({ composer: 'Composer B', title: 'Suite' })).movementCount, 2);
  assert.equal(rig.library.playable({ kind: 'albums', ids: [1] })[0].info.format.rate, 2822400);
  await assertKnowsItsMusic(rig);
  const [edit] = await rig.api.tags.edits();
  await rig.api.tags.undo({ editId: edit.id });
  assert.deepEqual([(await rig.track(TITLES[0])).genre, rig.notices], ['Classical', []]);
});

test('a backup of version 1 restores', async (context) => {
  const rig = libraryRig(context);
  await rig.library.restore(stored('backup-1.json'));
  await assertKnowsItsMusic(rig);
});

test('each migration is backed up first, one that fails changes nothing, and a newer database is left alone', () => {
  const home = versionOneHome();
  const file = join(home, 'library.db');
  const describe = (path) => {
    const database = new Database(path);
    const ratings = database.prepare('SELECT max(rating) FROM tracks').pluck().get();
    const version = database.pragma('user_version', { simple: true });
    database.close();
    return [version, ratings];
  };
  const database = new Database(file);
  const later = [...MIGRATIONS, 'UPDATE tracks SET rating = 1', 'UPDATE tracks SET rating = 0; NONSENSE'];
  assert.throws(() => prepareDatabase(database, later), /NONSENSE/);
  database.close();
  const now = MIGRATIONS.length;
  assert.deepEqual(describe(file), [now + 1, 1]);
  const backups = readdirSync(join(home, 'backups')).map((name) => describe(join(home, 'backups', name)));
  assert.deepEqual(backups.slice(-2), [
    [now, 5],
    [now + 1, 1],
  ]);

  const bytes = readFileSync(file);
  assert.throws(() => openLibrary(home), /written by a newer Onebit/);
  assert.deepEqual(readFileSync(file), bytes);
});

test('a migration that is killed at any of its statements leaves a database that opens whole', async (context) => {
  const statements = MIGRATIONS[1].split(/;(?=\s)/);
  const places = process.env.ONEBIT_HEAVY ? statements.keys() : [9, statements.length - 1];
  const script = `
    import Database from 'better-sqlite3';
    import { prepareDatabase } from ${JSON.stringify(CONNECT)};
    const database = new Database(process.argv[1]);
    database.function('die', () => process.kill(process.pid, 'SIGKILL'));
    database.pragma('cache_size = 1'); // So that half-made changes reach the disk.
    prepareDatabase(database, ['', process.argv[2]]);`;
  const fresh = layout(libraryRig(context).library);
  for (const place of places) {
    const home = versionOneHome();
    const cut = `${statements.slice(0, place).join(';')};\nSELECT die()`;
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--input-type=module', '-e', script, join(home, 'library.db'), cut],
      { cwd: import.meta.dirname },
    );
    assert.deepEqual([status === 0, String(stderr)], [false, '']);
    const rig = libraryRig(context, { home });
    assert.deepEqual(
      [layout(rig.library), (await rig.tracks()).map(({ rating }) => rating), rig.notices],
      [fresh, [5, 0], []],
    );
  }
});

test(
  'a death in the middle of the copy before a migration leaves no false backup, and the next start makes a whole one',
  { skip: process.platform === 'win32' && 'it needs a limit on the size of files' },
  async (context) => {
    const home = versionOneHome();
    const backups = join(home, 'backups');
    // At its limit on a file's size the system kills a process as kill -9 does, and always at the same byte.
    // Node ignores that signal, until a listener has come and gone.
    const script = `
      import Database from 'better-sqlite3';
      import { prepareDatabase } from ${JSON.stringify(CONNECT)};
      process.on('SIGXFSZ', () => {}).removeAllListeners('SIGXFSZ');
      prepareDatabase(new Database(process.argv[1]));`;
    const node = [process.execPath, '--input-type=module', '-e', script, join(home, 'library.db')];
    const { signal } = spawnSync('bash', ['-c', 'ulimit -c 0 -f 64; exec "$@"', 'bash', ...node], {
      cwd: import.meta.dirname,
      env: { ...process.env, NODE_DISABLE_COMPILE_CACHE: '1' },
    });
    const left = readdirSync(backups);
    assert.equal(signal, 'SIGXFSZ');
    assert.ok(left.some((name) => statSync(join(backups, name)).size === 64 * 1024));
    assert.deepEqual(
      left.filter((name) => !name.startsWith('.')),
      [],
    );

    const rig = libraryRig(context, { home });
    assert.deepEqual([(await rig.tracks()).map(({ rating }) => rating), rig.notices], [[5, 0], []]);
    rig.library.start();
    await until(() => !readdirSync(backups).some((name) => name.startsWith('.')));
    const name = readdirSync(backups).find((one) => one.startsWith('library-version-1-'));
    const copy = new Database(join(backups, name));
    context.after(() => copy.close());
    assert.deepEqual(
      ['integrity_check', 'user_version'].map((pragma) => copy.pragma(pragma, { simple: true })),
      ['ok', 1],
    );
  },
);

test('the first scan after the migration reads every file again, and keeps ids and ratings as albums regroup', async (context) => {
  const rig = libraryRig(context);
  for (const [disc, seconds] of [100, 200].entries())
    writeLongTrack(join(rig.music, `Set/${disc}/1.dsf`), seconds, {
      album: 'Set',
      artist: 'Trio',
      track: 1,
      TPE3: 'Cy Marsh',
      FMPS_RATING: '0.2',
    });
  await rig.scan();
  await rig.api.library.rate({ selection: { kind: 'tracks', ids: [(await rig.tracks())[1].id] }, rating: 5 });
  const expected = await rig.tracks();
  // As the migration leaves what version 1 stored: no credits, and two discs taken for versions.
  for (const sql of [
    'UPDATE folders SET signature = NULL',
    'UPDATE tracks SET readBy = 1, credits = NULL, rating = iif(ratedBy, rating, 0)',
    'UPDATE parts SET versionId = id, versionRank = discShift, discShift = 0',
  ])
    rig.library.store.run(sql);
  assert.equal((await rig.album('Set')).versions.length, 2);
  rig.library.start();
  await until(() => !rig.library.isScanning);
  assert.deepEqual([await rig.tracks(), (await rig.album('Set')).versions.length], [expected, 1]);
});
