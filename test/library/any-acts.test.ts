// Seeded runs of what a listener does to a library, mixed with changes to its files.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'node:test';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { seededRandom } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { writeLongTrack } from '../support/shelf.ts';

const SEEDS = process.env.ONEBIT_SEEDS?.split(',').map(Number) ?? [1];
const FOLDERS = ['A', 'A/CD1', 'A/CD2', 'B', 'C'];
const PEOPLE = ['Ann Lee', 'Lee, Ann', 'A. Leigh', 'Bo Dahl', 'Cy Young', undefined];
const ALBUMS = ['Blue', 'Green', 'Red', undefined];

/** All that the lists show, with paths in place of ids. */
async function shown({ api, albums, tracks, music }) {
  const pathOf = ({ ref }) => relative(music, ref.path);
  const names = async (list) =>
    (await api.library[list]({})).items.map(({ name, albumCount, trackCount }) => [name, albumCount, trackCount]);
  const albumOf = async ({ id, title, artist, favourite }) => {
    const { versions } = await api.library.album({ id });
    const paths = versions.map(({ discs }) => discs.flatMap((disc) => disc.tracks.map(pathOf)).join());
    // Of equal versions the oldest leads, and a new scan may find them in any order.
    return [paths.toSorted().join(' | '), favourite, ...(paths.length === 1 ? [title, artist] : [])].join(' ; ');
  };
  const playlistOf = async ({ id, name }) =>
    `${name}: ${(await api.playlists.entries({ id })).items.map(({ track }) => pathOf(track)).join()}`;
  const people = await names('people');
  for (const [name] of people) await api.library.person({ name });
  return {
    tracks: (await tracks()).map((track) => {
      const { title, artist, composer, rating, favourite, plays, lastPlayedAt } = track;
      return [pathOf(track), title, artist, composer, rating, favourite, plays, lastPlayedAt].join(' ; ');
    }),
    albums: new Set(await Promise.all((await albums()).map(albumOf))),
    playlists: new Set(await Promise.all((await api.playlists.list()).map(playlistOf))),
    history: (await api.library.history({})).items.map(({ track }) => pathOf(track)).toSorted(),
    found: (await tracks({ filter: { words: 'lee' } })).map(pathOf),
    people,
    artists: await names('artists'),
  };
}

function actsOn(rig, random) {
  const { library, playlists, tags } = rig.api;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const some = (list) => [...new Set([pick(list), pick(list), pick(list)])];
  const anyPath = () => join(rig.music, pick(FOLDERS), `${Math.floor(random() * 6)}.dsf`);
  const anyTags = () => ({ artist: pick(PEOPLE), composer: pick(PEOPLE), album: pick(ALBUMS) });
  const selection = async () => selecting(...some(await rig.tracks()));
  const albumIds = async () => some(await rig.albums()).map(({ id }) => id);
  const playlistId = async () => pick(await playlists.list())?.id ?? 999;
  const backup = join(scratchFolder(), 'earlier.json');
  let files = 0;
  /** A backup cannot tell a file that was moved to one of these from a new rip. */
  const deleted = new Set();

  function changeFiles(count) {
    for (let step = 0; step < count; step++) {
      const [path, target] = [anyPath(), anyPath()];
      if (!existsSync(path)) {
        const FMPS_RATING = pick([undefined, '0.6']);
        writeLongTrack(path, 1 + ++files, { ...anyTags(), title: `Song ${files}`, FMPS_RATING }, files);
        if (random() < 0.4) chmodSync(path, 0o444);
      } else if (random() < 0.2) {
        rmSync(path);
        deleted.add(path);
      } else if (!existsSync(target) && !deleted.has(target)) {
        mkdirSync(dirname(target), { recursive: true });
        renameSync(path, target);
      }
    }
    return rig.scan();
  }

  const acts = {
    files: () => changeFiles(5),
    play: async () => rig.library.recordPlay(pick(await rig.tracks()).id),
    rate: async () => library.rate({ selection: await selection(), rating: pick([0, 1, 5]) }),
    favourTracks: async () => library.favourTracks({ selection: await selection(), favourite: random() < 0.7 }),
    favourAlbums: async () => library.favourAlbums({ ids: await albumIds(), favourite: random() < 0.7 }),
    split: async () => library.splitAlbum({ selection: await selection() }),
    join: async () => library.joinAlbums({ ids: await albumIds(), as: pick(['discs', 'versions']) }),
    regroup: async () => library.resetGrouping({ ids: await albumIds() }),
    merge: () => library.mergePeople({ from: pick(PEOPLE) ?? 'No one', into: pick(PEOPLE) ?? 'No one' }),
    unmerge: () => library.unmergePerson({ name: pick(PEOPLE) ?? 'No one' }),
    edit: async () => tags.edit({ selection: await selection(), tags: anyTags() }),
    create: async () => playlists.create({ name: `List ${random()}`, selection: await selection() }),
    add: async () => playlists.add({ id: await playlistId(), selection: await selection(), before: 1 }),
    delete: async () => playlists.delete({ id: await playlistId() }),
    clear: () => library.clearHistory(),
    forget: async () => (await library.forgetUnavailable()) > 0 && { undoId: (await library.undoable())[0].id },
    remove: async () => {
      const id = await playlistId();
      const entryIds = (await playlists.entries({ id })).items.slice(1, 3).map(({ entryId }) => entryId);
      return playlists.remove({ id, entryIds });
    },
    backUp: () => library.backup({ path: backup }),
    restore: async () => existsSync(backup) && rig.library.restore(backup),
    leaveAndComeBack: async () => {
      await library.removeFolder({ path: rig.music });
      await (random() < 0.5 ? library.undo({}) : rig.library.addFolder(rig.music));
      await rig.library.scan();
    },
    undoAnOldEdit: async () => tags.undo({ editId: pick(await tags.edits())?.id ?? 999 }),
    undoAnOldOne: async () => library.undo({ undoId: pick(await library.undoable())?.id }),
  };
  return { changeFiles, any: () => pick(Object.entries(acts)) };
}

/** Such as a merge of someone who is not there. */
function unlessRefused(error) {
  if (!['invalid', 'missing'].includes(error.code)) throw error;
}

for (const seed of SEEDS) {
  test(`each undo is exact, and a backup and the files make the same library again (seed ${seed})`, async (context) => {
    const [rig, random] = [libraryRig(context), seededRandom(seed)];
    const { changeFiles, any } = actsOn(rig, random);
    await changeFiles(25);
    for (let step = 0; step < 80; step++) {
      const [before, [name, act]] = [await shown(rig), any()];
      const { undoId, editId } = (await act().catch(unlessRefused)) || {};
      if (!(undoId || editId) || random() < 0.6) continue;
      await (editId ? rig.api.tags.undo({ editId }) : rig.api.library.undo({ undoId }));
      assert.deepEqual(await shown(rig), before, `step ${step}: ${name}`);
    }
    await rig.api.library.forgetUnavailable();
    const wanted = await shown(rig);
    await rig.library.scan({ reread: true });
    assert.deepEqual(await shown(rig), wanted, 'after reading every file again');

    const path = join(scratchFolder(), 'backup.json');
    await rig.api.library.backup({ path });
    for (const scansFirst of [true, false]) {
      const fresh = libraryRig(context, { music: rig.music });
      if (scansFirst) await fresh.scan();
      await fresh.library.restore(path);
      await fresh.scan();
      assert.deepEqual(await shown(fresh), wanted, `restored ${scansFirst ? 'after' : 'before'} the scan`);
    }
  });
}
