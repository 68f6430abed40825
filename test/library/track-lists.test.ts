import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { albumIds } from '../../core/library/browse/albums.ts';
import { Conditions, trackConditions } from '../../core/library/browse/conditions.ts';
import { orderedNames } from '../../core/library/browse/names.ts';
import { trackIds } from '../../core/library/browse/track-order.ts';
import { keyOf, orderOf } from '../../core/library/browse/track-sorts.ts';
import { TRACK_JOINS } from '../../core/library/browse/tracks.ts';
import { Catalogue } from '../../core/library/catalogue/catalogue.ts';
import { trackQuery } from '../../core/library/requests.ts';
import { storeLostFolder } from '../../core/library/scan/store-folder.ts';
import { addLargeIndexes } from '../../core/library/store/large-indexes.ts';
import { Store } from '../../core/library/store/store.ts';
import { libraryRig } from '../support/library-rig.ts';
import { seededRandom } from '../support/random.ts';
import { generatedTracks, storeTracks } from '../support/stored-library.ts';

const rig = libraryRig({ after });
const { store } = rig.library;
const random = seededRandom(7);
const pick = (list) => list[Math.floor(random() * list.length)];
const SORTS = trackQuery.shape.sort.unwrap().options;
const OF_ANY_TRACK = [
  { rates: [2822400] },
  { qualities: ['dsd'], containers: ['dsf'], channels: [2] },
  { qualities: ['lossy'] },
  { catalogueNumber: 'cl 1' },
  { folderId: 9 },
  { minRating: 2 },
  { minRating: 0, maxPlays: 1 },
  { minPlays: 1, rates: [5644800] },
  { playedWithinDays: 3 },
  { notPlayedForDays: 3 },
];
const FILTERS = [
  {},
  ...OF_ANY_TRACK,
  { yearFrom: 1970, yearTo: 2010 },
  { originalYearTo: 1980 },
  { genre: 'Jazz' },
  { artist: 'Guest' },
  { person: 'Guest', role: 'albumArtist' },
  { person: 'Composer 1' },
  { label: 'Blue' },
  { favourite: true },
  { favourite: false, available: true },
  { available: false },
  { addedWithinDays: 5 },
  { words: 's', yearFrom: 1960 },
];

/** Some tracks differ from the rest of their album. */
function varied(track) {
  const odd = [
    { genre: 'jazz; Soul' },
    { genre: undefined, date: undefined },
    { artist: 'Guest', albumArtist: track.tags.artist },
    { albumArtist: 'Guest' },
    { title: pick(['!', '1984', '月']), date: '1961' },
    { other: { LABEL: 'Blue', CATALOGNUMBER: 'CL-1355', ORIGINALDATE: '1959-08-17' } },
  ];
  return random() < 0.1 ? { ...track, tags: { ...track.tags, ...pick(odd) } } : track;
}

const DAY_MS = 86_400_000;
const listenTo = (rest) =>
  store.write(() => {
    store.run('UPDATE tracks SET rating = id % 3 + 1 WHERE id % 7 = ?', rest);
    store.run('UPDATE tracks SET favourite = 1 WHERE id % 11 = ?', rest);
    store.run(
      `UPDATE tracks SET plays = id % 3 + 1, lastPlayedAt = ? - id % 2 * 9 * ${DAY_MS} WHERE id % 5 = ?`,
      Date.now(),
      rest,
    );
  });

before(() => {
  const tracks = generatedTracks(3000).map(varied);
  // Found in two goes, so that the ids of an album do not follow on.
  storeTracks(
    store,
    rig.music,
    tracks.filter(() => random() < 0.9),
  );
  storeTracks(store, rig.music, tracks);
  Catalogue.change(store, (catalogue) => {
    for (const path of store.column('SELECT path FROM folders WHERE id % 20 = 0')) storeLostFolder(catalogue, path);
    for (const track of store.all('SELECT id, folderId FROM tracks WHERE id % 97 = 0')) catalogue.depart(track);
    store.run(`UPDATE tracks SET addedAt = ? - id % 3 * 4 * ${DAY_MS}`, Date.now());
  });
  listenTo(0);
});

function plainly(column, { filter, sort = 'artist', descending = false }) {
  const { sql, values } = trackConditions(store, filter);
  return store.column(
    `SELECT ${column} FROM tracks t ${TRACK_JOINS} WHERE ${sql} ORDER BY ${orderOf(sort, descending)}`,
    values,
  );
}

async function check(query) {
  const whole = plainly('t.id', query);
  assert.deepEqual(trackIds(store, query), whole, JSON.stringify(query));
  for (const offset of [0, Math.floor(random() * whole.length), Math.max(0, whole.length - 20)]) {
    const page = { ...query, offset, limit: pick([1, 30, 30, 30, 600]) };
    const { total, items } = await rig.api.library.tracks(page);
    assert.deepEqual(
      [total, items.map(({ id }) => id)],
      [whole.length, whole.slice(offset, offset + page.limit)],
      JSON.stringify(page),
    );
  }
}

