import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import * as fc from 'fast-check';
import { editDistance } from '../../core/library/search/spelling.ts';
import { libraryRig } from '../support/library-rig.ts';
import { generatedTracks, storeTracks } from '../support/stored-library.ts';

const rig = libraryRig({ after });
const { store } = rig.library;
const MOVEMENTS = ['I. Allegro', 'II. Andante', 'III. Menuetto', 'IV. Presto', '5. Finale'];
const count = (length, make) => Array.from({ length }, (_, index) => make(index + 1));

function album(artist, title, titles, tags = {}) {
  return titles.map((name, at) => ({
    path: `${artist}/${title}/${at}.dsf`,
    tags: { artist, album: title, title: name, trackNumber: at + 1, ...tags },
  }));
}

const works = (composer, title, names, other) =>
  album(
    'Harbour Philharmonic',
    title,
    names.flatMap((name) => MOVEMENTS.map((movement) => `${name}: ${movement}`)),
    { composer, other },
  );

/** Each is stored before what is wanted, so that the order of storing cannot help. */
const DECOYS = [
  ...count(30, (n) =>
    album(
      `Some Band ${n}`,
      `Whatever ${n}`,
      count(
        14,
        (track) =>
          [
            'Something What',
            'What Is So',
            'So Long, What Next',
            'Blue Kind of Love',
            'Take It Five Times',
            'Yesterdays',
            'Time Is Out',
          ][track % 7],
      ),
    ),
  ),
  ...count(4, (n) =>
    works(
      'Ludwig van Beethoven',
      `Sonatas ${n}`,
      count(32, (number) => `Piano Sonata No. ${number}, Op. ${number + 49}`),
    ),
  ),
  works('Ludwig van Beethoven', 'Chamber Music', [
    'Cello Sonata No. 1, Op. 5',
    'String Quartet No. 15',
    'Piano Concerto No. 5, Op. 73 "Emperor"',
  ]),
  works('Johann Sebastian Bach', 'Cantatas', ['Cantata, BWV 100', 'Cantata, BWV 10', 'Cantata, BWV 7']),
  album('Miles Ahead Tribute', 'Davis Street', [
    'Miles and Miles',
    'Davis Blues',
    'Beethoven Boogie',
    'Roll Over Beethoven',
    'Coltrane Time',
    'New World Man',
  ]),
];
const WANTED = [
  album('Miles Davis', 'Kind of Blue', ['So What', 'Freddie Freeloader', 'Blue in Green'], {
    other: { PERFORMER: 'Bill Evans (piano)', CATALOGNUMBER: 'CL 1355', LABEL: 'Columbia' },
  }),
  album('John Coltrane', 'A Love Supreme', ['Acknowledgement', 'Resolution']),
  album('Dave Brubeck', 'Time Out', ['Take Five', 'Blue Rondo à la Turk']),
  album('The Beatles', 'Help!', ['Yesterday', "You've Got to Hide Your Love Away"]),
  album('AC/DC', 'Back in Black', ['Hells Bells']),
  album('Björk', 'Homogenic', ['Jóga']),
  works(
    'Ludwig van Beethoven',
    'The Symphonies',
    count(9, (n) => `Symphony No. ${n}, Op. ${[21, 36, 55, 60, 67, 68, 92, 93, 125][n - 1]}`),
    { CONDUCTOR: 'Carlos Kleiber' },
  ),
  works('Ludwig van Beethoven', 'Named Sonatas', ['Sonata quasi una fantasia "Moonlight"']),
  works(
    'Johann Sebastian Bach',
    'Cello Suites',
    count(6, (n) => `Cello Suite No. ${n}, BWV ${1006 + n}`),
    { CATALOGNUMBER: '479 1234-2' },
  ),
  works('Johann Sebastian Bach', 'Keyboard Music', ['Goldberg Variations, BWV988']),
  works('Antonín Dvořák', 'Late Symphonies', ['Symphony No. 8', 'Symphony No. 9 "From the New World"']),
  works('Pyotr Ilyich Tchaikovsky', 'Russian Symphonies', ['Symphony No. 4', 'Symphony No. 6 "Pathétique"']),
  works('Sergei Rachmaninov', 'Concertos', ['Piano Concerto No. 3', 'Piano Concerto No. 2']),
  works('Dmitri Shostakovich', 'War Symphonies', ['Symphony No. 7']),
  works('Wolfgang Amadeus Mozart', 'Serenades', [
    'Serenade No. 13, K. 525 "Eine kleine Nachtmusik"',
    'Symphony No. 40, K. 550',
  ]),
];
const SEARCHES = {
  'so what': 'track So What',
  'so what miles': 'track So What',
  'so waht': 'track So What',
  'kind of blue': 'album Kind of Blue',
  'kind of bleu': 'album Kind of Blue',
  'cl 1355': 'album Kind of Blue',
  CL1355: 'album Kind of Blue',
  'miles davis': 'person Miles Davis',
  'bill evans': 'person Bill Evans',
  coltrane: 'person John Coltrane',
  coltrain: 'person John Coltrane',
  'love supreme': 'album A Love Supreme',
  'take five': 'track Take Five',
  'time out': 'album Time Out',
  yesterday: 'track Yesterday',
  'youve got to hide': "track You've Got to Hide Your Love Away",
  beatles: 'person The Beatles',
  acdc: 'person AC/DC',
  'bjork joga': 'track Jóga',
  beethoven: 'person Ludwig van Beethoven',
  beethovn: 'person Ludwig van Beethoven',
  'beethoven 5': 'work Symphony No. 5, Op. 67',
  'beethoven 5th': 'work Symphony No. 5, Op. 67',
  "beethoven's fifth": 'work Symphony No. 5, Op. 67',
  'beethoven symphony 9': 'work Symphony No. 9, Op. 125',
  'beethoven op 67': 'work Symphony No. 5, Op. 67',
  'beethoven piano concerto 5': 'work Piano Concerto No. 5, Op. 73 "Emperor"',
  'kleiber beethoven 7': 'work Symphony No. 7, Op. 92',
  'moonlight sonata': 'work Sonata quasi una fantasia "Moonlight"',
  'bwv 1007': 'work Cello Suite No. 1, BWV 1007',
  bwv1007: 'work Cello Suite No. 1, BWV 1007',
  'bwv 100': 'work Cantata, BWV 100',
  'bwv 988': 'work Goldberg Variations, BWV988',
  'bach cello suites': 'album Cello Suites',
  '4791234': 'album Cello Suites',
  'dvorak new world': 'work Symphony No. 9 "From the New World"',
  tchaikowsky: 'person Pyotr Ilyich Tchaikovsky',
  'tschaikowski 6': 'work Symphony No. 6 "Pathétique"',
  'rachmaninoff concerto 2': 'work Piano Concerto No. 2',
  schostakowitsch: 'person Dmitri Shostakovich',
  k525: 'work Serenade No. 13, K. 525 "Eine kleine Nachtmusik"',
  'mozart 40': 'work Symphony No. 40, K. 550',
};

