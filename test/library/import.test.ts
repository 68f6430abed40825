import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { readItunesLibrary } from '../../core/library/import/itunes.ts';
import { parsePlist } from '../../core/library/import/plist.ts';
import { cancel, fractionOf, newProgress } from '../../core/library/shared-progress.ts';
import { libraryRig, selecting } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { putFile, writeLongTrack } from '../support/shelf.ts';

const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(value) {
  if (value instanceof Date) return `<date>${value.toISOString().replace('.000', '')}</date>`;
  if (Array.isArray(value)) return `<array>\n${value.map(element).join('\n')}</array>`;
  if (typeof value === 'boolean') return `<${value}/>`;
  if (typeof value === 'object')
    return `<dict>\n${Object.entries(value)
      .map(([key, one]) => `\t<key>${escaped(key)}</key>${element(one)}\n`)
      .join('')}</dict>`;
  return typeof value === 'number' ? `<integer>${value}</integer>` : `<string>${escaped(value)}</string>`;
}

const plist = (value) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "PropertyList-1.0.dtd">\n<plist version="1.0">\n${element(value)}\n</plist>\n`;
const located = (path) => `file://localhost/C:/Users/Old/Music/${encodeURI(path.normalize('NFD'))}`;
const items = (...ids) => ids.map((id) => ({ 'Track ID': id }));
const [PLAYED, ADDED] = [new Date('2020-05-06T07:08:09Z'), new Date('2009-01-02T03:04:05Z')];

const LIBRARY = plist({
  Tracks: {
    1: {
      Name: 'Café',
      Location: located('Trio/Été & Co/01 Café.dsf'),
      Rating: 80,
      'Play Count': 7,
      'Play Date UTC': PLAYED,
      'Date Added': ADDED,
      Loved: true,
    },
    2: { Name: 'Mine', Location: located('trio/été & co/02 MINE.dsf'), Rating: 100 },
    3: {
      Name: 'Converted',
      Artist: 'Trio',
      Album: 'Other',
      Location: located('x/03.m4a'),
      'Total Time': 61_000,
      Rating: 60,
      'Rating Computed': true,
      'Play Count': 2,
    },
    4: { Name: 'Converted', Artist: 'Trio', 'Total Time': 300_000, Rating: 20 },
    5: { Name: 'Intro', Artist: 'Stranger', Location: located('Stranger/Other/04 Intro.dsf'), Rating: 20 },
  },
  Playlists: [
    { Name: 'Library', Master: true, 'Playlist Items': items(1, 2, 3) },
    { Name: 'Music', 'Distinguished Kind': 4, 'Playlist Items': items(1) },
    { Name: 'Folder', Folder: true, 'Playlist Items': items(1) },
    { Name: 'Soirée <1>', 'Playlist Items': items(3, 4, 1, 3) },
  ],
});

test('an import finds moved files, lists the rest, changes nothing the second time, and is undone', async (context) => {
  const rig = libraryRig(context);
  for (const path of ['Été & Co/01 Café', 'Été & Co/02 Mine', 'Other/03 Converted', 'Other/04 Intro'])
    writeLongTrack(join(rig.music, `Trio/${path}.dsf`), 60);
  await rig.scan();
  await rig.api.library.rate({ selection: selecting(await rig.track('Mine')), rating: 1 });
  rig.library.recordPlay((await rig.track('Converted')).id);
  const before = await rig.tracks();
  const folder = scratchFolder();
  const path = putFile(join(folder, 'Library.xml'), LIBRARY);

  const { undoId, unmatched, ...counts } = await rig.api.library.import({ path });
  assert.deepEqual(
    [counts, unmatched.map(({ title }) => title)],
    [{ matched: 3, ratings: 1, plays: 2, playlists: 1 }, ['Converted', 'Intro']],
  );
  const imported = await rig.tracks();
  assert.deepEqual(
    imported.map(({ rating, plays, favourite }) => [rating, plays, favourite]),
    [
      [4, 7, true],
      [1, 0, false],
      [0, 3, false],
      [0, 0, false],
    ],
  );
  assert.deepEqual([imported[0].lastPlayedAt, (await rig.album('Été & Co')).addedAt], [+PLAYED, +ADDED]);
  const [playlist] = await rig.api.playlists.list();
  assert.deepEqual([playlist.name, await rig.entries(playlist.id)], ['Soirée <1>', ['Converted', 'Café', 'Converted']]);

  const forms = [LIBRARY, `\ufeff${LIBRARY.replaceAll('\n', '\r\n')}`, Buffer.from(`\ufeff${LIBRARY}`, 'utf16le')];
  for (const form of forms)
    assert.deepEqual(await rig.api.library.import({ path: putFile(path, form) }), {
      matched: 3,
      ratings: 0,
      plays: 0,
      playlists: 0,
      unmatched,
      undoId: null,
    });
  assert.deepEqual(await rig.tracks(), imported);

  const backup = join(folder, 'backup.json');
  await rig.api.library.backup({ path: backup });
  await rig.api.library.undo({ undoId });
  assert.deepEqual([await rig.tracks(), await rig.api.playlists.list()], [before, []]);
  await rig.library.restore(backup);
  assert.deepEqual(await rig.tracks(), imported);

  const refused = [
    [LIBRARY.slice(0, -200), /Library\.xml: it is cut short\. In iTunes/],
    ['', /Library\.xml: it is empty\. In iTunes/],
    [readFileSync(backup), /not an exported library/],
    [`<plist>${'<array>'.repeat(100)}`, /nested more than 32 deep/],
  ];
  for (const [contents, message] of refused)
    await assert.rejects(rig.api.library.import({ path: putFile(path, contents) }), message);
});

