// A collector's shelf: a box set, an opera, a jazz album with its personnel and an SACD image. The tags are those of
// historic recordings. The audio is silence, and the covers, booklets and catalogue numbers are made here.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { sacdImage } from '../support/sacd-image.ts';
import { bookletPdf } from './booklet-pdf.ts';
import { drawCover } from './cover-art.ts';

export const CONCERTO = 'Cello Concerto in B minor, Op. 104';
export const BOOKLET_MARKUP = '<img src=x onerror="alert(1)">';

const BACH = { TCOM: 'Johann Sebastian Bach', TSOC: 'Bach, Johann Sebastian' };
const DVORAK = { TCOM: 'Antonín Dvořák', TSOC: 'Dvořák, Antonín' };
const CONCERTO_MOVEMENTS = ['I. Allegro', 'II. Adagio ma non troppo', 'III. Finale. Allegro moderato'];

const own = (values) => Object.entries(values).map(([name, value]) => ['TXXX', `${name}\0${value}`]);
const inWork = (work, movements, frames = {}) =>
  movements.map((movement) => ({ TIT2: `${work}: ${movement}`, ...frames }));

/** Each has `frames` and `values` for all its tracks, and each disc may add its own. */
const ALBUMS = [
  {
    frames: {
      TALB: 'The Great Recordings',
      TPE1: 'Pablo Casals',
      TSOP: 'Casals, Pablo',
      TCON: 'Classical',
      TDRC: 2009,
      TDOR: 1937,
      TPUB: 'Shellac Archive',
      TMCL: 'cello\0Pablo Casals',
    },
    values: { CATALOGNUMBER: 'SA 1937-2' },
    discs: [
      {
        title: 'Bach',
        tracks: inWork(
          'Cello Suite No. 1 in G major, BWV 1007',
          ['I. Prélude', 'II. Allemande', 'III. Courante', 'IV. Sarabande'],
          BACH,
        ),
      },
      {
        title: 'Dvořák',
        values: { ORCHESTRA: 'Czech Philharmonic' },
        tracks: inWork(CONCERTO, CONCERTO_MOVEMENTS, { ...DVORAK, TPE3: 'George Szell' }),
      },
    ],
  },
  {
    frames: {
      TALB: 'Dvořák in Berlin',
      TPE1: 'Pierre Fournier',
      TCON: 'Classical',
      TDRC: 1962,
      TPE3: 'George Szell',
      TMCL: 'cello\0Pierre Fournier',
      ...DVORAK,
    },
    values: { ORCHESTRA: 'Berliner Philharmoniker' },
    discs: [
      {
        tracks: [
          ...inWork(CONCERTO, CONCERTO_MOVEMENTS),
          { TIT2: 'Air', TCOM: 'Joh. Seb. Bach (1685-1750)', TSOC: undefined },
        ],
      },
    ],
  },
  {
    frames: {
      TALB: 'Le nozze di Figaro',
      TPE1: 'Erich Kleiber',
      TPE3: 'Erich Kleiber',
      TCOM: 'Wolfgang Amadeus Mozart',
      TEXT: 'Lorenzo Da Ponte',
      TCON: 'Opera',
      TDRC: 1955,
      TPUB: 'Shellac Archive',
      TMCL: 'bass\0Cesare Siepi\0soprano\0Hilde Gueden\0soprano\0Lisa Della Casa',
    },
    values: { ORCHESTRA: 'Wiener Philharmoniker' },
    discs: [
      {
        title: 'Act I',
        tracks: inWork('Le nozze di Figaro, K. 492', ['Sinfonia', 'Cinque, dieci, venti', 'Non più andrai']),
      },
      { title: 'Act II', tracks: inWork('Le nozze di Figaro, K. 492', ['Porgi, amor', 'Voi che sapete']) },
    ],
  },
  {
    frames: {
      TALB: 'Kind of Blue',
      TPE1: 'Miles Davis',
      TCON: 'Jazz',
      TDRC: 1959,
      TIPL: 'producer\0Irving Townsend\0engineer\0Fred Plaut',
    },
    discs: [
      {
        tracks: ['So What', 'Freddie Freeloader', 'Blue in Green', 'All Blues', 'Flamenco Sketches'].map(
          (TIT2, index) => ({
            TIT2,
            TMCL: `trumpet\0Miles Davis\0tenor saxophone\0John Coltrane\0double bass\0Paul Chambers\0drums\0Jimmy Cobb\0piano\0${index === 1 ? 'Wynton Kelly' : 'Bill Evans'}`,
          }),
        ),
      },
    ],
  },
];