test('lists and their pages are those of the plain query, in every order', async () => {
  for (const sort of SORTS) for (const descending of [false, true]) await check({ sort, descending });
});

test('so they are with every filter', async () => {
  for (const filter of FILTERS)
    for (const descending of [false, true]) await check({ filter, sort: pick(SORTS), descending });
});

test("so they are after ratings, plays and new albums, and with a large library's indexes", async () => {
  addLargeIndexes(store, 0);
  listenTo(1);
  for (const sort of ['rating', 'plays', 'played']) await check({ sort, filter: { maxPlays: 2 } });
  storeTracks(store, rig.music, generatedTracks(100, 2));
  for (const sort of SORTS) await check({ sort, filter: pick([{}, { yearFrom: 1960 }]), descending: random() < 0.5 });
});

test('after each small change, the mended tables give what a new connection reads', async () => {
  const fresh = new Store(store.file);
  const listed = (one) => [
    ...SORTS.map((sort) => trackIds(one, { sort })),
    ...[{ genre: 'Jazz' }, { artist: 'Guest' }].flatMap((filter) => [
      trackIds(one, { filter }),
      albumIds(one, { filter }),
    ]),
    ...['albums', 'tracks'].flatMap((sort) => ['artist', 'person'].map((role) => orderedNames(one, role, { sort }))),
  ];
  const albums = [...Map.groupBy(generatedTracks(3000), ({ tags }) => tags.album).values()];
  const anyId = (table) => pick(store.column(`SELECT id FROM ${table}`));
  const retag = (changes) => (track) => varied({ ...track, tags: { ...track.tags, ...changes } });
  const changes = [
    () => storeTracks(store, rig.music, generatedTracks(12, 3 + Math.floor(random() * 1000))),
    () => storeTracks(store, rig.music, pick(albums).map(retag({ artist: 'Guest', title: 'Again' }))),
    () => storeTracks(store, rig.music, pick(albums).map(retag({ album: 'Shared', artist: 'Zed' }))),
    () => storeTracks(store, rig.music, albums[0].map(retag({ artist: 'Composer 1' }))),
    () => storeTracks(store, rig.music, albums[0]),
    () => rig.api.library.joinAlbums({ ids: store.column('SELECT id FROM albums').slice(-2) }),
    () => rig.api.library.undo({}),
    () =>
      Catalogue.change(store, (catalogue) => {
        const sql = 'SELECT id, folderId FROM tracks WHERE partId = ? OR id = (SELECT max(id) FROM tracks)';
        for (const track of store.all(sql, anyId('parts'))) catalogue.depart(track);
      }),
  ];
  listed(store);
  for (const [step, change] of [...changes, ...changes, ...changes].entries()) {
    await Promise.resolve(change());
    if (random() < 0.25) continue;
    fresh.open();
    assert.deepEqual(listed(store), listed(fresh), `step ${step}`);
    fresh.close();
  }
  assert.ok(store.value('SELECT count(*) FROM arrangements') >= 24);
});

test('an album passes a filter on tracks if one of its tracks does', async () => {
  for (const filter of OF_ANY_TRACK) {
    const albums = await rig.albums({ filter, limit: 1000 });
    assert.deepEqual(new Set(albums.map(({ id }) => id)), new Set(plainly('a.id', { filter })), JSON.stringify(filter));
  }
});

test('the index of albums finds what their words would, after some have been retitled or have gone', async () => {
  const retitled = generatedTracks(100, 2).map((track) => ({ ...track, tags: { ...track.tags, album: 'K525 Anew' } }));
  storeTracks(store, rig.music, retitled);
  Catalogue.change(store, (catalogue) => {
    for (const track of store.all('SELECT id, folderId FROM tracks WHERE folderId % 9 = 0')) catalogue.depart(track);
  });
  for (const words of ['s', 'silver h', '2', 'k52', 'anew', '月光', 'composer 1st']) {
    const { sql, values } = new Conditions().addWords(words, 'words', 'title');
    const wanted = store.column(`SELECT id FROM albums WHERE ${sql}`, values);
    const listed = await rig.albums({ filter: { words }, limit: 1000 });
    const { albums } = await rig.api.library.search({ words });
    assert.deepEqual([new Set(listed.map(({ id }) => id)), albums.total], [new Set(wanted), wanted.length], words);
  }
});

test('each letter of the index is where the plain query first has it', async () => {
  const letterOf = (text) => (/^[a-z]/.test(text) ? text[0].toUpperCase() : text < 'a' ? '#' : '…');
  for (const sort of ['artist', 'title', 'composer', 'album'])
    for (const query of [{ sort }, { sort, descending: true, filter: { yearFrom: 1990 } }]) {
      const letters = plainly(sort === 'album' ? 'a.titleSort' : keyOf(sort), query).flatMap((text) =>
        text === null ? [] : letterOf(text),
      );
      assert.deepEqual(
        await rig.call('letterIndex', { list: 'tracks', query }),
        [...new Set(letters)].map((letter) => ({ letter, offset: letters.indexOf(letter) })),
      );
    }
});
