import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import * as fc from 'fast-check';
import { libraryRig, selecting } from '../support/library-rig.ts';

const rig = libraryRig({ after });
const { api } = rig;
const MARKUP = `<img src=x> "quoted" '); DROP TABLE tracks;--`;
const TITLES = [
  'Café del Mar',
  'Straße',
  'ŁÓDŹ',
  '春の海と月光曲',
  'ガラス',
  'カラス',
  'Ночь',
  "Don't Stop",
  'Rock AND Roll',
  '100%',
  '!!!',
  MARKUP,
  'Ｗｉｄｅ',
  'Nai\u0308ve',
  '아리랑',
];
const found = async (words, filter) =>
  (await api.library.search({ words, filter })).tracks.items.map(({ title }) => title);

before(async () => {
  for (const [index, title] of TITLES.entries())
    rig.write(`a/${index}.dsf`, {
      title,
      artist: 'AB/CD',
      album: 'Évry',
      genre: 'Folk; Jazz',
      date: 1960,
      track: index + 1,
    });
  rig.write(
    'b/1.dsf',
    { title: 'Evry day', artist: 'The Zeta Band', album: 'Second', genre: 'Jazz', date: 2001 },
    { rate: 5644800 },
  );
  rig.write(
    'c/1.dsf',
    { title: 'Evry', artist: 'Mu Band', album: 'Third', genre: 'Rock', date: 1980 },
    { channels: 6 },
  );
  await rig.scan();
});

test('search is blind to case, accents and width, and finds parts of unspaced titles', async () => {
  const cases = {
    'CAFE m': 'Café del Mar',
    'mar café': 'Café del Mar',
    strasse: 'Straße',
    lodz: 'ŁÓDŹ',
    月光: '春の海と月光曲',
    海: '春の海と月光曲',
    ｶﾞﾗ: 'ガラス',
    リ: undefined,
    光月: undefined,
    리랑: '아리랑',
    НОЧ: 'Ночь',
    dont: "Don't Stop",
    'don’t': "Don't Stop",
    AND: 'Rock AND Roll',
    wide: 'Ｗｉｄｅ',
    naïve: 'Nai\u0308ve',
    '%': '100%',
    '!!!': '!!!',
    _: undefined,
    [MARKUP]: MARKUP,
  };
  for (const [words, title] of Object.entries(cases)) assert.deepEqual(await found(words), title ? [title] : [], words);
});

test('one call finds every kind, with the closest title first', async () => {
  await api.playlists.create({ name: 'Evry mix' });
  const results = await api.library.search({ words: 'evry', limit: 3 });
  assert.deepEqual(
    results.tracks.items.slice(0, 2).map(({ title }) => title),
    ['Evry', 'Evry day'],
  );
  assert.deepEqual(
    [results.tracks.total, results.albums.items[0].title, results.playlists[0].name],
    [17, 'Évry', 'Evry mix'],
  );
  for (const words of ['abcd', 'ab/cd', 'cd'])
    assert.equal((await api.library.search({ words })).artists[0].name, 'AB/CD');
});

test('any text can be searched for, and the two ways of searching agree', async () => {
  const syntax = fc.array(
    fc.constantFrom(...'"*^:(){}+-\\%_\'\0 \u0301\ud800'.split(''), 'OR', 'NOT', 'NEAR', 'title', 'e', '月'),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        fc.string({ unit: 'binary' }),
        syntax.map((parts) => parts.join('')),
      ),
      async (words) => {
        const { tracks, corrected = words } = await api.library.search({ words });
        if (words.trim())
          assert.equal(tracks.total, (await api.library.tracks({ filter: { words: corrected } })).total);
      },
    ),
    { seed: 6, numRuns: 300 },
  );
});

test('filters narrow tracks, albums and search', async () => {
  await api.library.rate({ selection: selecting(await rig.track('Evry')), rating: 4 });
  const cases = [
    [{ rates: [5644800] }, ['Second']],
    [{ channels: [6] }, ['Third']],
    [{ yearFrom: 1970, yearTo: 1990 }, ['Third']],
    [{ genre: 'jazz' }, ['Évry', 'Second']],
    [{ artist: 'mu band' }, ['Third']],
    [{ minRating: 4 }, ['Third']],
    [{ qualities: ['lossy'] }, []],
    [{ containers: ['dsf'], qualities: ['dsd'], rates: [], addedWithinDays: 1 }, ['Évry', 'Third', 'Second']],
  ];
  for (const [filter, albums] of cases) {
    assert.deepEqual(
      (await rig.albums({ filter })).map(({ title }) => title),
      albums,
    );
    assert.deepEqual([...new Set((await rig.tracks({ filter, sort: 'artist' })).map(({ album }) => album))], albums);
  }
  assert.deepEqual(await found('evry', { rates: [5644800] }), ['Evry day']);
  const { rates, genres, years } = await api.library.facets();
  assert.deepEqual(
    [rates.map(({ label }) => label), genres, years],
    [
      ['DSD64', 'DSD128'],
      ['Folk', 'Jazz', 'Rock'],
      [1960, 1980, 2001],
    ],
  );
});

test('in every order, the pages add up to the list, and rows of it can be selected', async () => {
  for (const sort of [
    'artist',
    'album',
    'title',
    'composer',
    'genre',
    'year',
    'seconds',
    'format',
    'rating',
    'plays',
    'played',
    'added',
    'path',
  ])
    for (const descending of [false, true]) {
      const query = { sort, descending };
      const pages = await Promise.all([0, 7, 14].map((offset) => api.library.tracks({ ...query, offset, limit: 7 })));
      const ids = pages.flatMap((page) => page.items.map(({ id }) => id));
      assert.deepEqual([pages[2].total, new Set(ids).size], [17, 17]);
      const rows = [{ start: 5, end: 9 }];
      assert.deepEqual(
        rig.library.playable({ kind: 'query', query, rows }).map(({ id }) => id),
        ids.slice(5, 9),
      );
    }
  const firstAlbums = { artist: 'Second', title: 'Third', year: 'Second', format: 'Second', played: 'Third' };
  rig.library.recordPlay((await rig.track('Evry')).id);
  for (const [sort, title] of Object.entries(firstAlbums))
    assert.equal((await rig.albums({ sort, descending: true }))[0].title, title, sort);
  assert.equal((await api.library.genres({ sort: 'albums', descending: true })).items[0].name, 'Jazz');
});
