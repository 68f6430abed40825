import assert from 'node:assert/strict';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { libraryRig } from '../support/library-rig.ts';
import { seededRandom } from '../support/random.ts';

const FOLDERS = ['', 'A', 'A/CD1', 'A/CD2', 'B', 'B/A', 'C (Disc 1)', 'C (Disc 2)'];
const NAMES = [undefined, 'One', 'one', 'Two; Three', '!!!', ';', `${'long '.repeat(5000)}name`];

/** All that the lists show, without ids. */
async function shown({ api, albums, tracks }) {
  const details = await Promise.all((await albums()).map(({ id }) => api.library.album({ id })));
  const paths = (list) => list.map(({ ref }) => ref.path).sort();
  const counts = ({ items }) => items.map(({ albumCount, trackCount }) => [albumCount, trackCount]);
  return {
    albums: details
      .map(({ versions }) =>
        versions
          .map(({ discs }) => paths(discs.flatMap((disc) => disc.tracks)).join())
          .sort()
          .join('|'),
      )
      .sort((a, b) => a.localeCompare(b)),
    artists: counts(await api.library.artists({})),
    composers: counts(await api.library.composers({})),
    found: paths(await tracks({ filter: { words: 'three' } })),
  };
}

test('after any changes to the files, the library is what a first scan would make, with the same ids', async (context) => {
  const rig = libraryRig(context);
  const random = seededRandom(1);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const anyPath = () => join(pick(FOLDERS), `${Math.floor(random() * 12)}.dsf`);
  const seeds = new Map();
  const write = (path, seed) => {
    const tags = {
      title: pick(NAMES),
      artist: pick(NAMES),
      album: pick(NAMES),
      composer: pick(NAMES),
      track: pick([undefined, 1, 2, 3]),
    };
    seeds.set(path, seed);
    rig.write(path, tags, { seed, rate: 2822400 * (1 + (seed % 2)) });
  };
  const idsBySeed = async () => {
    const tracks = await rig.tracks();
    return new Map(
      [...seeds].map(([path, seed]) => [seed, tracks.find(({ ref }) => ref.path === join(rig.music, path)).id]),
    );
  };

  let ids = new Map();
  for (let round = 0; round < 5; round++) {
    for (let step = 0; step < 60; step++) {
      const [path, target] = [anyPath(), anyPath()];
      const action = seeds.has(path) ? pick(['retag', 'move', 'move', 'delete']) : 'add';
      if (action === 'add' || action === 'retag') write(path, seeds.get(path) ?? round * 100 + step);
      else if (action === 'delete') {
        rmSync(join(rig.music, path));
        seeds.delete(path);
      } else if (!existsSync(join(rig.music, target))) {
        mkdirSync(dirname(join(rig.music, target)), { recursive: true });
        renameSync(join(rig.music, path), join(rig.music, target));
        seeds.set(target, seeds.get(path)).delete(path);
      }
    }
    await rig.scan();
    rig.library.forgetUnavailable();
    const before = ids;
    ids = await idsBySeed();
    for (const [seed, id] of ids) assert.equal(id, before.get(seed) ?? id);
    assert.equal(rig.library.status().counts.tracks, seeds.size);
  }
  const fresh = libraryRig(context, { music: rig.music });
  await fresh.scan();
  assert.deepEqual(await shown(rig), await shown(fresh));
});
