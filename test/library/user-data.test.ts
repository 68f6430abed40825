import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { draftPathFor } from '../../core/drafts.ts';
import { saveDailyBackup } from '../../core/library/user/safekeeping.ts';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { putFile, writeLongTrack } from '../support/shelf.ts';
import { until } from '../support/until.ts';

const everything = { kind: 'query', query: {} };

async function filled(context) {
  const rig = libraryRig(context, { music: join(scratchFolder(), 'music') });
  for (const [index, title] of ['One', 'Two', 'Three'].entries()) rig.write(`Trio/Album/${index + 1}.dsf`, { title });
  await rig.scan();
  const tracks = await rig.tracks();
  await rig.api.library.rate({ selection: selecting(tracks[0]), rating: 4 });
  rig.library.recordPlay(tracks[0].id);
  const playlist = await rig.api.playlists.create({ name: 'Evening', selection: everything });
  return { ...rig, playlist, ids: tracks.map(({ id }) => id) };
}

test('whatever destroys something is undone, also after a restart', async (context) => {
  let rig = await filled(context);
  const { id } = rig.playlist;
  const state = async () => ({
    tracks: (await rig.tracks()).map((track) => ({ ...track, albumId: 0 })),
    favourites: (await rig.albums()).map(({ favourite }) => favourite),
    playlists: await Promise.all(
      (await rig.api.playlists.list()).map(async (list) => [list.name, await rig.entries(list.id)]),
    ),
    history: (await rig.api.library.history({})).items.map(({ playedAt }) => playedAt),
    folders: (await rig.api.library.folder({})).folders.map(({ path, trackCount }) => [path, trackCount]),
    found: await rig.titles({ filter: { words: 'two' } }),
  });
  const { items } = await rig.api.playlists.entries({ id });
  const acts = {
    'Deleted the playlist Evening': ({ playlists }) => playlists.delete({ id }),
    'Removed 1 track from Evening': ({ playlists }) => playlists.remove({ id, entryIds: [items[1].entryId] }),
    'Cleared the history': ({ library }) => library.clearHistory(),
    'Rated 3 tracks': ({ library }) => library.rate({ selection: everything, rating: 1 }),
    'Made favourites of 1 album': ({ library }) =>
      library.favourAlbums({ ids: [items[0].track.albumId], favourite: true }),
    [`Removed the folder ${rig.music}`]: ({ library }) => library.removeFolder({ path: rig.music }),
  };
  const undoes = async (description, act) => {
    const before = await state();
    await act(rig.api);
    assert.notDeepEqual(await state(), before, description);
    await rig.library.close();
    rig = libraryRig(context, rig);
    const [latest] = await rig.api.library.undoable();
    assert.equal(latest.description, description);
    await rig.api.library.undo({ undoId: latest.id });
    await until(() => !rig.library.isScanning);
    assert.deepEqual(await state(), before, description);
    await assert.rejects(rig.api.library.undo({ undoId: latest.id }), /no longer be undone/);
  };
  for (const [description, act] of Object.entries(acts)) await undoes(description, act);
  renameSync(rig.music, `${rig.music}-away`);
  await rig.library.scan();
  await undoes('Forgot 3 unavailable tracks', ({ library }) => library.forgetUnavailable());

  await rig.api.library.removeFolder({ path: rig.music });
  await assert.rejects(
    libraryRig(context, { ...rig, caller: 'remote' }).api.library.undo({}),
    /only be (un)?done on the computer/,
  );
});

test('while another program has the lock, reads go on, changes keep their order, and a play outlasts a restart', async (context) => {
  const rig = await filled(context);
  const other = new Database(join(rig.home, 'library.db'));
  context.after(() => other.close());
  const selection = { kind: 'tracks', ids: [rig.ids[1]] };
  other.exec('BEGIN IMMEDIATE');
  const changes = [2, 5].map((rating) => rig.api.library.rate({ selection, rating }));
  rig.library.recordPlay(rig.ids[1]);
  const marks = async (one) => (await one.tracks()).map(({ rating, plays }) => `${rating} ${plays}`);
  assert.deepEqual(await marks(rig), ['4 1', '0 0', '0 0']);
  other.exec('COMMIT');
  await Promise.all(changes);
  await until(async () => (await marks(rig))[1] === '5 1');

  other.exec('BEGIN IMMEDIATE');
  rig.library.recordPlay(rig.ids[2]);
  const latest = Date.now();
  await rig.library.close();
  other.exec('COMMIT');
  const next = libraryRig(context, rig);
  assert.deepEqual(await marks(next), ['4 1', '5 1', '0 1']);
  assert.ok((await next.track('Three')).lastPlayedAt <= latest);
  assert.deepEqual([rig.notices, readdirSync(rig.home).filter((name) => name.endsWith('.json'))], [[], []]);
});

test('the copy that stands in on a full disk can be read, and gives way when there is room', async (context) => {
  const rig = await filled(context);
  rig.library.store.openCopy();
  assert.deepEqual(await rig.titles(), ['One', 'Two', 'Three']);
  await assert.rejects(rig.api.playlists.create({ name: 'New' }), /the disk is full/);
  await until(() => !rig.library.store.isCopy);
  await rig.api.playlists.create({ name: 'New' });
});

