import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { dsfFile } from '../support/dsd-files.ts';
import { colourOf, libraryRig, picture } from '../support/library-rig.ts';
import { randomBytes } from '../support/random.ts';
import { sacdImage } from '../support/sacd-image.ts';

const rig = libraryRig({ after });
const { api, library, write } = rig;
const titlesByDisc = (version) =>
  version.discs.map((disc) => [disc.number, ...disc.tracks.map((track) => track.title)]);
const named = async (title) => (await rig.albums()).filter((album) => album.title === title);

function put(path, contents) {
  mkdirSync(join(rig.music, path, '..'), { recursive: true });
  writeFileSync(join(rig.music, path), contents);
}

function area(channels) {
  const frames = Array.from({ length: 6 }, (_, index) => randomBytes(4704 * channels, index));
  return { frames, channels, tracks: ['One', 'Two'].map((title, index) => ({ start: 3 * index, length: 3, title })) };
}

function sheet(album, file) {
  const track = (number) => `TRACK 0${number} AUDIO\nTITLE "Cut ${number}"\nINDEX 01 00:00:0${3 * number - 3}\n`;
  return `PERFORMER "Sheet Band"\nTITLE "${album}"\nFILE "${file}" WAVE\n${track(1)}${track(2)}`;
}

before(async () => {
  for (const [index, artist] of ['Trio A', 'Trio B', 'Trio C'].entries())
    write(`Hits/${index}.dsf`, { album: 'Hits', artist, date: 1970 + index, title: `Hit ${index}`, track: index + 1 });
  write('Other hits/1.dsf', { album: 'Hits', artist: 'Quartet D', title: 'Lone hit', track: 4 });

  for (const disc of [10, 2, 1])
    for (const track of [2, 1])
      write(`Box/Disc ${disc}/${track}.dsf`, {
        album: 'Box',
        artist: `Band ${disc}`,
        title: `${disc}.${track}`,
        track,
        disc: '1/1',
      });
  put('Box/Folder.JPG', await picture('red', 'jpeg'));
  put('Box/back.png', await picture('blue'));
  write('Cycle/Early/1.dsf', { album: 'Cycle', albumArtist: 'Orchestra', title: 'Early', track: 1, disc: 1 });
  write('Cycle/Late/1.dsf', { album: 'Cycle', albumArtist: 'Orchestra', title: 'Late', track: 1, disc: 2 });
  put('Cycle/Scans/front.png', await picture('green'));
  write('Live CD2/1.dsf', { album: 'Live (Disc 2)', artist: 'Band', title: 'Encore', track: 1 });
  write('Live CD1/1.dsf', { album: 'Live (Disc 1)', artist: 'Band', title: 'Opener', track: 1 });

  const mass = { album: 'Sacred', artist: 'Consort', composer: 'Composer Ä' };
  write('Sacred/CD1/1.dsf', { ...mass, composer: 'Composer B', title: 'Motet', track: 1 });
  write('Sacred/CD1/2.dsf', { ...mass, title: 'Mass No. 10: I. Kyrie', track: 2 });
  write('Sacred/CD2/1.dsf', { ...mass, title: 'Mass No. 10: II. Gloria', track: 1 });
  write('Sacred/CD2/2.dsf', { ...mass, title: 'Mass No. 2: I. Kyrie', track: 2 });

  for (const track of [1, 2]) {
    const tags = { album: 'Twice', artist: 'Duo', date: 1999, title: `Song ${track}`, track };
    write(`Twice/${track}.dsf`, tags);
    write(`Twice/${track} surround.dsf`, tags, { channels: 6 });
    write(`Elsewhere/Twice/${track}.dsf`, { ...tags, album: 'Twice [DSD128]' }, { rate: 5644800 });
    write(
      `Mixed/${track}.dsf`,
      { ...tags, album: 'Mixed', artist: track === 1 ? 'Duo' : 'Duo feat. Guests' },
      { rate: 2822400 * track },
    );
  }
  write('Twice again/1.dsf', { album: 'Twice', artist: 'Duo', date: 2020, title: 'Remake', track: 1 });
  for (const [track, artist] of ['Band G', 'Band H', 'Band G'].entries())
    write(`${artist}/Strewn/${track}.dsf`, { album: 'Strewn', artist, compilation: 1, track: track + 1 });
  write('Flat/a.dsf', { album: 'Best', albumArtist: 'Band E', track: 1 });
  write('Flat/b.dsf', { album: 'Best', albumArtist: 'Band F', track: 2 });

  put('Image/disc.iso', sacdImage({ stereo: area(2), multichannel: area(6), album: 'Image', artist: 'Octet' }));
  const whole = dsfFile(randomBytes(2 * 4704 * 6));
  put('Sheet/whole.dsf', whole);
  put('Sheet/whole.cue', sheet('Sheet', 'whole.dsf'));
  put('Sheet/whole (copy).cue', sheet('Sheet', 'whole.dsf'));
  put('Apart/audio/whole.dsf', whole);
  put('Apart/sheets/whole.cue', sheet('Apart', '../audio/whole.dsf'));

  write('Some Ensemble/1975 - Bare/CD2/03 - Third Thing.dsf');
  write('Some Ensemble/1975 - Bare/CD2/10 Tenth.dsf');
  await rig.scan();
});

