import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dsfHeader, id3Tag } from './dsd-files.ts';
import { randomBytes, seededRandom } from './random.ts';

const BLOCK_BYTES = 4096;
const FRAME_IDS = {
  title: 'TIT2',
  artist: 'TPE1',
  album: 'TALB',
  albumArtist: 'TPE2',
  composer: 'TCOM',
  genre: 'TCON',
  date: 'TDRC',
  track: 'TRCK',
  disc: 'TPOS',
  compilation: 'TCMP',
};
const WORDS =
  `amber autumn blue bridge café candle city cloud dance dawn distant dream echo étude evening field fjörd garden
  glass golden harbour hollow island journey lantern light meadow midnight mirror moon morning night north ocean paper
  quiet rain river road shadow silver sky slow snow song spring stone summer tide valley waltz willow wind winter
  夜明け 月光曲 高山流水 осень`.split(/\s+/);
const ENSEMBLES = ['Trio', 'Quartet', 'Ensemble', 'Orchestra', 'Consort', 'Band'];
const GENRES = ['Jazz', 'Classical', 'Rock', 'Folk', 'Blues', 'Electronic', 'Soul', 'Soundtrack'];
const MOVEMENTS = ['I. Allegro', 'II. Adagio', 'III. Scherzo', 'IV. Finale'];

let written = 0;

/**
 * Writes a DSF of one block. Its audio is noise that no other file shares, unless they are given the same `seed`.
 * It is for scanning, not for listening. `tags` has the keys of FRAME_IDS.
 */
export function writeTrack(path, tags = {}, { seed = ++written, rate = 2822400, channels = 2 } = {}) {
  const frames = Object.entries(tags).filter(([, value]) => value !== undefined);
  const tag = frames.length
    ? id3Tag(Object.fromEntries(frames.map(([name, value]) => [FRAME_IDS[name], value])))
    : Buffer.alloc(0);
  const audio = Buffer.alloc(BLOCK_BYTES * channels, randomBytes(64, seed));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Buffer.concat([dsfHeader(BLOCK_BYTES, { rate, channels, tagBytes: tag.length }), audio, tag]));
  return path;
}

/**
 * Fills `folder` with Artist/Album/NN Title.dsf: 8 to 16 tracks an album, with compilations, disc folders and works.
 * `write` is given what `writeTrack` would be.
 */
export function generateLibrary(folder, trackCount, { seed = 1, write = writeTrack } = {}) {
  const random = seededRandom(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const phrase = (length) =>
    Array.from({ length }, () => pick(WORDS).replace(/^./, (first) => first.toUpperCase())).join(' ');
  const artists = Array.from({ length: Math.ceil(trackCount / 50) }, () => `${phrase(2)} ${pick(ENSEMBLES)}`);
  const paths = [];
  let albums = 0;
  while (paths.length < trackCount) {
    albums++;
    const compilation = albums % 20 === 0;
    const discs = albums % 15 === 0 ? 2 : 1;
    const artist = compilation ? 'Various Artists' : pick(artists);
    const genre = pick(GENRES);
    const composer = genre === 'Classical' ? `Composer ${1 + Math.floor(random() ** 2 * 200)}` : undefined;
    const shared = { album: `${phrase(2)} ${seed}-${albums}`, genre, composer, date: 1955 + Math.floor(random() * 70) };
    const rate = pick([2822400, 2822400, 5644800, 11289600]);
    const perDisc = 8 + Math.floor(random() * 9);
    for (let index = 0; index < discs * perDisc && paths.length < trackCount; index++) {
      const [disc, track] = [1 + Math.floor(index / perDisc), 1 + (index % perDisc)];
      const work = `Symphony No. ${1 + ((albums + (index >> 2)) % 40)}`;
      const title = composer ? `${work}: ${MOVEMENTS[index % 4]}` : phrase(1 + Math.floor(random() * 4));
      const name = `${String(track).padStart(2, '0')} ${title.replace(':', '')}.dsf`;
      const tags = { ...shared, title, artist: compilation ? pick(artists) : artist, track, disc };
      const path = join(folder, artist, shared.album, discs > 1 ? `CD${disc}` : '', name);
      paths.push(write(path, tags, { rate, seed: seed * 1e6 + paths.length }));
    }
  }
  return { paths, albums };
}
