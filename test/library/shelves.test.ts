import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { libraryRig } from '../support/library-rig.ts';
import { seededRandom } from '../support/random.ts';
import { imageOf, putFile, sheetText, writeLongTrack } from '../support/shelf.ts';

const SEEDS = process.env.ONEBIT_HEAVY ? 12 : 1;
const RELEASES = 80;
const DISC_NAMES = [
  (disc) => `CD${disc}`,
  (disc) => `Disc ${disc} - Part ${'ABC'[disc - 1]}`,
  (disc) => `Side ${disc}`,
  (disc) => ['Red', 'Blue', 'Green'][disc - 1],
  (disc) => `CAT-457${disc}`,
];
/** What a ripper left of the tags. */
const TAGGINGS = [
  (tags) => tags,
  (tags) => ({ ...tags, disc: undefined }),
  (tags) => ({ ...tags, disc: '1/1' }),
  (tags) => ({ ...tags, track: undefined }),
  (tags) => ({ ...tags, title: undefined, date: undefined }),
  (tags) => ({ ...tags, albumArtist: tags.artist, artist: `Guest ${tags.track}` }),
  () => ({}),
];

/** Gives the recording that each path and track number holds. */
function fillShelf(music, seed) {
  const random = seededRandom(seed);
  const upTo = (most) => 1 + Math.floor(random() * most);
  const pick = (list) => list[upTo(list.length) - 1];
  const recordings = new Map();
  let made = 0;
  for (let release = 0; release < RELEASES; release++) {
    // Few names, so that many releases share an artist, a title and a year.
    const shared = { artist: `Trio ${upTo(4)}`, album: `Nocturnes Book ${upTo(8)}`, date: 1998 + upTo(2) };
    const discs = Array.from({ length: upTo(3) }, () =>
      Array.from({ length: upTo(4) }, () => ({ id: ++made, seconds: 60 + upTo(25_000) / 75, frames: 1 + upTo(3) })),
    );
    const [tagging, discName, isFlat, medium] = [
      pick(TAGGINGS),
      pick(DISC_NAMES),
      random() < 0.3,
      pick(['files', 'files', 'files', 'sheet', 'sheet', 'image']),
    ];
    const home = join(music, `Shelf ${release}`, shared.artist, shared.album);
    const copies = [{ home, ending: 'dsf', medium, discs: discs.length }];
    if (medium !== 'image' && random() < 0.6) {
      const elsewhere = join(music, 'Portable', `Shelf ${release}`, shared.artist, shared.album);
      copies.push({
        home: pick([home, `${home} [WAV]`, join(home, 'WAV'), elsewhere]),
        ending: 'wav',
        medium,
        discs: isFlat ? discs.length : upTo(discs.length),
      });
    }
    for (const copy of copies)
      for (const [index, tracks] of discs.slice(0, copy.discs).entries()) {
        const name = discName(index + 1);
        const folder = isFlat ? copy.home : join(copy.home, name);
        const tagged = tracks.map((track, at) => ({
          ...track,
          ...tagging({ ...shared, title: `Piece ${track.id}`, track: at + 1, disc: index + 1 }),
        }));
        const note = (path) => tracks.forEach(({ id }, at) => recordings.set(`${path} ${at + 1}`, id));
        const texts = { album: tagged[0].album, artist: tagged[0].album && shared.artist };
        if (copy.medium === 'image')
          note(putFile(join(folder, `${name}.iso`), imageOf(tagged, { ...texts, surround: random() < 0.3 })));
        else if (copy.medium === 'sheet') {
          const audio = `${name}.${copy.ending}`;
          writeLongTrack(
            join(folder, audio),
            tracks.reduce((sum, track) => sum + track.seconds, 0),
          );
          note(
            putFile(
              join(folder, `${copy.ending === 'wav' && copy.home === home ? audio : name}.cue`),
              sheetText(audio, tagged, texts),
            ),
          );
        } else
          for (const [at, { id, seconds, frames: _frames, ...tags }] of tagged.entries()) {
            const file = `${isFlat ? `${index + 1}-` : ''}0${at + 1}.${copy.ending}`;
            recordings.set(`${writeLongTrack(join(folder, file), seconds, tags)} 0`, id);
          }
      }
  }
  return { recordings, count: made };
}

for (let seed = 1; seed <= SEEDS; seed++)
  test(`on a random shelf, Play on the albums reaches each recording exactly once (seed ${seed})`, async (context) => {
    const rig = libraryRig(context);
    const { recordings, count } = fillShelf(rig.music, seed);
    await rig.scan();
    assert.deepEqual((await rig.api.library.problems({})).items, []);
    const ids = (await rig.albums({ limit: 1000 })).map(({ id }) => id);
    const heard = rig.library
      .playable({ kind: 'albums', ids })
      .map(({ info: { ref } }) => `${ref.path} ${ref.track ?? 0}`);
    const times = Map.groupBy(heard, (place) => recordings.get(place));
    const wrong = [...recordings]
      .filter(([, id]) => times.get(id)?.length !== 1)
      .map(([place, id]) => `${times.get(id)?.length ?? 0} times: ${place.slice(rig.music.length)}`);
    assert.deepEqual([wrong, heard.length], [[], count]);
  });