test('one folder and one title make one album, and the title elsewhere by another makes a second', async () => {
  assert.deepEqual(
    (await named('Hits')).map(({ artist, trackCount, compilation }) => [artist, trackCount, compilation]),
    [
      ['Quartet D', 1, false],
      ['Various Artists', 3, true],
    ],
  );
  const { albums, appearsOn } = await api.library.artist({ name: 'trio b' });
  assert.deepEqual([albums.length, appearsOn[0].title], [0, 'Hits']);
  const albumArtists = (await api.library.artists({ albumArtistsOnly: true })).items.map(({ name }) => name);
  assert.ok(albumArtists.includes('Quartet D') && !albumArtists.includes('Trio B'));
});

test('a folder to each disc makes one album, in disc order, with its cover', async () => {
  assert.equal((await named('Box')).length, 1);
  const box = await rig.album('Box');
  assert.deepEqual(box.versions.map(titlesByDisc), [
    [
      [1, '1.1', '1.2'],
      [2, '2.1', '2.2'],
      [10, '10.1', '10.2'],
    ],
  ]);
  assert.equal(await colourOf(await library.coverFile(box.coverId, 100)), 'red');
  const played = library.playable({ kind: 'albums', ids: [box.id] });
  assert.deepEqual(
    played.map(({ info }) => info.tags.title),
    ['1.1', '1.2', '2.1', '2.2', '10.1', '10.2'],
  );
  assert.ok(played.every(({ coverId }) => coverId === box.coverId));
});

test('discs join under any folder names, and with the disc in the title', async () => {
  const cycle = await rig.album('Cycle');
  assert.deepEqual(cycle.versions.map(titlesByDisc), [
    [
      [1, 'Early'],
      [2, 'Late'],
    ],
  ]);
  assert.equal(await colourOf(await library.coverFile(cycle.coverId, 64)), 'green');
  assert.deepEqual((await rig.album('Live')).versions.map(titlesByDisc), [
    [
      [1, 'Opener'],
      [2, 'Encore'],
    ],
  ]);
});

test('composers list their works, and a work its movements across discs', async () => {
  assert.deepEqual(
    (await api.library.composers({})).items.map(({ name, trackCount }) => [name, trackCount]),
    [
      ['Composer Ä', 3],
      ['Composer B', 1],
    ],
  );
  const { works } = await api.library.composer({ name: 'composer a' });
  assert.deepEqual(
    works.map((work) => [work.title, work.movementCount]),
    [
      ['Mass No. 2', 1],
      ['Mass No. 10', 2],
    ],
  );
  const { recordings } = await api.library.work({ composer: 'Composer Ä', title: 'Mass No. 10' });
  assert.deepEqual(
    recordings[0].movements.map((track) => [track.disc, track.movement]),
    [
      [1, 'I. Kyrie'],
      [2, 'II. Gloria'],
    ],
  );
  assert.equal(library.playable({ kind: 'work', composer: 'Composer Ä', title: 'Mass No. 10' }).length, 2);
  assert.equal((await api.library.composer({ name: 'Composer B' })).works[0].title, 'Motet');
  assert.deepEqual(
    (await api.library.search({ words: 'composer mass 10' })).works.map(({ title }) => title),
    ['Mass No. 10'],
  );
});

