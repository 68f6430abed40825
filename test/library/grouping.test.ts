import assert from 'node:assert/strict';
import { renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { colourOf, libraryRig, picture } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { imageOf, putFile, writeLongTrack } from '../support/shelf.ts';

const rig = libraryRig({ after });
const { api } = rig;
const at = (path) => join(rig.music, path);
const named = async (title) =>
  Promise.all((await rig.albums()).filter((album) => album.title === title).map(({ id }) => api.library.album({ id })));
const discsOf = ({ discs }) => discs.map(({ number, tracks }) => [number, ...tracks.map(({ title }) => title)]);
const shapeOf = async (title) => (await named(title)).map(({ versions }) => versions.map(discsOf));
const PDF = '%PDF-1.4\n%%EOF\n';

function album(folder, ending, lengths, tags) {
  for (const [index, [title, seconds]] of Object.entries(lengths).entries())
    writeLongTrack(at(`${folder}/${index + 1}.${ending}`), seconds, {
      artist: 'Trio',
      title,
      track: index + 1,
      ...tags,
    });
}

before(async () => {
  album('Box/Red', 'dsf', { Dawn: 100, Noon: 200 }, { album: 'Box', disc: '1/1', TSST: 'Early Years' });
  album('Box/Silver', 'dsf', { Dusk: 150, Night: 250 }, { album: 'Box', disc: '1/1' });
  album('Standard', 'dsf', { One: 100, Two: 200 }, { album: 'Songs' });
  album('Deluxe', 'wav', { One: 100, Two: 200, Bonus: 50 }, { album: 'Songs' });
  album('Masters/First', 'dsf', { One: 100, Two: 200 }, { album: 'Twice', date: 1999 });
  album(
    'Masters/Second',
    'dsf',
    { 'One (Remastered)': 101, Two: 203 },
    { album: 'Twice', date: 2015, CATALOGNUMBER: 'X-2' },
  );
  album('Masters/Third', 'dsf', { One: 101, Two: 202 }, { album: 'Twice', date: 2015, CATALOGNUMBER: 'X-3' });
  album('Spare/Third', 'dsf', { One: 101, Two: 202 }, { album: 'Twice', date: 2015, CATALOGNUMBER: 'X-3' });
  album('Folder of another name', 'wav', { Rain: 90, Snow: 80 }, { album: 'Twins' });
  for (const [index, seconds] of [90, 80].entries())
    writeLongTrack(at(`Folder of another name/${index + 1}.dsf`), seconds);
  for (const [side, title] of Object.entries({ B1: 'Autumn', A2: 'Meadow', A10: 'Late', A1: 'Zenith' }))
    writeLongTrack(at(`Record/${title}.dsf`), 60, { album: 'Record', artist: 'Trio', title, track: side });
  for (const [name, colour] of Object.entries({ Autumn: 'red', Winter: 'blue' })) {
    putFile(at(`Images/${name}.iso`), imageOf([{ frames: 2, title: name }], { album: name, artist: 'Octet' }));
    putFile(at(`Images/${name}.png`), await picture(colour));
    putFile(at(`Images/${name} booklet.pdf`), PDF);
  }
  album('.5 Nocturnes', 'dsf', { Dotted: 60 }, { album: 'Dotted' });
  album('.secret/Album', 'dsf', { Hidden: 60 }, { album: 'Hidden' });

  putFile(at('Box/Libretto.pdf'), PDF);
  putFile(at('Box/Red/fake.pdf'), '<script>alert(1)</script>');
  for (const [name, colour] of Object.entries({ 'page 10.tiff': 'blue', 'page 2.png': 'red', 'front.png': 'green' }))
    putFile(at(`Box/Scans/${name}`), await picture(colour, name.split('.')[1]));
  symlinkSync(putFile(join(scratchFolder(), 'private.pdf'), PDF), at('Box/link.pdf'));
  await rig.scan();
});

test('discs that all claim to be the first follow one another, and one of them can be played', async () => {
  const [{ versions }] = await named('Box');
  assert.deepEqual(versions.map(discsOf), [
    [
      [1, 'Dawn', 'Noon'],
      [2, 'Dusk', 'Night'],
    ],
  ]);
  assert.deepEqual(
    versions[0].discs.map(({ title }) => title),
    ['Early Years', null],
  );
  const played = rig.library.playable({ kind: 'disc', versionId: versions[0].id, disc: 2 });
  assert.deepEqual(
    played.map(({ info }) => info.tags.title),
    ['Dusk', 'Night'],
  );
});

test('an edition with more tracks is an album of its own, and versions are labelled by what differs', async () => {
  assert.deepEqual(
    (await named('Songs')).map(({ trackCount }) => trackCount).sort((a, b) => a - b),
    [2, 3],
  );
  assert.deepEqual((await named('Twice'))[0].versions.map(({ label }) => label.replace('DSD64 · DSF · ', '')).sort(), [
    '1999',
    '2015 · X-2',
    '2015 · X-3 · Masters',
    '2015 · X-3 · Spare',
  ]);
});

test('an untagged copy beside tagged files is a version of their album', async () => {
  const albums = new Set(
    (await rig.tracks()).filter(({ ref }) => ref.path.includes('another name')).map(({ albumId }) => albumId),
  );
  const [id, ...others] = albums;
  assert.deepEqual([(await api.library.album({ id })).versionCount, others], [2, []]);
});

test("a record's sides give the order", async () => {
  const [{ versions }] = await named('Record');
  assert.deepEqual(
    versions[0].discs[0].tracks.map(({ position, title }) => `${position} ${title}`),
    ['A1 Zenith', 'A2 Meadow', 'A10 Late', 'B1 Autumn'],
  );
});

test('a folder whose name starts with a dot is listed, or else named as left out', async () => {
  assert.equal((await named('Dotted')).length, 1);
  assert.deepEqual(
    (await api.library.problems({})).items.map(({ message }) => message),
    [`${at('.secret')}: it is a hidden folder, so its music is left out until you rename it`],
  );
});

test('images that share a folder each have their own cover and booklet', async () => {
  for (const [title, colour] of Object.entries({ Autumn: 'red', Winter: 'blue' })) {
    const [{ coverId, versions }] = await named(title);
    assert.equal(await colourOf(await rig.library.coverFile(coverId, 64)), colour);
    const { booklets, files } = await api.library.albumFiles({ versionId: versions[0].id });
    assert.deepEqual(
      [booklets.map(({ name }) => name), files.map(({ path }) => path)],
      [[`${title} booklet.pdf`], [at(`Images/${title}.iso`)]],
    );
  }
});

test('booklets and scans are found around the discs, and nothing else is given out', async () => {
  const [{ versions }] = await named('Box');
  const { booklets, bytes } = await api.library.albumFiles({ versionId: versions[0].id });
  assert.deepEqual(
    booklets.map(({ name }) => name),
    ['Libretto.pdf', 'Red/fake.pdf', 'Scans/front.png', 'Scans/page 2.png', 'Scans/page 10.tiff'],
  );
  assert.equal(Math.round(bytes / 705_600), 700);
  const [pdf, fake, , , tiff] = await Promise.all(booklets.map(({ id }) => rig.call('bookletFile', id, 100)));
  assert.deepEqual([pdf, fake], [{ path: at('Box/Libretto.pdf'), type: 'application/pdf' }, undefined]);
  assert.deepEqual([tiff.type, await colourOf(tiff.path)], ['image/jpeg', 'blue']);
  for (const id of ['', '../library.db', `${versions[0].id}-${'0'.repeat(16)}`])
    assert.equal(await rig.call('bookletFile', id), undefined);
});

test('a split and a join last through rescans, moves and a restore, and can be undone', async (context) => {
  const [box] = await named('Box');
  const split = await api.library.splitAlbum({ selection: { kind: 'disc', versionId: box.versions[0].id, disc: 2 } });
  assert.notEqual(split.albumId, box.id);
  const songs = (await named('Songs')).sort((a, b) => b.trackCount - a.trackCount).map(({ id }) => id);
  const asDiscs = await api.library.joinAlbums({ ids: songs });
  assert.deepEqual(await shapeOf('Songs'), [
    [
      [
        [1, 'One', 'Two', 'Bonus'],
        [2, 'One', 'Two'],
      ],
    ],
  ]);
  await api.library.undo({ undoId: asDiscs.undoId });
  const joined = await api.library.joinAlbums({ ids: (await named('Songs')).map(({ id }) => id), as: 'versions' });
  const expected = [
    [[[[1, 'Dawn', 'Noon']]], [[[1, 'Dusk', 'Night']]]],
    [[[[1, 'One', 'Two', 'Bonus']], [[1, 'One', 'Two']]]],
  ];

  renameSync(at('Deluxe'), at('Moved'));
  await rig.library.scan({ reread: true });
  assert.deepEqual([await shapeOf('Box'), await shapeOf('Songs')], expected);
  assert.equal((await api.library.album({ id: joined.albumId })).regrouped, true);

  const path = join(scratchFolder(), 'backup.json');
  await api.library.backup({ path });
  const other = libraryRig(context, { music: rig.music });
  await other.library.restore(path);
  await other.scan();
  const counts = async ({ albums }) =>
    (await albums()).map(({ title, versionCount, trackCount }) => [title, versionCount, trackCount]);
  assert.deepEqual(await counts(other), await counts(rig));

  await api.library.undo({ undoId: split.undoId });
  await api.library.resetGrouping({ ids: [joined.albumId] });
  assert.deepEqual([(await named('Box')).map(({ id }) => id), (await named('Songs')).length], [[box.id], 2]);
});

test(
  'names that are not UTF-8 are listed, and a sidecar that changes is read again',
  { skip: process.platform !== 'linux' },
  async (context) => {
    const other = libraryRig(context);
    const latin1 = (path) => Buffer.from(join(other.music, path), 'latin1');
    writeLongTrack(join(other.music, 'x/x.dsf'), 60);
    renameSync(latin1('x/x.dsf'), latin1('x/Lumière.dsf'));
    renameSync(latin1('x'), latin1('Dvorák'));
    putFile(join(other.music, 'Disc.iso'), imageOf([{ frames: 2, title: 'Old' }]));
    await other.scan();
    const meta = '<track id="1"><meta name="TITLE" value="New"/></track>';
    writeFileSync(
      join(other.music, 'Disc.xml'),
      `<root><store id="0" type="SACD" version="1.1">${meta}</store></root>`,
    );
    await other.library.scan();
    assert.deepEqual(
      (await other.tracks()).map(({ title, album: name }) => [title, name]),
      [
        ['New', 'Disc'],
        ['Lumière', 'Dvorák'],
      ],
    );
  },
);
