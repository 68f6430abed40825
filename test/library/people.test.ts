import assert from 'node:assert/strict';
import { chmodSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { imageOf, putFile, writeLongTrack } from '../support/shelf.ts';

const rig = libraryRig({ after });
const { api } = rig;
const at = (path) => join(rig.music, path);
const write = (name, tags) =>
  writeLongTrack(at(`${name}/1.dsf`), 1, { album: name, title: name, artist: 'Zeta Consort', ...tags });
const names = async (list, query = {}) => (await api.library[list](query)).items.map(({ name }) => name);
const albumsWhere = async (filter) => (await rig.albums({ filter, sort: 'title' })).map(({ title }) => title);
const ID = '00000000-0000-4000-8000-000000000001';

before(async () => {
  write('Full', { composer: 'Johann Sebastian Bach', TSOC: 'Bach, Johann Sebastian', MUSICBRAINZ_COMPOSERID: ID });
  write('By id', { composer: 'J.S. Bach', MUSICBRAINZ_COMPOSERID: ID });
  write('Turned', { composer: 'Bach, Johann Sebastian' });
  write('Stray', { composer: 'Joh. Seb. Bach' });
  write('Son', { composer: 'Carl Bach', TSOC: 'Bach' });
  write('Other son', { composer: 'Wilhelm Bach', TSOC: 'Bach' });
  write('Duets', { artist: 'Ada Reed & Bo Lund', ARTISTS: ['Ada Reed', 'Bo Lund'], TSOP: 'Reed, Ada & Lund, Bo' });
  write('The Seasons', {
    title: 'Concerto No. 1: I. Allegro',
    composer: 'Antonio Vivaldi',
    TSOC: 'Vivaldi, Antonio',
    TPE3: 'Cy Marsh',
    ORCHESTRA: 'Harbour Strings',
    TMCL: ['violin', 'Ada Reed'],
    TIPL: ['producer', 'Bo Lund'],
    TPUB: 'Lantern',
    CATALOGNUMBER: 'LN 479-12',
    TDOR: '1961',
    date: 2010,
  });
  write('Rival', { title: 'Concerto No. 1: I. Allegro', composer: 'Antonio Vivaldi' });
  putFile(
    at('Image/disc.iso'),
    imageOf(
      [
        { frames: 2, title: 'Dwan' },
        { frames: 2, title: 'Dusk' },
      ],
      { album: 'Imgae', artist: 'Octet' },
    ),
  );
  await rig.scan();
});

test('ids and sort names join spellings, and give the order of people, albums and tracks', async () => {
  assert.deepEqual((await names('composers')).slice(2), ['Johann Sebastian Bach', 'Joh. Seb. Bach', 'Antonio Vivaldi']);
  const bach = await api.library.person({ name: 'j s bach' });
  assert.deepEqual(
    [bach.name, bach.aliases, bach.albumCount],
    ['Johann Sebastian Bach', ['Bach, Johann Sebastian', 'J.S. Bach'], 3],
  );
  assert.deepEqual(await names('artists'), ['Bo Lund', 'Octet', 'Ada Reed', 'Zeta Consort']);
  assert.deepEqual(
    (await rig.albums()).slice(0, 2).map(({ artist }) => artist),
    ['Octet', 'Ada Reed & Bo Lund'],
  );
  assert.deepEqual((await rig.titles({ sort: 'composer' })).slice(2, 6), ['By id', 'Full', 'Turned', 'Stray']);
  assert.deepEqual(await api.library.index({ list: 'composers' }), [
    { letter: 'B', offset: 0 },
    { letter: 'J', offset: 3 },
    { letter: 'V', offset: 4 },
  ]);
  assert.deepEqual(
    (await api.library.index({ list: 'albums', query: { sort: 'title', descending: true } })).slice(0, 3),
    [
      { letter: 'T', offset: 0 },
      { letter: 'S', offset: 1 },
      { letter: 'R', offset: 4 },
    ],
  );
});

test('a person has one page, with albums by role and the works that they perform', async () => {
  const ada = await api.library.person({ name: 'Ada Reed' });
  assert.deepEqual(
    ada.roles.map(({ role, albums }) => [role, albums[0].title]),
    [
      ['albumArtist', 'Duets'],
      ['soloist', 'The Seasons'],
    ],
  );
  assert.deepEqual([ada.instruments, ada.performed.map(({ title }) => title)], [['violin'], ['Concerto No. 1']]);
  const work = { composer: 'Antonio Vivaldi', title: 'Concerto No. 1' };
  const [recording, ...others] = (await api.library.work({ ...work, person: 'Ada Reed' })).recordings;
  assert.deepEqual([others, (await api.library.work(work)).recordingCount], [[], 2]);
  assert.deepEqual(
    recording.credits.slice(2).map(({ role, name }) => `${role} ${name}`),
    ['conductor Cy Marsh', 'ensemble Harbour Strings', 'soloist Ada Reed', 'producer Bo Lund'],
  );
  assert.equal(
    rig.library.playable({ kind: 'work', ...work, versionId: recording.versionId })[0].albumId,
    recording.album.id,
  );
  assert.deepEqual([await names('people', { role: 'conductor' }), await names('labels')], [['Cy Marsh'], ['Lantern']]);
});

test('roles, labels, catalogue numbers and original dates are filtered and searched', async () => {
  const filters = [
    { person: 'ada reed', role: 'soloist' },
    { person: 'Cy Marsh' },
    { label: 'lantern' },
    { catalogueNumber: 'ln47912' },
    { originalYearFrom: 1960, originalYearTo: 1970 },
    ...['marsh', 'harbour strings', 'lantern', 'LN47912', '479 12', '1961'].map((words) => ({ words })),
  ];
  for (const filter of filters) {
    const ofTracks = (await rig.tracks({ filter })).map(({ album }) => album);
    assert.deepEqual([await albumsWhere(filter), ofTracks], [['The Seasons'], ['The Seasons']], JSON.stringify(filter));
  }
  assert.deepEqual(await albumsWhere({ person: 'Bo Lund', role: 'albumArtist' }), ['Duets']);
  assert.deepEqual(await albumsWhere({ person: 'Bo Lund' }), ['Duets', 'The Seasons']);
});

test('a merge lasts through a rescan and is undone, and names that the tags joined can be parted', async () => {
  const listed = await names('composers');
  const { undoId } = await api.library.mergePeople({ from: 'Joh. Seb. Bach', into: 'J.S. Bach' });
  await rig.library.scan({ reread: true });
  assert.deepEqual(await albumsWhere({ composer: 'Joh. Seb. Bach' }), ['By id', 'Full', 'Stray', 'Turned']);
  assert.equal((await api.library.composer({ name: 'Joh. Seb. Bach' })).name, 'Johann Sebastian Bach');
  await api.library.undo({ undoId });
  assert.deepEqual(await names('composers'), listed);
  await api.library.unmergePerson({ name: 'J.S. Bach' });
  assert.deepEqual(await albumsWhere({ composer: 'Johann Sebastian Bach' }), ['Full', 'Turned']);
  await api.library.undo({});
  assert.deepEqual(await names('composers'), listed);
});

test('credits and details are written to a file, and an undo gives back its bytes or keeps a later edit', async () => {
  const selection = selecting((await rig.tracks({ filter: { label: 'Lantern' } }))[0]);
  const bytes = readFileSync(at('The Seasons/1.dsf'));
  const credits = { conductor: [], soloist: [{ name: 'Di Vale', instrument: 'oboe' }] };
  const edit = () => api.tags.edit({ selection, tags: { label: 'Willow', artistSort: 'Consort, Zeta', credits } });
  const { editId } = await edit();
  const shown = await api.tags.read({ selection });
  assert.deepEqual(
    [shown.tags.label, shown.tags.artistSort, shown.credits.soloist, shown.credits.conductor],
    ['Willow', 'Consort, Zeta', credits.soloist, undefined],
  );
  assert.deepEqual([await names('labels'), (await names('artists'))[0]], [['Willow'], 'Zeta Consort']);
  await api.tags.undo({ editId });
  assert.ok(readFileSync(at('The Seasons/1.dsf')).equals(bytes));

  const first = await edit();
  await api.tags.edit({ selection, tags: { genre: 'Baroque' } });
  await api.tags.undo({ editId: first.editId });
  const { tags, credits: now } = await api.tags.read({ selection });
  assert.deepEqual([tags.label, tags.genre, now.conductor], ['Lantern', 'Baroque', [{ name: 'Cy Marsh' }]]);
});

test('corrections to an image and a read-only file follow them, are backed up, and are undone', async (context) => {
  const { id } = await rig.album('Imgae');
  const image = readFileSync(at('Image/disc.iso'));
  chmodSync(at('Stray/1.dsf'), 0o444);
  const both = selecting(await rig.track('Dwan'), await rig.track('Stray'));
  assert.equal((await api.tags.read({ selection: both })).libraryOnlyCount, 2);
  const retitled = await api.tags.edit({
    selection: { kind: 'albums', ids: [id] },
    tags: { album: 'Image', credits: { conductor: [{ name: 'Eve Stone' }] } },
  });
  assert.deepEqual(await api.tags.edit({ selection: both, tags: { title: 'Dawn' } }), {
    editId: retitled.editId + 1,
    changed: 2,
    problems: [],
  });
  assert.equal((await api.library.album({ id })).title, 'Image');
  const [playable] = rig.library.playable({ kind: 'albums', ids: [id] });
  assert.deepEqual([playable.info.tags.title, playable.corrections.length], ['Dawn', 2]);

  renameSync(at('Image'), at('Moved'));
  await rig.library.scan({ reread: true });
  const path = join(scratchFolder(), 'backup.json');
  await api.library.backup({ path });
  const other = libraryRig(context, { music: rig.music });
  await other.library.restore(path);
  await other.scan();
  for (const one of [rig, other])
    assert.deepEqual(
      [await one.titles({ filter: { words: 'stone image' } }), await one.titles({ filter: { words: 'dawn' } })],
      [
        ['Dawn', 'Dusk'],
        ['Dawn', 'Dawn'],
      ],
    );

  await api.tags.undo({ editId: retitled.editId });
  assert.deepEqual([(await api.library.album({ id })).title, await names('people', { words: 'stone' })], ['Imgae', []]);
  assert.ok(readFileSync(at('Moved/disc.iso')).equals(image));
});

test('similar music shares people with what was played, and leaves out what is queued', async () => {
  const ids = async (...titles) => Promise.all(titles.map(async (title) => (await rig.track(title)).id));
  const [duets] = await ids('Duets');
  assert.deepEqual(
    await rig.call('similarTracks', await ids('Full'), await ids('Son'), 50).then((found) => found.length),
    6,
  );
  assert.deepEqual(
    await rig.call('similarTracks', [duets], [], 5),
    (await rig.tracks({ filter: { label: 'Lantern' } })).map(({ id }) => id),
  );
});
