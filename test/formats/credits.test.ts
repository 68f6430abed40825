import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { parseLyrics, readLyrics } from '../../core/formats/lyrics.ts';
import { probe, wholeTags } from '../../core/formats/open.ts';
import { applyChanges } from '../../core/formats/tags/apply-changes.ts';
import { fieldsOfAsf } from '../../core/formats/tags/asf.ts';
import { detailsOf, trackOrderOf } from '../../core/formats/tags/details.ts';
import { parseId3 } from '../../core/formats/tags/id3.ts';
import { tagsFromFields } from '../../core/formats/tags/tag-block.ts';
import { fieldsOf } from '../../core/formats/tags/values.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { uint32 } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { folderOf } from '../support/sheets.ts';
import { saved } from '../support/source-checks.ts';
import { id3Frames, latin1 } from '../support/tag-bytes.ts';

const comments = (...lines) => tagsFromFields(lines.map((line) => line.split('=')));
const fromId3 = (version, ...frames) => parseId3(id3Frames(version, frames)).tags;
const people = (tags) => detailsOf(tags).credits.map((credit) => Object.values(credit).join('|'));
const dsf = (...frames) => dsfFile(randomBytes(64), { tag: id3Frames(3, frames) });

test('the same people come from Vorbis comments, ID3v2.4 and ID3v2.3', () => {
  const expected = [
    'artist|Ada Reed|Reed, Ada|a1',
    'artist|Bo Lund|Lund, Bo|b2',
    'conductor|Cy Moss',
    'ensemble|Town Orchestra',
    'soloist|Di Vale|violin, viola',
    'lyricist|Ed Fry',
    'producer|Flo Day',
    'engineer|Gil Ray',
  ];
  const vorbis = comments(
    'ARTIST=Ada Reed & Bo Lund',
    'ARTISTS=Ada Reed',
    'ARTISTS=Bo Lund',
    'ARTISTSORT=Reed, Ada & Lund, Bo',
    'MUSICBRAINZ_ARTISTID=a1',
    'MUSICBRAINZ_ARTISTID=b2',
    'PERSONNEL=Cy Moss - Conductor',
    'ORCHESTRA=Town Orchestra',
    'PERFORMER=Di Vale (violin)',
    'PERFORMER:VIOLA=Di Vale',
    'LYRICIST=Ed Fry',
    'PRODUCER=Flo Day',
    'MIXER=Gil Ray',
  );
  const frames = (joint) => [
    ['TPE1', '\0Ada Reed & Bo Lund'],
    ['TSOP', '\0Reed, Ada & Lund, Bo'],
    ['TXXX', `\0ARTISTS\0Ada Reed${joint}Bo Lund`],
    ['TXXX', `\0MusicBrainz Artist Id\0a1${joint}b2`],
    ['TPE3', '\0Cy Moss'],
    ['TEXT', '\0Ed Fry'],
  ];
  const [players, jobs] = [
    '\0violin\0Di Vale\0viola\0Di Vale\0orchestra\0Town Orchestra',
    '\0producer\0Flo Day\0mix\0Gil Ray',
  ];
  assert.deepEqual(people(vorbis), expected);
  assert.deepEqual(people(fromId3(4, ...frames('\0'), ['TMCL', players], ['TIPL', jobs])), expected);
  assert.deepEqual(people(fromId3(3, ...frames('/'), ['IPLS', players + jobs])), expected);
});

test('a name is not cut at its own slash or ampersand, and sort names that do not pair are given to nobody', () => {
  assert.deepEqual(people(comments('ARTIST=Either/Or & Sons', 'ARTISTS=Either/Or & Sons')), [
    'artist|Either/Or & Sons',
  ]);
  assert.deepEqual(people(comments('COMPOSER=A; B; C', 'COMPOSERSORT=X', 'COMPOSERSORT=Y')), [
    'composer|A',
    'composer|B',
    'composer|C',
  ]);
});