test('undoing an import leaves the ratings, favourites and playlist edits made since', async (context) => {
  context.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  const rig = libraryRig(context);
  for (const path of ['Été & Co/01 Café', 'Other/03 Converted'])
    writeLongTrack(join(rig.music, `Trio/${path}.dsf`), 60);
  await rig.scan();
  const { undoId } = await rig.api.library.import({ path: putFile(join(scratchFolder(), 'Library.xml'), LIBRARY) });
  context.mock.timers.tick(1000);
  const [[first, second], [{ id }]] = [await rig.tracks(), await rig.api.playlists.list()];
  await rig.api.library.rate({ selection: selecting(first, second), rating: 2 });
  await rig.api.library.favourTracks({ selection: selecting(second), favourite: true });
  await rig.api.playlists.add({ id, selection: selecting(first) });
  await rig.api.library.undo({ undoId });
  assert.deepEqual(
    (await rig.tracks()).map(({ rating, plays, favourite }) => [rating, plays, favourite]),
    [
      [2, 0, false],
      [2, 0, true],
    ],
  );
  assert.equal((await rig.entries(id)).length, 4);
});

test('no-break spaces from an editor hide no field', async () => {
  const read = (text) => readItunesLibrary(putFile(join(scratchFolder(), 'Library.xml'), text));
  const { tracks, playlists } = await read(LIBRARY.replace(/<key>.*?</g, (key) => key.replaceAll(' ', '\u00a0')));
  assert.deepEqual([tracks[0].plays, tracks[0].lastPlayedAt, playlists.length], [7, +PLAYED, 1]);
});

test('an import that is cancelled changes nothing, however far it had come', async (context) => {
  const rig = libraryRig(context);
  writeLongTrack(join(rig.music, 'Trio/Été & Co/01 Café.dsf'), 60);
  await rig.scan();
  const before = await rig.tracks();
  const path = putFile(join(scratchFolder(), 'Library.xml'), LIBRARY);
  const early = newProgress();
  cancel(early);
  await assert.rejects(rig.call('importLibrary', path, early), { code: 'cancelled' });

  const late = newProgress();
  const { store } = rig.library;
  const run = store.run.bind(store);
  context.mock.method(store, 'run', (sql, ...values) => {
    if (sql.startsWith('INSERT INTO undoSteps')) cancel(late);
    return run(sql, ...values);
  });
  await assert.rejects(rig.call('importLibrary', path, late), { code: 'cancelled' });
  assert.ok(fractionOf(late) > 0.5);
  assert.deepEqual(
    [await rig.tracks(), await rig.api.playlists.list(), await rig.api.library.undoable()],
    [before, [], []],
  );
});

test('any property list is read back, and a damaged one gives a value or a plain error', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.string({ unit: 'grapheme' }),
      fc.integer(),
      fc.boolean(),
      fc.array(tie('value')),
      fc.dictionary(fc.string(), tie('value')),
    ),
  }));
  const asMaps = (one) =>
    Array.isArray(one)
      ? one.map(asMaps)
      : typeof one === 'object'
        ? new Map(Object.entries(one).map(([key, inner]) => [key, asMaps(inner)]))
        : one;
  fc.assert(
    fc.property(value, (one) => assert.deepEqual(parsePlist(plist(one)), asMaps(one))),
    { seed: 1 },
  );
  const place = fc.nat(LIBRARY.length);
  const noise = fc.constantFrom('', '<', '>', '</dict>', '<![CDATA[', '<!--', '&#99999999;', '&#x110000;', '<key/>');
  fc.assert(
    fc.property(place, place, noise, (from, to, text) => {
      try {
        parsePlist(LIBRARY.slice(0, from) + text + LIBRARY.slice(to));
      } catch (error) {
        assert.match(error.message, /^its? /);
      }
    }),
    { seed: 2, numRuns: 500 },
  );
});
