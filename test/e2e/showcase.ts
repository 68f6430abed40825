// An invented library for the screenshots. Its files are sparse: they have a length and tags, and no music.
import { appendFileSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { NOTES } from '../../assets/demo/score.ts';
import { joinSamples } from '../../core/audio.ts';
import { createModulator } from '../../core/dsp/modulator.ts';
import { synthesise } from '../../core/app/demo/synth.ts';
import { dsfFile, dsfHeader, id3Tag } from '../support/dsd-files.ts';
import { riffChunk, uint32, wavFile } from '../support/pcm-files.ts';
import { randomBytes, seededRandom } from '../support/random.ts';
import { writeCollection } from './collector.ts';
import { until } from '../support/until.ts';
import { drawCover } from './cover-art.ts';

/** The one album whose second track holds music. */
export const FEATURED = { album: 'Northern Quartets', track: 'Adagio, very still' };

export const BANDS = [
  { type: 'low-shelf', frequency: 90, q: 0.7, gainDb: 4 },
  { type: 'peak', frequency: 240, q: 1.6, gainDb: -3.5 },
  { type: 'peak', frequency: 2800, q: 1.2, gainDb: 2.5 },
  { type: 'peak', frequency: 6500, q: 3.5, gainDb: -5 },
];

const FEATURED_SECONDS = 56;
const ALBUMS = [
  ['Alder String Quartet', FEATURED.album, 'Classical', 128],
  ['Amber Room Trio', 'After Hours', 'Jazz', 64],
  ['Amber Room Trio', 'Small Rooms', 'Jazz', 256],
  ['Basalt Brass', 'Harbour Lights', 'Jazz', 64],
  ['Blue Meridian Sextet', 'Longitude', 'Jazz', 96_000],
  ['Cedar Hall Consort', 'Winter Vespers', 'Choral', 256],
  ['Copperline Band', 'Slow Freight', 'Blues', 64],
  ['Delta Tape Ensemble', 'Tidal', 'Ambient', 128],
  ['Eastlight Chamber Players', 'Serenades', 'Classical', 64],
  ['Ember Street Quintet', 'Blue Hour', 'Jazz', 192_000],
  ['Fjord Sinfonia', 'Sea Pictures', 'Classical', 256],
  ['Glasshouse Collective', 'Refraction', 'Electronic', 44_100],
  ['Harbour Guitar Duo', 'Salt and Cedar', 'Folk', 128],
  ['Ironwood Piano Trio', 'Three Nocturnes', 'Classical', 64],
  ['Juniper Voices', 'Evensong', 'Choral', 512],
  ['Kestrel Wind Octet', 'Thermals', 'Classical', 64],
  ['Lantern Quartet', 'Paper Moons', 'Jazz', 128],
  ['Low Orbit Unit', 'Apogee', 'Electronic', 96_000],
  ['Marble Arch Soloists', 'Inventions', 'Classical', 256],
  ['Night Ferry Band', 'Last Crossing', 'Soul', 64],
  ['Open Field Ensemble', 'Long Grass', 'Folk', 64],
  ['Quarry Percussion Group', 'Stone Music', 'Ambient', 128],
  ['River Road Revue', 'High Water', 'Blues', 44_100],
  ['Saltmarsh Strings', 'Estuary', 'Classical', 64],
];
const TITLES =
  `First Light, A Room Upstairs, Slow Water, Late Train, Lanterns, The Long Way Round, Quiet Street, Snow on the Line,
  Half Past Midnight, Open Window, Low Tide, Letters Home, Paper Boats, Blue in the Distance, Embers, Morning Glass,
  Northbound, Under the Bridge Lamps, Still Life, Waltz for a Harbour, Rain Study, Far Fields, Coda`.split(/,\s+/);
const MOVEMENTS = ['I. Allegro moderato', `II. ${FEATURED.track}`, 'III. Scherzo. Vivace', 'IV. Finale. Presto'];
const WORKS = ['in D minor', 'in E flat major', 'in A minor', 'in G major'];

function writeSparse(path, head, audioBytes, tail, seed) {
  writeFileSync(path, Buffer.concat([head, randomBytes(8192, seed)]));
  truncateSync(path, head.length + audioBytes);
  appendFileSync(path, tail);
}

/** `quality` is a DSD multiple, or a PCM rate. */
function writeEmptyTrack(stem, quality, seconds, tag, seed) {
  if (quality <= 512) {
    const frames = 4096 * Math.round((seconds * quality * 44_100) / 8 / 4096);
    return writeSparse(
      `${stem}.dsf`,
      dsfHeader(frames, { rate: quality * 44_100, tagBytes: tag.length }),
      2 * frames,
      tag,
      seed,
    );
  }
  const bits = quality > 48_000 ? 24 : 16;
  const [head, tail] = [wavFile(new Int32Array(0), { rate: quality, bits }), riffChunk('id3 ', tag)];
  const audioBytes = (seconds * quality * bits) / 4;
  uint32(head.length - 8 + audioBytes + tail.length).copy(head, 4);
  uint32(audioBytes).copy(head, head.length - 4);
  return writeSparse(`${stem}.wav`, head, audioBytes, tail, seed);
}

function writeMusic(stem, multiple, tag) {
  const rate = multiple * 44_100;
  const pcm = synthesise(NOTES, FEATURED_SECONDS, 44_100);
  const modulator = createModulator({ kind: 'float', rate: 44_100, channels: 2 }, rate);
  const blocks = [];
  for (let at = 0; at < pcm.length; at += 88_200) blocks.push(modulator.process(pcm.subarray(at, at + 88_200)).slice());
  writeFileSync(`${stem}.dsf`, dsfFile(joinSamples([...blocks, modulator.flush()]), { rate, tag }));
}

const WORDS = [
  'The lamps come on along the quay,',
  'the ferry turns for home,',
  'and all the day has left to say',
  'is written on the foam.',
  '',
  'Be still, the tide is at the door,',
  'the gulls have gone to land;',
  'the night keeps time along the shore',
  'with one unhurried hand.',
];

export async function writeShowcase(root) {
  const random = seededRandom(7);
  await writeCollection(join(root, 'Historic'), (stem, tag, number) =>
    writeEmptyTrack(stem, 64, 150 + Math.floor(random() * 500), tag, 1000 + number),
  );
  for (const [number, [artist, album, genre, quality]] of ALBUMS.entries()) {
    const folder = join(root, artist, album);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'cover.jpg'), await drawCover(number, album, artist));
    const shared = { TPE1: artist, TALB: album, TCON: genre, TDRC: 1996 + Math.floor(random() * 30) };
    for (let index = 0; index < 8; index++) {
      const work = `${number === 0 ? 'String Quartet' : 'Suite'} No. ${1 + (index >> 2)} ${WORKS[(number + (index >> 2)) % 4]}`;
      const naming =
        genre === 'Classical'
          ? { TIT2: `${work}: ${MOVEMENTS[index % 4]}`, TCOM: number % 2 ? 'Traditional' : 'Anonymous' }
          : { TIT2: TITLES[(number * 5 + index * 3) % TITLES.length] };
      const [stem, tag] = [join(folder, `0${index + 1}`), id3Tag({ ...shared, ...naming, TRCK: index + 1 })];
      if (album === FEATURED.album && index === 1) {
        writeMusic(stem, quality, tag);
        writeFileSync(`${stem}.lrc`, WORDS.map((line, at) => `[00:${10 + 5 * at}.00]${line}\n`).join(''));
      } else writeEmptyTrack(stem, quality, 150 + Math.floor(random() * 300), tag, number * 8 + index);
    }
  }
}