test('plain facts are found under each of their names', () => {
  const facts = {
    credits: [],
    label: 'Hill',
    catalogueNumber: 'H 12',
    originalDate: '1959',
    discSubtitle: 'Live',
    recordingId: 'r1',
  };
  const vorbis = [
    'ORGANIZATION=Hill',
    'LABELNO=H 12',
    'ORIGINALYEAR=1959',
    'SETSUBTITLE=Live',
    'MUSICBRAINZ_TRACKID=r1',
  ];
  const frames = Object.entries({
    TPUB: '\0Hill',
    TXXX: '\0CatalogNumber\0H 12',
    TORY: '\x001959',
    TSST: '\0Live',
    UFID: 'http://musicbrainz.org\0r1',
  });
  assert.deepEqual(detailsOf(comments(...vorbis)), facts);
  assert.deepEqual(detailsOf(fromId3(3, ...frames)), facts);
});

test("a record's track numbers sort by side", () => {
  const numbers = ['A', 'a1', 'A2', 'A10', 'B1', 'B-2', 'C.1'];
  const order = (number) => trackOrderOf(comments(`TRACKNUMBER=${number}`));
  assert.deepEqual(
    numbers.toReversed().sort((a, b) => order(a) - order(b)),
    numbers,
  );
});

test("ratings are read on each player's own scale", () => {
  const popularity = (owner, bytes) =>
    bytes.map((byte) => detailsOf(fromId3(3, ['POPM', latin1(owner, [0, byte])])).rating);
  const texts = (name, values) => values.map((value) => detailsOf(comments(`${name}=${value}`)).rating);
  assert.deepEqual(popularity('Windows Media Player 9 Series', [0, 1, 64, 128, 196, 255]), [undefined, 1, 2, 3, 4, 5]);
  assert.deepEqual(popularity('MusicBee', [13, 1, 54, 118, 186, 242]), [0.5, 1, 1.5, 2.5, 3.5, 4.5]);
  assert.deepEqual(popularity('users@musicbrainz.org', [51, 102, 153, 204, 255]), [1, 2, 3, 4, 5]);
  assert.deepEqual(texts('RATING', [0, 1, 5, 10, 70, 100, '0.8', '0,5', 'good', -1]), [
    undefined,
    1,
    5,
    0.5,
    3.5,
    5,
    4,
    0.5,
    undefined,
    undefined,
  ]);
  assert.deepEqual([...texts('FMPS_RATING', ['0.3', 1]), ...texts('RATING:OWNER', ['0.4'])], [1.5, 5, 2]);
  const wma = (...pairs) => detailsOf(tagsFromFields(fieldsOfAsf(pairs.map(([id, value]) => ({ id, value }))))).rating;
  assert.deepEqual(
    [1, 25, 50, 75, 99].map((value) => wma(['WM/SharedUserRating', value])),
    [1, 2, 3, 4, 5],
  );
  assert.equal(wma(['WM/SharedUserRating', 50], ['SDB/Rating', '70']), 3.5);
  assert.equal(detailsOf(fromId3(3, ['POPM', latin1('a\0\0', uint32(300, 'BE'))])).playCount, 300);
});

const ratedFiles = process.env.ONEBIT_RATED_FILES;

test(
  'files that MediaMonkey, MusicBee and Windows rated',
  { skip: !ratedFiles && 'ONEBIT_RATED_FILES is not set' },
  async () => {
    const names = readdirSync(ratedFiles, { recursive: true }).filter((name) =>
      /^(mediaMonkey|musicBee|windows).*\/\d/.test(name),
    );
    assert.ok(names.length > 100);
    for (const name of names) {
      const given = Number.parseFloat(basename(name));
      // In WMA, MusicBee stores only whole stars.
      const stored = /^musicBee.*wma$/.test(name) ? Math.ceil(given) : given;
      assert.equal(detailsOf((await probe(join(ratedFiles, name))).tags).rating ?? 0, stored, name);
    }
  },
);

