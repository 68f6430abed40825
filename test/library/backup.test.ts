import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { recoverDatabase } from '../../core/library/user/safekeeping.ts';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

async function snapshot({ api, tracks, albums, entries }) {
  const playlists = await api.playlists.list();
  return {
    tracks: (await tracks()).map(({ title, rating, favourite, plays, lastPlayedAt, addedAt }) => ({
      title,
      rating,
      favourite,
      plays,
      lastPlayedAt,
      addedAt,
    })),
    albums: (await albums()).map(({ title, favourite }) => ({ title, favourite })),
    playlists: await Promise.all(
      playlists.map(async ({ id, name, rules }) => ({ name, rules, entries: await entries(id) })),
    ),
    history: (await api.library.history({})).items.map(({ playedAt, track }) => [playedAt, track.title]),
  };
}

async function filled(context) {
  const rig = libraryRig(context, { music: join(scratchFolder(), 'music') });
  for (const title of ['Één', 'Two']) rig.write(`Album/${title}.dsf`, { title });
  await rig.scan();
  const [one, two] = await rig.tracks();
  await rig.api.library.rate({ selection: selecting(one), rating: 4 });
  await rig.api.library.favourTracks({ selection: selecting(two), favourite: true });
  await rig.api.library.favourAlbums({ ids: [one.albumId], favourite: true });
  rig.library.recordPlay(two.id);
  await rig.api.playlists.create({ name: 'Liste ü', selection: selecting(two, one, two) });
  await rig.api.playlists.create({ name: 'Smart', rules: { filter: { minRating: 4 }, limit: 9 } });
  return { ...rig, expected: await snapshot(rig) };
}

test('a backup restores all the data on another computer, before or after the scan, and twice is as once', async (context) => {
  const old = await filled(context);
  const path = join(scratchFolder(), 'backup.json');
  await old.api.library.backup({ path });
  const music = `${old.music}-moved`;
  renameSync(old.music, music);

  const early = libraryRig(context, { music });
  assert.partialDeepStrictEqual(await early.library.restore(path), { tracks: 2, waiting: 2, playlists: 2 });
  await early.scan();
  assert.deepEqual(await snapshot(early), old.expected);

  const late = libraryRig(context, { music });
  await late.scan();
  assert.partialDeepStrictEqual(await late.library.restore(path), { tracks: 2, waiting: 0, playlists: 2 });
  assert.deepEqual(await late.library.restore(path), { tracks: 2, waiting: 0, playlists: 0, undoId: null });
  assert.deepEqual(await snapshot(late), old.expected);

  const [{ id }] = await late.api.playlists.list();
  await late.api.playlists.add({ id, selection: selecting(await late.track('Two')) });
  await late.library.restore(path);
  assert.deepEqual(
    (await late.api.playlists.list()).map(({ name, trackCount }) => [name, trackCount]),
    [
      ['Liste ü', 4],
      ['Liste ü (restored)', 3],
      ['Smart', 1],
    ],
  );

  const text = readFileSync(path, 'utf8');
  const blank = libraryRig(context);
  const refused = [
    [text.slice(0, 200), /cut short/],
    ['{"name": "other"}', /not a backup/],
    [text.replace('"version": 1', '"version": 2'), /newer Onebit/],
    [text.replace('"rating": 4', '"rating": 9'), /tracks\.\d\.rating/],
    [text.replace('"entries": [', '"entries": [5,'), /names a track that is not in the file/],
    [Buffer.from(text, 'latin1'), /save the file as UTF-8/],
  ];
  for (const [contents, message] of refused) {
    writeFileSync(path, contents);
    await assert.rejects(blank.library.restore(path), { name: 'OnebitError', message });
  }
  assert.equal(blank.library.status().counts.musicFolders, 0);
});

test('the app moves to the new database when a command has set the old one aside', async (context) => {
  const app = await filled(context);
  await app.api.library.backup({ path: join(app.home, 'backups', 'library-2000-01-01.json') });
  const command = libraryRig(context, app);
  await recoverDatabase(command.library.store);
  await command.library.scan();
  await command.api.playlists.create({ name: 'Afterwards' });
  await until(async () => (await app.api.playlists.list()).length === 3);
  assert.deepEqual(await snapshot(app), await snapshot(command));
});