const BOOKLET = [
  { title: 'The Great Recordings', lines: ['Pablo Casals, cello'] },
  {
    title: 'The programme',
    lines: [
      'Disc 1',
      'Cello Suite No. 1 in G major, BWV 1007',
      'Prélude · Allemande · Courante · Sarabande',
      '',
      'Disc 2',
      CONCERTO,
      'Allegro · Adagio ma non troppo · Finale',
      '',
      'Czech Philharmonic',
      'George Szell, conductor',
    ],
  },
  { title: 'Notes', lines: [BOOKLET_MARKUP] },
];

function save(path, bytes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
}

/** Several frames of one name do not fit in an object, so the tags of each are joined. */
function tagOf(frames) {
  const body = Buffer.concat(
    frames.filter(([, text]) => text !== undefined).map(([id, text]) => id3Tag({ [id]: text }).subarray(10)),
  );
  const size = [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127);
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), Buffer.from(size), body]);
}

/** A second of silence, whose pattern tells it from the other tracks. */
function writeSilence(stem, tag, number) {
  const dsd = Buffer.alloc(2 * 352_800, 0x69);
  save(`${stem}.dsf`, dsfFile(dsd.fill(0x96, 0, 2 * number), { tag }));
}

/** `writeAudio` makes each track's file from its path without an ending, its tag and a number of its own. */
export async function writeCollection(root, writeAudio = writeSilence) {
  let count = 0;
  for (const [number, { frames, values, discs }] of ALBUMS.entries()) {
    const folder = join(root, frames.TALB);
    save(join(folder, 'cover.jpg'), await drawCover(30 + number, frames.TALB, frames.TPE1));
    for (const [disc, { title, tracks, values: discValues }] of discs.entries()) {
      const discFolder = join(folder, discs.length > 1 ? `CD${disc + 1}` : '');
      mkdirSync(discFolder, { recursive: true });
      for (const [index, track] of tracks.entries()) {
        const all = { ...frames, TPOS: disc + 1, TRCK: index + 1, TSST: title, ...track };
        writeAudio(
          join(discFolder, `0${index + 1}`),
          tagOf([...Object.entries(all), ...own({ ...values, ...discValues })]),
          ++count,
        );
      }
    }
  }
  save(join(root, 'The Great Recordings', 'Booklet.pdf'), bookletPdf(BOOKLET, { script: 'app.alert("A script ran")' }));
  save(join(root, 'The Great Recordings', 'Scans', 'Back.jpg'), await drawCover(41, 'The Great Recordings', 'Back'));
  save(join(root, 'Le nozze di Figaro', 'Libretto.pdf'), bookletPdf(BOOKLET).subarray(0, 40));

  const frames = Array.from({ length: 150 }, () => Buffer.alloc(9408, 0x69));
  const tracks = ['Mars', 'Venus'].map((title, index) => ({
    start: 75 * index,
    length: 75,
    title,
    composer: 'Gustav Holst',
  }));
  const image = sacdImage({
    album: 'The Planets',
    artist: 'Adrian Boult',
    stereo: { frames, dst: false, channels: 2, tracks },
  });
  save(join(root, 'The Planets', 'The Planets.iso'), image);
  save(join(root, 'The Planets', 'cover.jpg'), await drawCover(36, 'The Planets', 'Adrian Boult'));
}