test('every value of every tag has a name that does not depend on its container', () => {
  const tags = fromId3(
    4,
    ['TPE1', '\0Ada\0Bo; Cy'],
    ['TXXX', '\0MusicBrainz Album Type\0album\0live'],
    ['WOAR', 'https://example.org/'],
    ['TXXX', '\0constructor\0x'],
  );
  assert.deepEqual(
    fieldsOf(tags).map((field) => field.join('=')),
    [
      'ARTIST=Ada',
      'ARTIST=Bo; Cy',
      'RELEASETYPE=album',
      'RELEASETYPE=live',
      'CONSTRUCTOR=x',
      'WEBSITE=https://example.org/',
    ],
  );
  assert.deepEqual(fieldsOf({ ...tags, artist: 'Di', other: {} }), [['ARTIST', 'Di']]);
});

test('a change of people takes their sort names and ids along, and leaves other roles as they were', () => {
  const tags = comments(
    'ARTIST=Ada',
    'ARTISTS=Ada',
    'ARTISTSORT=Reed',
    'PERSONNEL=Bo - Conductor, piano',
    'PERFORMER=Cy (oboe)',
  );
  assert.deepEqual(people(applyChanges(tags, { tags: { artist: 'Di' }, credits: { conductor: [{ name: 'Ed' }] } })), [
    'artist|Di',
    'conductor|Ed',
    'soloist|Cy|oboe',
    'soloist|Bo|piano',
  ]);
  assert.deepEqual(
    people(applyChanges(tags, { credits: { soloist: null, artist: [{ name: 'Ada' }, { name: 'Di' }] } })),
    ['artist|Ada|Reed', 'artist|Di|Di', 'conductor|Bo'],
  );
});

test('giant tags are cut short for display, and are whole for a conversion', async () => {
  const giant = 'Dawn '.repeat(200_000).trim();
  const others = Array.from({ length: 400 }, (_, index) => ['TXXX', `\0N${index}\0${giant.slice(0, 5000)}`]);
  const path = saved('dsf', dsf(['TIT2', `\0${giant}`], ['TPE1', `\0${giant}\0Bo`], ...others));
  const { tags } = await probe(path);
  assert.match(tags.title, /^Dawn .{3994}…$/);
  assert.ok(JSON.stringify(tags).length < 100_000, `${JSON.stringify(tags).length} characters`);
  assert.equal((await wholeTags({ path })).title, giant);
});

test('lyrics: times in each form, an offset, and plain text', () => {
  const timed = parseLyrics(
    '[ar:Trio]\r\n[offset:+500]\n[00:12.5][1:02:03.004]La <00:13.00> la\n[00:02]First\n[00:20.25]',
  );
  assert.deepEqual(timed, {
    timed: true,
    lines: [
      { text: 'First', seconds: 1.5 },
      { text: 'La la', seconds: 12 },
      { text: '', seconds: 19.75 },
      { text: 'La la', seconds: 3722.504 },
    ],
  });
  assert.deepEqual(parseLyrics('[Chorus]\n\nLa\n'), {
    timed: false,
    lines: [{ text: '[Chorus]' }, { text: '' }, { text: 'La' }],
  });
  assert.equal(parseLyrics('[ti:Title]\n'), undefined);
});

test('timed lyrics come before plain ones, and a file before a tag', async () => {
  const plain = ['USLT', '\0eng\0Plain'];
  const synced = ['SYLT', latin1('\0eng\x02\x01\0One\0', uint32(1500, 'BE'), 'Two\0', uint32(61_000, 'BE'))];
  const at = folderOf({
    'a.dsf': dsf(plain),
    'b.dsf': dsf(plain, synced),
    'b.lrc': 'Untimed',
    'c.dsf': dsf(synced),
    'C.LRC': latin1('[00:01]Été à Genève'),
    'd.dsf': dsf(),
  });
  const read = (name) => readLyrics({ path: at(`${name}.dsf`) });
  assert.deepEqual(await read('a'), { timed: false, lines: [{ text: 'Plain' }], source: 'tag' });
  assert.deepEqual((await read('b')).lines, [
    { text: 'One', seconds: 1.5 },
    { text: 'Two', seconds: 61 },
  ]);
  assert.deepEqual(await read('c'), { timed: true, lines: [{ text: 'Été à Genève', seconds: 1 }], source: 'file' });
  assert.equal(await read('d'), undefined);
});