function spoilTable(bytes, file, table) {
  const database = new Database(file);
  const page = database.prepare('SELECT rootpage FROM sqlite_schema WHERE name = ?').pluck().get(table);
  const size = database.pragma('page_size', { simple: true });
  database.close();
  return bytes.fill(0xab, (page - 1) * size, page * size);
}

const DAMAGE = {
  'a spoilt header': (bytes) => bytes.fill('x', 0, 100),
  'a file cut to nothing': () => Buffer.alloc(0),
  'a spoilt page that only a scan reads': (bytes, file) => spoilTable(bytes, file, 'hiddenFiles'),
};

test('a damaged database is set aside as it was, and the data comes back from the daily backup', async (context) => {
  const first = await filled(context);
  await first.library.close();
  const file = join(first.home, 'library.db');
  for (const [name, damage] of Object.entries(DAMAGE)) {
    const damaged = damage(readFileSync(file), file);
    writeFileSync(file, damaged);
    const rig = libraryRig(context, first);
    await rig.library.scan({ verify: true });
    assert.equal(rig.notices.length, 1, name);
    const [, aside] = /set aside as (\S+), and .* were restored/.exec(rig.notices[0]);
    assert.deepEqual(readFileSync(aside), damaged, name);
    assert.deepEqual(await snapshot(rig), first.expected, name);
    await rig.library.close();
  }

  writeFileSync(file, spoilTable(readFileSync(file), file, 'playlists'));
  const rig = libraryRig(context, first);
  await assert.rejects(rig.api.playlists.list(), { code: 'damaged' });
  await rig.library.scan();
  assert.deepEqual(await snapshot(rig), first.expected);
  assert.equal(readdirSync(first.home).filter((name) => /damaged-\d+$/.test(name)).length, 4);
});

test('a restore is undone, also after a scan has found its tracks, and what was done since stays', async (context) => {
  const old = await filled(context);
  writeFileSync(join(old.music, 'Other.wav'), wavFile(tones(4410)));
  old.write('Album/Three.dsf', { title: 'Three', artist: 'Ann Lee' });
  old.write('Album/Four.dsf', { title: 'Four', artist: 'A. Leigh' });
  await old.scan();
  await old.api.tags.edit({ selection: selecting(await old.track('Other')), tags: { title: 'Corrected' } });
  await old.api.library.mergePeople({ from: 'A. Leigh', into: 'Ann Lee' });
  const path = join(scratchFolder(), 'backup.json');
  await old.api.library.backup({ path });

  const rig = libraryRig(context, { music: old.music });
  await rig.scan();
  const everything = async (one = rig) => ({
    ...(await snapshot(one)),
    artists: (await one.api.library.artists({})).items.map(({ name }) => name),
  });
  const [one, two] = [selecting(await rig.track('Één')), selecting(await rig.track('Two'))];
  await rig.api.library.rate({ selection: one, rating: 1 });
  rig.library.recordPlay(two.ids[0]);
  await rig.api.library.rate({ selection: two, rating: 3 });
  const before = await everything();
  await rig.api.library.rate({ selection: two, rating: 2 });

  const { undoId } = await rig.library.restore(path);
  const restored = await everything();
  for (const part of Object.keys(before)) assert.notDeepEqual(restored[part], before[part], part);
  assert.equal((await rig.track('Één')).rating, 4);
  await rig.api.library.rate({ selection: two, rating: 3 });
  await rig.api.library.undo({ undoId });
  assert.deepEqual(await everything(), before);

  const early = libraryRig(context, { music: old.music });
  const waiting = await early.library.restore(path);
  await early.scan();
  await early.api.library.undo({ undoId: waiting.undoId });
  const { tracks, ...rest } = await everything(early);
  assert.deepEqual(rest, { ...rest, playlists: [], history: [], albums: before.albums, artists: before.artists });
  assert.deepEqual(
    tracks.map(({ title, rating, favourite, plays }) => [title, rating, favourite, plays]),
    before.tracks.map(({ title }) => [title, 0, false, 0]),
  );
});