before(() => {
  const named = [...DECOYS, ...WANTED].flat();
  storeTracks(store, rig.music, [...generatedTracks(20_000 - named.length), ...named]);
});

test('searches as people type them put what is wanted first, among 20,000 tracks', async () => {
  assert.equal(rig.library.status().counts.tracks, 20_000);
  const firsts = {};
  for (const words of Object.keys(SEARCHES)) {
    const { best, people, albums, works: found, tracks } = await rig.api.library.search({ words });
    const first = { person: people, album: albums.items, work: found, track: tracks.items }[best?.kind]?.[best.index];
    firsts[words] = `${best?.kind} ${first?.name ?? first?.title}`;
    if (best?.kind === 'work') assert.equal(tracks.items[0].title, `${first.title}: I. Allegro`, words);
  }
  assert.deepEqual(firsts, SEARCHES);
  const corrections = await Promise.all(
    ['tchaikowsky', 'so what', 'qqqqqq'].map((words) => rig.api.library.search({ words })),
  );
  assert.deepEqual(
    corrections.map(({ corrected }) => corrected),
    ['tchaikovsky', undefined, undefined],
  );
});

test('one slip is at a distance of one', () => {
  const word = fc.stringMatching(/^[a-d]{2,8}$/);
  fc.assert(
    fc.property(word, fc.nat(), (text, place) => {
      const at = place % (text.length - 1);
      const [head, tail] = [text.slice(0, at), text.slice(at + 2)];
      for (const middle of [text[at], `x${text[at]}${text[at + 1]}`, `x${text[at + 1]}`, text[at + 1] + text[at]])
        assert.equal(editDistance(text, head + middle + tail, 2), Number(head + middle + tail !== text));
      assert.equal(editDistance(text, `xyz${text}`, 2), 3);
    }),
    { seed: 1 },
  );
});
