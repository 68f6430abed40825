import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { openLibrary } from '../../core/library/library.ts';
import { prepareDatabase } from '../../core/library/store/connect.ts';
import { MIGRATIONS } from '../../core/library/store/schema.ts';
import { libraryRig } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';

const stored = (name) => join(import.meta.dirname, 'stored', name);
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
  rig.library.restore(stored('backup-1.json'));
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
