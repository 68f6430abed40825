/** `data-1.0.0` is a data folder as that release wrote it. Its music lay on a drive that is not there. */
import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { connect } from '../../core/api/server/client.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

const PHONE_TOKEN = '8b3f3189b4db109ff8578e653e105d1242e972f871ffe7f6';
const titlesOf = ({ items }) => items.map((item) => (item.track ?? item).title);

function releasedHome() {
  const home = scratchFolder();
  cpSync(join(import.meta.dirname, 'data-1.0.0'), home, { recursive: true });
  return home;
}

async function assertWhole({ api, token }) {
  await until(async () => !(await api.library.status()).scan);
  const { items: tracks } = await api.library.tracks({ sort: 'path' });
  assert.deepEqual(
    tracks.map(({ title, rating, favourite, plays }) => [title, rating, favourite, plays]),
    [
      ['Dawn 1', 5, false, 2],
      ['Dawn 2', 0, true, 1],
      ['Dusk', 0, false, 0],
      ['Étude 夜 1', 2, false, 0],
      ['Étude 夜 2', 0, false, 0],
    ],
  );
  assert.ok(titlesOf(await api.library.albums({ filter: { favourite: true } })).includes('Étude 夜'));
  assert.deepEqual(titlesOf(await api.library.history({})), ['Dawn 1', 'Dawn 2', 'Dawn 1']);
  const playlists = await api.playlists.list();
  const entriesOf = async (name) =>
    titlesOf(await api.playlists.entries({ id: playlists.find((each) => each.name === name).id }));
  assert.deepEqual(await entriesOf('Evening'), ['Étude 夜 2', 'Dawn 1', 'Étude 夜 2']);
  assert.deepEqual(await entriesOf('Latest'), ['Étude 夜 2', 'Étude 夜 1']);
  assert.equal((await api.tags.edits()).length, 1);

  const queue = await api.queue.page({ offset: 0, limit: 9 });
  assert.deepEqual(titlesOf(queue), ['Loose', 'Dusk', 'Dawn 2', 'Dawn 1', 'Étude 夜 1', 'Étude 夜 2']);
  const { state, entry, seconds, shuffle, repeat, volume, device } = await api.player.status();
  assert.deepEqual(
    [state, entry.title, seconds, shuffle, repeat, volume.db, device],
    ['paused', 'Loose', 2.5, true, 'all', -17, 'Virtual DAC'],
  );
  const { profile } = (await api.outputs.list()).find(({ current }) => current);
  const eqBands = [{ type: 'peak', frequency: 120, q: 2, gainDb: -4 }];
  assert.partialDeepStrictEqual(profile, {
    replayGain: 'album',
    eqEnabled: true,
    eqBands,
    cornerHz: 30000,
    swappedModes: ['dop'],
  });
  for await (const { settings } of await api.app.events()) {
    assert.partialDeepStrictEqual(settings, { theme: 'light', fades: false, releaseAfterSeconds: 60 });
    break;
  }
  assert.equal(token, '40a90f0095717d90779dd965846cf748b56008d32a1537b3');
}

test('a data folder of 1.0.0 opens whole, and again once it has been saved anew', async (t) => {
  const home = releasedHome();
  const first = await serveApp({ home });
  t.after(() => first.stop());
  await assertWhole(first);
  await first.api.remote.setEnabled({ enabled: true });
  const phone = await connect(new URL((await first.api.remote.pair()).url).origin, PHONE_TOKEN);
  assert.equal((await phone.api.app.about()).caller, 'remote');
  await first.stop();

  const second = await serveApp({ home });
  t.after(() => second.stop());
  await assertWhole(second);
  await second.api.player.setOrder({ shuffle: false });
  assert.deepEqual(titlesOf(await second.api.queue.page({ offset: 0, limit: 4 })), [
    'Loose',
    'Dawn 1',
    'Dawn 2',
    'Dusk',
  ]);
  assert.deepEqual(
    readdirSync(home).filter((name) => name.includes('damaged')),
    [],
  );
});

test('its automatic backup restores into a new library', async (t) => {
  const backups = join(releasedHome(), 'backups');
  const { api, stop } = await serveApp();
  t.after(() => stop());
  const restored = await api.library.restore({ path: join(backups, readdirSync(backups)[0]) });
  assert.partialDeepStrictEqual(restored, { tracks: 4, playlists: 2 });
});
