/** Real clients and the app, on one library, queue and player. The tests follow on in order. */
import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { imageOf } from '../../support/collection.ts';
import { dsdMusic } from '../../support/dsd-music.ts';
import { connectMpd, valuesIn } from '../../support/mpd-client.ts';
import { needsMpd, serveMpd, writeAlbums, writeSong } from '../../support/mpd-rig.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { until } from '../../support/until.ts';

describe('MPD clients', needsMpd, () => {
  const music = scratchFolder();
  let served, api, client;

  const mpcBytes = async (...args) =>
    (
      await promisify(execFile)('mpc', ['-h', '127.0.0.1', '-p', served.port, ...args], {
        encoding: 'buffer',
        env: { ...process.env, LC_ALL: 'C.UTF-8' },
      })
    ).stdout;
  const mpc = async (...args) => (await mpcBytes(...args)).toString().trim().split('\n');
  const reaches = (holds) => until(async () => holds(await api.player.status()));
  const titles = async () => (await api.queue.page({ offset: 0, limit: 99 })).items.map(({ title }) => title);

  before(async () => {
    writeAlbums(music);
    mkdirSync(join(music, 'disc'));
    copyFileSync(imageOf(dsdMusic(40 * 4704), [20, 20], false), join(music, 'disc', 'disc.iso'));
    const noise = { type: 'gaussian', mean: 128, sigma: 60 };
    await sharp({ create: { width: 200, height: 200, channels: 3, background: 'red', noise } }).toFile(
      join(music, 'disc', 'cover.png'),
    );
    served = await serveMpd(music);
    ({ api } = served);
    client = await connectMpd(served.port);
  });

  after(async () => {
    client.close();
    assert.equal((await served.stop()).stderr, '');
  });

  test('mpc browses, queues and plays', async () => {
    assert.deepEqual(await mpc('list', 'album', 'artist', 'Éloise Trio'), ['Blue Hours', 'Mixed']);
    await mpc('findadd', 'album', 'Blue Hours');
    await mpc('play', '2');
    await reaches(({ state, entry }) => state === 'playing' && entry?.title === 'It\'s "Noon"');
    await mpc('pause');
    await mpc('seek', '50%');
    await reaches(({ state, seconds }) => state === 'paused' && seconds === 10);
    assert.match((await mpc('status')).join('\n'), /Éloise Trio - It's "Noon"\n\[paused\] +#2\/3 +0:10\/0:20/);
    assert.match((await mpc('outputs')).join(), /\(Virtual DAC\) is enabled/);
  });

  test('a shuffle keeps every song, and puts what plays first', async () => {
    await mpc('add', '/');
    const before = await titles();
    await mpc('shuffle');
    const now = await titles();
    assert.deepEqual([now[0], now.toSorted()], ['It\'s "Noon"', before.toSorted()]);
  });

  test("an image's tracks are songs, with a cover that comes in parts", async () => {
    const songs = await mpc('listall', 'disc');
    assert.deepEqual(songs, ['disc/disc.iso/track0001', 'disc/disc.iso/track0002']);
    await mpc('clear');
    await mpc('add', songs[1]);
    assert.deepEqual(await titles(), ['Part 2']);
    for (const command of ['albumart', 'readpicture']) {
      const picture = await mpcBytes(command, songs[1]);
      assert.ok(picture.length > 8192);
      assert.equal((await sharp(picture).raw().toBuffer()).length, 200 * 200 * 3);
    }
  });

  test('a correction that is kept in the library shows at once, and so does its undoing', async () => {
    const [{ id }] = (await api.library.tracks({ filter: { words: 'Part' } })).items;
    const { editId } = await api.tags.edit({ selection: { kind: 'tracks', ids: [id] }, tags: { title: 'Corrected' } });
    assert.equal((await mpc('find', 'title', 'Corrected')).join(), 'disc/disc.iso/track0001');
    await api.tags.undo({ editId });
    assert.equal((await mpc('find', 'title', 'Corrected')).join(), '');
  });

  test('`consume` drops a song that has played, and `single` stops after each', async () => {
    await client.ask('command_list_begin\nclear\nadd disc\nadd disc\nconsume 1\nsingle 1\ncommand_list_end');
    for (const left of [3, 2]) {
      await client.ask('play');
      await reaches(({ state, queueLength }) => state === 'stopped' && queueLength === left);
    }
    await client.ask('command_list_begin\nsingle 0\nplay\ncommand_list_end');
    await reaches(({ state, queueLength }) => state === 'stopped' && queueLength === 0);
    await client.ask('consume 0');
  });

  test('a change made in the app wakes an idle client', async () => {
    const [{ id }] = (await api.library.tracks({ filter: { words: 'dawn', genre: 'Jazz' } })).items;
    const selection = { kind: 'tracks', ids: [id] };
    const changes = [
      ['playlist', () => api.player.play({ selection })],
      ['player', () => api.player.pause()],
      ['player', () => api.player.seek({ seconds: 9 })],
      ['options', () => api.player.setOrder({ repeat: 'all' })],
      ['stored_playlist', () => api.playlists.create({ name: 'From the app', selection })],
      ['sticker', () => api.library.rate({ selection, rating: 3 })],
      [
        'mixer',
        () => api.outputs.updateProfile({ id: served.outputId, changes: { volume: 'software', volumeDb: -9 } }),
      ],
      ['database', () => (writeSong(join(music, 'new.dsf'), { TIT2: 'New' }), api.library.scan())],
    ];
    for (const [subsystem, change] of changes) {
      const idler = await connectMpd(served.port);
      const woken = idler.ask(`idle ${subsystem}`);
      await change();
      assert.equal(await woken, `changed: ${subsystem}\nOK\n`);
      idler.close();
    }
    assert.deepEqual(valuesIn(await client.ask('sticker find song "" rating'), 'sticker'), ['rating=6']);
    assert.deepEqual(valuesIn(await client.ask('find title New'), 'file'), ['new.dsf']);
  });

  test('`mpc update --wait` ends with the scan, even one that finds nothing, and a removal dates the library', async () => {
    const dated = async () => Number(valuesIn(await client.ask('stats'), 'db_update')[0]);
    const before = await dated();
    await mpc('update', '--wait');
    assert.equal(await dated(), before);
    rmSync(join(music, 'new.dsf'));
    await mpc('update', '--wait');
    assert.equal(await client.ask('find title New'), 'OK\n');
    assert.ok((await dated()) > before);
  });

  test('changes pile up between calls of idle, and noidle is answered only while it idles', async () => {
    assert.equal(await client.ask('idle sticker options'), 'changed: options\nchanged: sticker\nOK\n');
    assert.equal(await client.ask('idle sticker\nnoidle'), 'OK\n');
    assert.equal(await client.ask('noidle\nlistpartitions'), 'partition: default\nOK\n');
  });

  test("a client's change reaches the app", async () => {
    const events = await api.app.events();
    await client.ask(
      'command_list_begin\nadd loose.flac\nsticker set song loose.flac rating 9\nsave "From MPD"\ncommand_list_end',
    );
    for await (const event of events) if (event.type === 'player' && event.status.queueLength === 2) break;
    assert.equal((await api.library.tracks({ filter: { words: 'duet' } })).items[0].rating, 5);
    assert.equal((await api.playlists.list()).find(({ name }) => name === 'From MPD').trackCount, 2);
  });

  test(
    'ncmpcpp browses, queues and plays',
    { skip: !process.env.ONEBIT_HEAVY && 'set ONEBIT_HEAVY=1' },
    async (context) => {
      await client.ask('clear');
      const home = scratchFolder();
      const env = { PATH: process.env.PATH, HOME: home, LC_ALL: 'C.UTF-8' };
      const tmux = (...args) =>
        execFileSync('tmux', ['-u', '-S', join(home, 'tmux'), ...args], { env, encoding: 'utf8' });
      const shows = (pattern) => until(() => pattern.test(tmux('capture-pane', '-p')));
      tmux('new-session', '-d', '-x', '150', '-y', '30', `ncmpcpp -h 127.0.0.1 -p ${served.port}`);
      context.after(() => tmux('kill-server'));
      await shows(/Playlist/);
      tmux('send-keys', '4');
      await shows(/Ann.*Pairs.*Duet/);
      tmux('send-keys', '2');
      await shows(/\[Éloise Trio\]/);
      tmux('send-keys', 'Down', 'Space');
      await reaches(({ queueLength }) => queueLength === 3);
      tmux('send-keys', '1');
      await shows(/Back\\slash/);
      tmux('send-keys', 'Enter');
      await reaches(({ state, entry }) => state === 'playing' && entry?.title === 'Dawn');
      await shows(/Playing: .*Dawn/);
    },
  );
});