/** Adds the showcase to a running app, gives it a past, and plays the one track that holds music. */
export async function fillLibrary(api, music) {
  await api.library.addFolder({ path: music });
  await until(async () => {
    const { scan, counts } = await api.library.status();
    return !scan && counts.tracks > 0;
  });
  await api.playlists.create({ name: 'Late evening', selection: { kind: 'genre', name: 'Jazz' } });
  await api.playlists.create({ name: 'Sunday morning', selection: { kind: 'genre', name: 'Choral' } });
  await api.playlists.create({ name: 'Five stars', rules: { filter: { minRating: 5 } } });
  const ids = (await api.library.tracks({ filter: { words: FEATURED.album }, sort: 'path' })).items.map(({ id }) => id);
  await api.library.rate({ selection: { kind: 'tracks', ids: [ids[1], ids[3]] }, rating: 5 });
  await api.library.favourTracks({ selection: { kind: 'tracks', ids: [ids[1]] }, favourite: true });

  await addHistory(api, join(music, 'backup.json'));
  const { items } = await api.library.albums({});
  await api.library.favourAlbums({
    ids: items.filter((_, index) => index % 4 === 1).map(({ id }) => id),
    favourite: true,
  });

  await api.outputs.select({ id: (await api.outputs.list()).find(({ backend }) => backend === 'virtual').id });
  await api.analysis.track({ trackId: ids[1] });
  // The other tracks hold no music, so it must not run on into them.
  await api.player.setOrder({ repeat: 'one' });
  await api.player.play({ selection: { kind: 'tracks', ids }, startIndex: 1 });
}

/** By way of a backup, some albums come to have been begun in the last days, and others heard a year ago. */
async function addHistory(api, path) {
  const heard = (await api.library.tracks({ sort: 'album', limit: 1000 })).items.filter(
    ({ album, number, disc }) => album.length % 2 === 0 && disc === 1 && number <= 3,
  );
  const selection = { kind: 'tracks', ids: heard.map(({ id }) => id) };
  const { id } = await api.playlists.create({ name: 'Heard', selection });
  await api.library.backup({ path });
  await api.playlists.delete({ id });
  const backup = JSON.parse(readFileSync(path, 'utf8'));
  for (const [position, entry] of backup.playlists.find(({ name }) => name === 'Heard').entries.entries()) {
    const turn = Math.floor(position / 3);
    backup.tracks[entry].playedAt = [Date.now() - (turn < 4 ? turn + 1 : 400 + turn) * 86_400_000 + position * 300_000];
  }
  writeFileSync(path, JSON.stringify({ ...backup, playlists: [] }));
  await api.library.restore({ path });
}
