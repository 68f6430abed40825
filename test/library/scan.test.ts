import assert from 'node:assert/strict';
import { cpSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { generateLibrary, writeTrack } from '../support/generated-library.ts';
import { colourOf, libraryRig, picture, selecting } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const tagsOf = (title, track) => ({ title, track, album: 'Album', artist: 'Band' });

/** Two tracks, the first rated and played, both in a playlist, on a favourite album. */
async function cherished(context) {
  const rig = libraryRig(context, { music: join(scratchFolder(), 'music') });
  rig.write('Album/1.dsf', tagsOf('One', 1), { seed: 1001 });
  rig.write('Album/2.dsf', tagsOf('Two', 2), { seed: 1002 });
  writeFileSync(join(rig.music, 'Album/cover.png'), await picture('red'));
  await rig.scan();
  const [one, two] = await rig.tracks();
  await rig.api.library.rate({ selection: selecting(one), rating: 5 });
  await rig.api.library.favourAlbums({ ids: [one.albumId], favourite: true });
  rig.library.recordPlay(one.id);
  const playlist = await rig.api.playlists.create({ name: 'List', selection: selecting(two, one) });
  const userData = async () => ({
    tracks: (await rig.tracks())
      .map(({ id, albumId, rating, plays, addedAt }) => ({ id, albumId, rating, plays, addedAt }))
      .sort((a, b) => a.id - b.id),
    albums: (await rig.albums()).map(({ id, favourite, versionCount }) => ({ id, favourite, versionCount })),
    entries: (await rig.api.playlists.entries({ id: playlist.id })).items.map(({ track }) => track.id),
    history: (await rig.api.library.history({})).items.map(({ track }) => track.id),
  });
  return { ...rig, at: (path) => join(rig.music, path), playlist, userData, original: await userData() };
}

test('a folder that vanishes or turns empty is offline, and comes back as it was', async (context) => {
  const rig = await cherished(context);
  const before = await rig.tracks();
  await rig.library.coverFile(before[0].coverId, 64);
  renameSync(rig.music, `${rig.music}-away`);
  for (const leave of [() => {}, () => mkdirSync(rig.at('Album'), { recursive: true })]) {
    leave();
    await rig.library.scan();
    assert.deepEqual(
      await rig.tracks(),
      before.map((track) => ({ ...track, available: false })),
    );
    assert.deepEqual(await rig.userData(), rig.original);
    assert.deepEqual(await rig.api.library.musicFolders(), [{ path: rig.music, trackCount: 2, available: false }]);
    assert.equal(await colourOf(await rig.library.coverFile(before[0].coverId, 512)), 'red');
  }
  rmSync(rig.music, { recursive: true });
  renameSync(`${rig.music}-away`, rig.music);
  await rig.library.scan();
  assert.deepEqual(await rig.tracks(), before);
  assert.deepEqual(await rig.userData(), rig.original);
});

test('ids and user data follow files through moves, renames and retagging', async (context) => {
  const rig = await cherished(context);
  const { at } = rig;
  const changes = {
    'a folder renamed': () => renameSync(at('Album'), at('Moved')),
    'two files trading names': () => {
      renameSync(at('Moved/1.dsf'), at('Moved/x'));
      renameSync(at('Moved/2.dsf'), at('Moved/1.dsf'));
      renameSync(at('Moved/x'), at('Moved/2.dsf'));
    },
    'retagged in place': () => {
      rig.write('Moved/2.dsf', { ...tagsOf('Uno', 1), album: 'Retitled' }, { seed: 1001 });
      rig.write('Moved/1.dsf', { ...tagsOf('Dos', 2), album: 'Retitled' }, { seed: 1002 });
    },
    'a new rip in place': () => rig.write('Moved/2.dsf', { ...tagsOf('Uno', 1), album: 'Retitled' }, { seed: 1003 }),
    'retagged and moved at once': () => {
      rmSync(at('Moved'), { recursive: true });
      rig.write('New/a.dsf', tagsOf('Eins', 1), { seed: 1003 });
      rig.write('New/b.dsf', tagsOf('Zwei', 2), { seed: 1002 });
    },
    'copied, scanned, then deleted': async () => {
      cpSync(at('New'), at('Copy'), { recursive: true });
      await rig.library.scan();
      rmSync(at('New'), { recursive: true });
    },
    'the whole music folder moved': async () => {
      renameSync(rig.music, `${rig.music}-new`);
      await rig.library.addFolder(`${rig.music}-new`);
    },
  };
  for (const [name, change] of Object.entries(changes)) {
    await change();
    await rig.library.scan();
    assert.deepEqual(await rig.userData(), rig.original, name);
    const tracks = await rig.tracks({ sort: 'album' });
    assert.deepEqual(
      tracks.map(({ available, rating }) => [available, rating]),
      [
        [true, 5],
        [true, 0],
      ],
      name,
    );
    assert.deepEqual(await rig.tracks({ filter: { words: tracks[0].title } }), [tracks[0]], name);
  }
  assert.deepEqual(await rig.titles({ filter: { words: 'uno' } }), []);
});

test("a track that is moved over another does not take that one's ratings, then or at a later scan", async (context) => {
  const rig = await cherished(context);
  renameSync(rig.at('Album/2.dsf'), rig.at('Album/1.dsf'));
  for (const scan of ['first', 'second']) {
    await rig.library.scan();
    assert.deepEqual(
      (await rig.tracks()).map(({ title, rating }) => [title, rating]),
      [['Two', 0]],
      scan,
    );
  }
});

test("a copy on another drive does not take an unplugged drive's ratings", async (context) => {
  const rig = await cherished(context);
  cpSync(rig.music, `${rig.music}-copy`, { recursive: true });
  await rig.library.addFolder(`${rig.music}-copy`);
  await rig.library.scan();
  renameSync(rig.music, `${rig.music}-away`);
  await rig.library.scan();
  assert.deepEqual(
    (await rig.tracks({ filter: { minRating: 1 } })).map(({ ref, available }) => [ref.path, available]),
    [[rig.at('Album/1.dsf'), false]],
  );
  const played = rig.library.playable({ kind: 'albums', ids: [rig.original.albums[0].id] });
  assert.equal(played[0].info.ref.path, `${rig.music}-copy/Album/1.dsf`);
});

test('only the user removes tracks, and even then their data returns with them', async (context) => {
  const rig = await cherished(context);
  await rig.api.library.removeFolder({ path: rig.music });
  assert.deepEqual(await rig.userData(), { tracks: [], albums: [], entries: [], history: [] });
  assert.deepEqual(await rig.titles({ filter: { words: 'one' } }), []);
  await assert.rejects(rig.library.removeFolder(rig.music), /not one of the library's music folders/);
  await rig.scan();
  assert.deepEqual((await rig.userData()).entries, rig.original.entries);
  assert.equal((await rig.track('One')).rating, 5);

  rmSync(rig.at('Album/2.dsf'));
  await rig.library.scan();
  assert.equal((await rig.track('Two')).available, false);
  assert.equal(await rig.api.library.forgetUnavailable(), 1);
  assert.deepEqual([await rig.titles(), await rig.entries(rig.playlist.id)], [['One'], ['One']]);
});

test('bad files are named with the cause, and the rest are listed', async (context) => {
  const rig = libraryRig(context);
  const at = (name) => join(rig.music, name);
  rig.write('good.dsf', { title: 'Good' });
  rig.write('._good.dsf');
  rig.write('@eaDir/good.dsf');
  writeFileSync(
    at('huge.dff'),
    Buffer.from('FRM8\xff\xff\xff\xff\xff\xff\xff\xf0DSD FVER\xff\xff\xff\xff\xff\xff\xff\xf4', 'latin1'),
  );
  writeFileSync(at('empty.flac'), '');
  writeFileSync(
    at('lost.cue'),
    `FILE "gone.wav" WAVE\n${[1, 2, 3, 4, 5].map((n) => `TRACK 0${n} AUDIO\nINDEX 01 00:0${n}:00\n`).join('')}`,
  );
  symlinkSync(at('nowhere'), at('link.dsf'));
  await rig.scan();
  const problems = async () => (await rig.api.library.problems({})).items;
  assert.deepEqual(
    (await problems()).map(({ path }) => path),
    ['empty.flac', 'huge.dff', 'link.dsf', 'lost.cue'].map(at),
  );
  for (const { path, message } of await problems()) assert.ok(message.startsWith(`${path}: `), message);
  assert.deepEqual(await rig.titles(), ['Good']);

  for (const name of ['empty.flac', 'link.dsf', 'lost.cue']) rmSync(at(name));
  rig.write('huge.dff', { title: 'Mended' });
  await rig.library.scan();
  assert.deepEqual([await problems(), await rig.titles()], [[], ['Good', 'Mended']]);
});

test('links are followed once, loops end, and music folders do not nest', async (context) => {
  const rig = libraryRig(context, { music: join(scratchFolder(), 'music') });
  const outside = scratchFolder();
  rig.write('z/1.dsf', { title: 'Inside' });
  rig.write('../beside/1.dsf', { title: 'Beside' });
  writeTrack(join(outside, '1.dsf'), { title: 'Outside' });
  const links = { a: join(rig.music, 'z'), 'z/up': rig.music, above: '..', self: 'self', out1: outside, out2: outside };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(rig.music, name));
  symlinkSync(rig.music, join(outside, 'back'));
  await rig.library.addFolder(join(rig.music, 'z'));
  await rig.scan();
  await rig.library.addFolder(outside);
  await rig.library.scan();
  assert.deepEqual(
    (await rig.tracks()).map(({ ref }) => ref.path),
    ['out1/1.dsf', 'z/1.dsf'].map((path) => join(rig.music, path)),
  );
  assert.equal(rig.library.status().counts.musicFolders, 1);
  await assert.rejects(rig.library.addFolder(join(rig.music, 'z/1.dsf')), /it is a file, not a folder/);
});

test('a cancelled scan loses nothing, and the next completes it', async (context) => {
  const rig = libraryRig(context);
  generateLibrary(rig.music, 300);
  await rig.library.addFolder(rig.music);
  const scanning = rig.library.scan();
  await new Promise(setImmediate);
  assert.ok(rig.library.status().scan);
  await rig.library.cancelScan();
  await scanning;
  assert.equal(rig.library.status().scan, null);
  assert.ok(rig.library.status().counts.tracks < 300);
  await rig.library.scan();
  assert.equal(rig.library.status().counts.tracks, 300);
});

test('a running library follows changes on the disk, and tells its listeners', async (context) => {
  const rig = await cherished(context);
  let heard;
  rig.library.onChange((status) => (heard = status));
  rig.library.start();
  await until(() => heard?.scan === null);
  const { revision } = heard;
  rig.write('New/Deep/1.dsf', { title: 'Three' });
  renameSync(rig.at('Album'), rig.at('Renamed'));
  await until(() => heard.counts.tracks === 3 && heard.counts.unavailable === 0 && !heard.scan);
  assert.ok(heard.revision > revision);
  const one = await until(async () => (await rig.tracks()).find(({ ref }) => ref.path === rig.at('Renamed/1.dsf')));
  assert.equal(one.rating, 5);
  rmSync(rig.at('Renamed/2.dsf'));
  await until(() => heard.counts.unavailable === 1);

  const arriving = scratchFolder();
  writeTrack(join(arriving, 'Tree/Deep/1.dsf'));
  renameSync(join(arriving, 'Tree'), rig.at('Tree'));
  await until(() => heard.counts.tracks === 4 && !heard.scan);
  rig.write('Tree/Deep/2.dsf');
  await until(() => heard.counts.tracks === 5);
});