test('an automatic backup never replaces a fuller one, nor lets the fullest age out', async (context) => {
  const rig = await filled(context);
  const folder = join(rig.home, 'backups');
  const holding = (word) =>
    readdirSync(folder).filter((name) => readFileSync(join(folder, name), 'utf8').includes(word));
  saveDailyBackup(rig.library.store);
  await rig.api.playlists.create({ name: 'Morning' });
  saveDailyBackup(rig.library.store);
  assert.deepEqual(readdirSync(folder), holding('Morning'));
  await rig.api.playlists.delete({ id: rig.playlist.id });
  saveDailyBackup(rig.library.store);
  assert.deepEqual([holding('Evening').length, holding('Morning').length], [1, 2]);
  await rig.library.close();

  renameSync(join(folder, holding('Evening')[0]), join(folder, 'library-2000-01-01.json'));
  for (const name of readdirSync(rig.home)) if (name.startsWith('library.db')) rmSync(join(rig.home, name));
  const fresh = libraryRig(context, rig);
  for (let day = 10; day < 30; day++)
    await fresh.api.library.backup({ path: join(folder, `library-2000-01-${day}.json`) });
  saveDailyBackup(fresh.library.store);
  assert.deepEqual(
    [holding('Evening'), holding('Morning').length, readdirSync(folder).length],
    [['library-2000-01-01.json'], 2, 16],
  );
  await assert.rejects(
    fresh.api.library.backup({ path: join(folder, 'library-2000-01-01.json', 'new.json') }),
    /01-01\.json is a file, not a folder$/,
  );
});

test('a rating in a tag follows the tag, until the listener gives or clears one', async (context) => {
  const rig = libraryRig(context);
  const tagAll = async (FMPS_RATING) => {
    for (const seed of [1, 2, 3]) writeLongTrack(join(rig.music, `${seed}.dsf`), 1, { FMPS_RATING }, seed);
    await rig.scan();
    return (await rig.tracks()).map(({ rating }) => rating);
  };
  assert.deepEqual(await tagAll('0.7'), [4, 4, 4]);
  const [, second, third] = await rig.tracks();
  const { undoId } = await rig.api.library.rate({ selection: selecting(second), rating: 2 });
  await rig.api.library.rate({ selection: selecting(third), rating: 0 });
  assert.deepEqual(await tagAll('1.0'), [5, 2, 0]);

  const backup = join(scratchFolder(), 'backup.json');
  await rig.api.library.backup({ path: backup });
  const fresh = libraryRig(context, { music: rig.music });
  const restored = await fresh.library.restore(backup);
  await fresh.scan();
  await fresh.api.library.undo({ undoId: restored.undoId });
  await rig.api.library.undo({ undoId });
  const ratings = async (one) => (await one.tracks()).map(({ rating }) => rating).join();
  assert.deepEqual([await ratings(rig), await ratings(fresh)], ['5,5,0', '5,5,5'], 'an undo gives the tag of today');
});

test('an undo brings back no play or entry of a track that has been forgotten since', async (context) => {
  const rig = await filled(context);
  const { library, playlists } = rig.api;
  const extra = rig.write('Trio/Album/4.dsf', { title: 'Four' });
  await rig.scan();
  const [one, four] = [await rig.track('One'), await rig.track('Four')];
  const { id } = await playlists.create({ name: 'Both', selection: selecting(four, one) });
  const history = async () => (await library.history({})).items.map(({ track }) => track?.title);
  const before = await history();
  rig.library.recordPlay(four.id);
  const undos = [await library.clearHistory(), await playlists.delete({ id })];
  rmSync(extra);
  await rig.scan();
  await library.forgetUnavailable();
  await rig.scan();
  for (const undo of undos) await library.undo(undo);
  const path = join(scratchFolder(), 'backup.json');
  await library.backup({ path });
  await library.restore({ path });
  assert.deepEqual([await history(), await rig.entries(id)], [before, ['One']]);
});

test('a scan clears the drafts of a dead process, and leaves those of a live one', async (context) => {
  const rig = libraryRig(context);
  const live = putFile(draftPathFor(rig.write('1.dsf')), 'half');
  writeFileSync(live.replace(`-${process.pid}-`, '-999999999-'), 'half');
  await rig.scan();
  assert.deepEqual(
    readdirSync(rig.music).map((name) => join(rig.music, name)),
    [live, join(rig.music, '1.dsf')],
  );
});

test('the home page offers to go on with an album, and recalls one that was not heard for long', async (context) => {
  const rig = await filled(context);
  const shown = async () =>
    Object.values(await rig.call('home')).map((row) => row.map(({ resumeIndex }) => resumeIndex));
  assert.deepEqual(await shown(), [[1], [undefined], [], []]);
  rig.library.recordPlay(rig.ids[2]);
  context.mock.timers.enable({ apis: ['Date'], now: Date.now() + 100 * 86_400_000 });
  assert.deepEqual(await shown(), [[null], [undefined], [undefined], []]);
});
