/** What the library, tag editing and export must do with awkward names and places, on any system. */
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { probe } from '../../core/formats/open.ts';
import { dsfFile, id3Tag } from './dsd-files.ts';
import { dsdMusic } from './dsd-music.ts';
import { scratchFolder } from './scratch.ts';
import { until } from './until.ts';

const isRoot = process.getuid?.() === 0;
const DSD = Buffer.from(dsdMusic(8 * 352_800));
let files = 0;

export function writeDsf(path, frames, seconds = 0.1) {
  mkdirSync(dirname(path), { recursive: true });
  const start = 2 * 100 * ++files;
  writeFileSync(path, dsfFile(DSD.subarray(start, start + 2 * 352_800 * seconds), { tag: id3Tag(frames) }));
}

/** Root may write whatever the modes say. */
function makeReadOnly(folder) {
  if (isRoot) {
    execFileSync('mount', ['--bind', '-o', 'ro', folder, folder]);
    return () => spawnSync('umount', ['--lazy', folder]);
  }
  const setModes = (mode) => ['.', ...readdirSync(folder)].forEach((name) => chmodSync(join(folder, name), mode));
  setModes(0o555);
  return () => setModes(0o755);
}

/** `app()` gives the API. `seenAs` turns a path here into the one that the app knows. */
export function libraryActs(app, seenAs) {
  return {
    /** Gives the tracks of this album. */
    async add(folder, album) {
      await app().library.addFolder({ path: seenAs(folder) });
      await until(async () => !(await app().library.status()).scan);
      const tracks = (await app().library.tracks({ limit: 1000 })).items.filter((track) => track.album === album);
      return { tracks, selection: { kind: 'tracks', ids: tracks.map(({ id }) => id) } };
    },
    async exportTo(folder, selection) {
      return (await Array.fromAsync(await app().export({ selection, folder, container: 'dff', options: {} }))).at(-1);
    },
  };
}

export function fileSystemTests(app, seenAs = (path) => path) {
  const { add, exportTo } = libraryActs(app, seenAs);

  async function assertWorks(folder, file, destination) {
    const album = `Album ${files}`;
    writeDsf(join(folder, file), { TALB: album, TIT2: 'Before' });
    const { tracks, selection } = await add(folder, album);
    assert.equal(tracks.length, 1);
    const { changed, problems } = await app().tags.edit({ selection, tags: { title: 'After' } });
    assert.deepEqual([changed, problems, (await probe(join(folder, file))).tags.title], [1, [], 'After']);
    assert.equal(readdirSync(dirname(join(folder, file))).length, 1);
    assert.deepEqual((await exportTo(seenAs(destination), selection)).failures, []);
    assert.equal((await probe(join(destination, 'After.dff'))).tags.album, album);
  }

  test('names in NFD are scanned, tagged and exported, and found by their composed spelling', async () => {
    await assertWorks(
      scratchFolder(),
      join('Dvořák', 'Étude.dsf').normalize('NFD'),
      join(scratchFolder(), 'Öut'.normalize('NFD')),
    );
    const folder = scratchFolder();
    writeDsf(join(folder, 'Rêverie.dsf'.normalize('NFD')), { TALB: 'Untitled' });
    await add(folder, 'Untitled');
    assert.equal((await app().library.tracks({ filter: { words: 'Rêverie' } })).total, 1);
  });

  test('paths of over 260 characters are scanned, tagged and exported', async () => {
    const deep = Array(4).fill('long name '.repeat(8).trim()).join('/');
    await assertWorks(scratchFolder(), join(deep, `${'n'.repeat(240)}.dsf`), join(scratchFolder(), deep));
  });

  test('titles that Windows reserves, or that differ only in case, are exported as files of their own', async () => {
    const [folder, destination] = [scratchFolder(), scratchFolder()];
    const titles = ['CON', 'nul.', 'Com1.mix', 'what?', 'Same', 'SAME'];
    titles.forEach((TIT2, i) => writeDsf(join(folder, `${'abcdef'[i]}.dsf`), { TALB: 'Reserved', TIT2 }));
    assert.deepEqual((await exportTo(seenAs(destination), (await add(folder, 'Reserved')).selection)).failures, []);
    const names = readdirSync(destination);
    const exported = await Promise.all(names.map(async (name) => (await probe(join(destination, name))).tags.title));
    assert.deepEqual(new Set(exported), new Set(titles));
    for (const name of names) assert.doesNotMatch(name, /^(con|nul|com1)\.|\?/i);
  });

  test('a cue sheet that spells its file in another case lists its album once', async () => {
    const folder = scratchFolder();
    writeDsf(join(folder, 'Album.dsf'), { TALB: 'Sheet' }, 2);
    const tracks = [0, 1].map((i) => `TRACK 0${i + 1} AUDIO\nTITLE "Part ${i + 1}"\nINDEX 01 00:0${i}:00\n`);
    writeFileSync(join(folder, 'sheet.cue'), `TITLE "Sheet"\nFILE "ALBUM.DSF" WAVE\n${tracks.join('')}`);
    assert.deepEqual(
      (await add(folder, 'Sheet')).tracks.map(({ title }) => title),
      ['Part 1', 'Part 2'],
    );
    await app().queue.clear();
    await app().player.playPaths({ paths: [seenAs(folder)], when: 'last' });
    assert.equal((await app().player.status()).queueLength, 2);
  });

  const skip = isRoot && !process.env.ONEBIT_HEAVY && 'as root it mounts the folder: set ONEBIT_HEAVY=1';
  test(
    'a read-only folder is scanned, its edits are kept in the library, and an export to it is refused by name',
    { skip },
    async (context) => {
      const folder = scratchFolder();
      writeDsf(join(folder, 'kept.dsf'), { TALB: 'Read-only', TIT2: 'Kept' });
      const bytes = readFileSync(join(folder, 'kept.dsf'));
      context.after(makeReadOnly(folder));
      const { selection } = await add(folder, 'Read-only');
      const { problems } = await app().tags.edit({ selection, tags: { title: 'Changed' } });
      const [{ title }] = await app().library.tracksById({ ids: selection.ids });
      assert.deepEqual([problems, title], [[], 'Changed']);
      const refusal = await exportTo(seenAs(folder), selection).then(
        ({ failures }) => failures.join(),
        ({ message }) => message,
      );
      assert.match(refusal, /onebit-\w+.*: .*(read-only|permission denied)/);
      assert.deepEqual(
        [readdirSync(folder), readFileSync(join(folder, 'kept.dsf')).equals(bytes)],
        [['kept.dsf'], true],
      );
    },
  );
}
