import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import * as fc from 'fast-check';
import { writeTrack } from '../support/generated-library.ts';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';

const rig = libraryRig({ after });
const { api } = rig;
const NAMES = ['#1 hit', 'b & ü', 'line\nbreak', '月 100%'];
let tracks;

before(async () => {
  for (const [index, name] of NAMES.entries()) rig.write(`${name}.dsf`, { title: `T${index}\n#x`, artist: 'Band' });
  await rig.scan();
  tracks = await rig.tracks();
});

test('adding, moving and removing entries does what it does to an array', async () => {
  const step = fc.tuple(fc.constantFrom('add', 'move', 'remove'), fc.uniqueArray(fc.nat(3)), fc.nat(9));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 10 }), async (steps) => {
      const { id } = await api.playlists.create({ name: 'Model', selection: selecting(...tracks) });
      const listed = async () => (await api.playlists.entries({ id })).items;
      for (const [kind, picks, before] of steps) {
        const entries = await listed();
        const picked = entries.filter((_, index) => picks.includes(index));
        const entryIds = picked.map(({ entryId }) => entryId).reverse();
        const added = picks.map((index) => ({ track: tracks[index] }));
        await api.playlists[kind]({ id, entryIds, before, selection: selecting(...added.map(({ track }) => track)) });
        const kept = (list) => list.filter((entry) => kind === 'add' || !picked.includes(entry));
        const expected = [
          ...kept(entries.slice(0, before)),
          ...{ add: added, move: picked, remove: [] }[kind],
          ...kept(entries.slice(before)),
        ];
        assert.deepEqual(
          (await listed()).map(({ track }) => track.id),
          expected.map(({ track }) => track.id),
        );
      }
      await api.playlists.delete({ id });
      await assert.rejects(api.playlists.get({ id }), { code: 'missing' });
    }),
    { seed: 2, numRuns: 25 },
  );
});

test('a smart playlist follows ratings, favourites and plays', async () => {
  const { id } = await api.playlists.create({
    name: 'Best',
    rules: { filter: { minRating: 3 }, sort: 'rating', descending: true, limit: 2 },
  });
  const listed = () =>
    rig.library.playable({ kind: 'playlist', id }).map((track) => tracks.findIndex((other) => other.id === track.id));
  assert.deepEqual(listed(), []);
  for (const [index, track] of tracks.entries())
    await api.library.rate({ selection: selecting(track), rating: index + 2 });
  assert.deepEqual(listed(), [3, 2]);

  await api.library.favourTracks({ selection: selecting(tracks[0], tracks[1]), favourite: true });
  await api.playlists.update({ id, rules: { filter: { favourite: true, notPlayedForDays: 7 }, sort: 'path' } });
  rig.library.recordPlay(tracks[2].id);
  rig.library.recordPlay(tracks[0].id);
  assert.deepEqual(listed(), [1]);
  assert.deepEqual(
    (await api.library.history({})).items.map(({ track }) => track.id),
    [tracks[0].id, tracks[2].id],
  );
  await api.library.clearHistory();
  assert.deepEqual(listed(), [0, 1]);
  await assert.rejects(api.playlists.add({ id, selection: selecting(tracks[0]) }), /filled by its rules/);
});

test('a playlist goes through M3U and back, whatever its names hold', async () => {
  const { id } = await api.playlists.create({ name: 'Out', selection: selecting(...tracks.toReversed(), tracks[0]) });
  for (const [folder, line] of [
    [rig.music, './#1 hit.dsf'],
    [scratchFolder(), join(rig.music, '#1 hit.dsf')],
  ]) {
    const path = join(folder, 'Trip.m3u8');
    assert.deepEqual(await api.playlists.export({ id, path }), { problems: [] });
    assert.equal(readFileSync(path, 'utf8').split('\n').at(-2), line);
    const { playlist, problems } = await api.playlists.import({ path });
    assert.deepEqual([playlist.name, problems, await rig.entries(playlist.id)], ['Trip', [], await rig.entries(id)]);
  }
  await assert.rejects(api.playlists.export({ id, path: tracks[0].ref.path }), /must end in \.m3u8/);
});

test('an import names each entry that it leaves out', async () => {
  const outside = writeTrack(join(scratchFolder(), 'outside.dsf'));
  const path = join(rig.music, 'windows.m3u');
  writeFileSync(path, `\ufeff#EXTM3U\r\nD:\\Music\\B & Ü.dsf\r\ngone.dsf\r\n${outside}\r\n`, 'utf16le');
  const { playlist, problems } = await api.playlists.import({ path });
  assert.deepEqual(await rig.entries(playlist.id), [tracks[1].title]);
  assert.match(problems.join('\n'), /gone\.dsf.*missing\n.*outside\.dsf is not in the library$/);
  writeFileSync(path, 'gone.dsf\n');
  await assert.rejects(api.playlists.import({ path }), /gone\.dsf/);
});

test('a remote can rate, but can neither name a path nor change a file', async (context) => {
  const remote = libraryRig(context, { ...rig, caller: 'remote' }).api;
  const path = join(scratchFolder(), 'x.json');
  const selection = selecting(tracks[0]);
  await remote.library.rate({ selection, rating: 1 });
  const { addFolder, removeFolder, backup, restore, forgetUnavailable } = remote.library;
  for (const route of [
    addFolder,
    removeFolder,
    backup,
    restore,
    forgetUnavailable,
    remote.playlists.import,
    remote.playlists.export,
    remote.tags.edit,
    remote.tags.undo,
  ])
    await assert.rejects(route({ path, selection, id: 1, editId: 1 }), { code: 'FORBIDDEN' });
});