test('formats of one album are its versions, the finest stereo one first, and a later recording is apart', async () => {
  assert.deepEqual(
    (await named('Twice')).map(({ year, versionCount }) => [year, versionCount]),
    [
      [1999, 3],
      [2020, 1],
    ],
  );
  const { versions } = await rig.album('Twice');
  assert.deepEqual(
    versions.map(({ label }) => label),
    ['DSD128 · DSF', 'DSD64 · DSF', 'DSD64 5.1 · DSF'],
  );
  assert.deepEqual(
    library.playable({ kind: 'version', id: versions[2].id }).map(({ info }) => info.format.channels),
    [6, 6],
  );
  assert.equal(library.playable({ kind: 'artist', name: 'Duo' }).length, 5);
});

test('a compilation that is filed under its artists is one album', async () => {
  assert.deepEqual(
    (await named('Strewn')).map(({ artist, trackCount }) => [artist, trackCount]),
    [['Various Artists', 3]],
  );
});

test('mixed formats and guests do not split an album, and album artists do', async () => {
  assert.deepEqual(
    (await named('Mixed')).map(({ artist, versionCount }) => [artist, versionCount]),
    [['Duo', 1]],
  );
  assert.deepEqual(
    (await named('Best')).map(({ artist }) => artist),
    ['Band E', 'Band F'],
  );
});

test("an image's two areas are versions of one album", async () => {
  const { id, versions } = await rig.album('Image');
  assert.deepEqual(
    versions.map(({ label }) => label),
    ['DSD64 · SACD', 'DSD64 5.1 · SACD'],
  );
  const path = join(rig.music, 'Image/disc.iso');
  assert.equal(library.findTrack({ path, track: 2, area: 'multichannel' }).info.format.channels, 6);
  const stereo = library.playable({ kind: 'albums', ids: [id] });
  assert.deepEqual(library.findTrack({ path, track: 2 }), stereo[1]);
  const [top] = (await api.library.folder({})).folders;
  const folder = (await api.library.folder({ id: top.id })).folders.find(({ name }) => name === 'Image');
  assert.deepEqual(library.playable({ kind: 'folder', id: folder.id }), stereo);
});

test('audio under a cue sheet is listed once, wherever the sheet lies and however many copies it has', async () => {
  const tracks = (await rig.tracks()).filter(({ ref }) => /Sheet|Apart/.test(ref.path));
  assert.deepEqual(
    tracks.map(({ album, title }) => `${album} ${title}`),
    ['Apart Cut 1', 'Apart Cut 2', 'Sheet Cut 1', 'Sheet Cut 2'],
  );
  put('list.m3u', 'Sheet/whole.dsf\n');
  const { playlist } = await api.playlists.import({ path: join(rig.music, 'list.m3u') });
  assert.deepEqual(await rig.entries(playlist.id), ['Cut 1', 'Cut 2']);
});

test('untagged files take their names from their folders', async () => {
  const bare = await rig.album('Bare');
  assert.deepEqual([bare.artist, bare.year], ['Some Ensemble', 1975]);
  assert.deepEqual(bare.versions.map(titlesByDisc), [[[2, 'Third Thing', 'Tenth']]]);
  assert.deepEqual(library.playable({ kind: 'albums', ids: [bare.id] })[0].info.tags, {
    title: 'Third Thing',
    artist: 'Some Ensemble',
    album: 'Bare',
  });
});

test('folders are browsed in natural order, with a trail', async () => {
  const [top] = (await api.library.folder({})).folders;
  const box = (await api.library.folder({ id: top.id })).folders.find(({ name }) => name === 'Box');
  const { folders, trail } = await api.library.folder({ id: box.id });
  assert.deepEqual(
    folders.map(({ name }) => name),
    ['Disc 1', 'Disc 2', 'Disc 10'],
  );
  assert.deepEqual([box.trackCount, trail.map(({ id }) => id)], [6, [top.id, box.id]]);
  assert.deepEqual(await rig.titles({ filter: { folderId: folders[2].id } }), ['10.1', '10.2']);
});

test('a cover id is checked, and a file outside the library gets the picture above its disc folder', async () => {
  for (const id of ['../library.db', '', 'f'.repeat(24)]) assert.equal(await library.coverFile(id, 64), undefined);
  const id = await library.coverIdFor(join(rig.music, 'Box/Disc 2/1.dsf'));
  assert.equal(await colourOf(await library.coverFile(id, 5000)), 'red');
  assert.equal(await library.coverIdFor(join(rig.music, 'Hits/1.dsf')), null);
});
