import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import Database from 'better-sqlite3';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { writeTrack } from '../support/generated-library.ts';
import { EVERYTHING, liveApp } from '../support/live-app.ts';
import { markedDsd } from '../support/music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { soundDsd } from '../support/studio.ts';
import { needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;

function writeSong(path, dsd, title) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, dsfFile(dsd, { tag: id3Tag({ TIT2: title }) }));
}

function shelf(count, music = scratchFolder()) {
  for (let at = 0; at < count; at++)
    writeTrack(join(music, `Album ${Math.floor(at / 10) + 10}`, `${at % 10}.dsf`), {
      title: `Song ${at}`,
      genre: 'Jazz',
    });
  return music;
}

describe('the queue and the library', { ...needsTestDac, concurrency: 3 }, () => {
  test('it follows an edit and a move, and drops what leaves the library', async (t) => {
    const music = scratchFolder();
    const dsd = markedDsd(9000);
    writeSong(join(music, 'Old', '1.dsf'), dsd, 'Dwan');
    const { app, api, titles, status, ended, takes } = await liveApp(t, { device: 'dac_192k', music });
    await api.player.playPaths({ paths: [music], when: 'last' });
    assert.deepEqual(await titles(), ['Dwan']);
    const { queueRevision } = status();
    await api.tags.edit({ selection: EVERYTHING, tags: { title: 'Dawn' } });
    await until(() => status().queueRevision > queueRevision);
    assert.deepEqual(await titles(), ['Dawn']);

    renameSync(join(music, 'Old'), join(music, 'New'));
    await app.library.call('scan');
    await api.player.resume();
    await ended();
    assertSameBytes(trimIdle(soundDsd(takes()[0]), 2), dsd);

    await api.library.removeFolder({ path: music });
    await until(() => status().queueLength === 0);
  });

  test('it costs a few bytes a track on disk, and outlives the loss of the library in part', async (t) => {
    const music = shelf(200);
    const first = await liveApp(t, { device: 'Virtual DAC', music });
    await first.api.player.play({ selection: EVERYTHING, when: 'last' });
    await first.api.player.setOrder({ shuffle: true });
    await first.api.queue.jump({ key: (await first.api.queue.keys({ offset: 0, limit: 1 })).keys[0] });
    await first.api.player.stop();
    const titles = (await first.titles()).slice(first.status().index);
    await first.close();
    const { home } = first;
    assert.ok(statSync(join(home, 'queue.json')).size < 200 * 12);

    for (const name of readdirSync(home))
      if (/^library|^backups/.test(name)) rmSync(join(home, name), { recursive: true });
    const second = await liveApp(t, { home });
    assert.deepEqual(await second.titles(), titles.slice(0, 30));
    assert.match(second.notices.join(), /only the next 30 tracks/);
  });

  test('a missing drive stops play once, is named, and keeps the place', async (t) => {
    const drive = join(scratchFolder(), 'Drive');
    const music = shelf(120, join(drive, 'Music'));
    const { api, status, notices, ended } = await liveApp(t, { device: 'Virtual DAC', music });
    const { firstKey } = await api.player.play({ selection: EVERYTHING, when: 'last' });
    renameSync(drive, `${drive} unplugged`);
    await api.queue.jump({ key: firstKey + 100 });
    await ended();
    const { state, index, problem } = status();
    assert.deepEqual([state, index, problem.message.split(' is ')[0]], ['paused', 100, drive]);
    assert.deepEqual(
      notices.filter((message) => message.includes('.dsf')),
      [],
    );

    renameSync(`${drive} unplugged`, drive);
    await api.player.resume();
    await ended();
    assert.deepEqual([status().state, status().problem], ['stopped', null]);
    await until(async () => (await api.library.history({})).total === 20);
  });

  test('joins are exact and a pause answers while another program holds the database', async (t) => {
    const [music, count] = [scratchFolder(), process.env.ONEBIT_HEAVY ? 20 : 6];
    const parts = Array.from({ length: count }, (_, at) => markedDsd(SECOND + 1, 2, at));
    parts.forEach((dsd, at) => writeSong(join(music, `${at + 10}.dsf`), dsd, `Part ${at}`));
    const { api, home, ended, takes, status } = await liveApp(t, { device: 'dac_384k', music });
    const other = new Database(join(home, 'library.db'), { timeout: 20_000 });
    t.after(() => other.close());
    other.exec('BEGIN IMMEDIATE');
    await api.player.play({ selection: EVERYTHING });
    await ended();
    assertSameBytes(trimIdle(soundDsd(takes()[0]), 2), Buffer.concat(parts));
    await api.player.resume();
    await until(() => status().seconds > 0);
    await api.player.pause();
    assert.equal(status().state, 'paused');
    other.exec('ROLLBACK');
    await until(async () => (await api.library.history({})).total >= count);
  });

  test('stop after this track, undo, similar music and saving as a playlist', async (t) => {
    const { api, status, titles, ended } = await liveApp(t, { device: 'Virtual DAC', music: shelf(30) });
    const rows = (start, end) => ({ ...EVERYTHING, rows: [{ start, end }] });
    await api.player.setStopAfterCurrent({ enabled: true });
    await api.player.play({ selection: rows(0, 3) });
    await ended();
    assert.partialDeepStrictEqual(status(), { state: 'stopped', index: 1, stopAfterCurrent: false });

    await api.queue.clear();
    await api.queue.undo();
    assert.deepEqual([await titles(), status().index], [['Song 0', 'Song 1', 'Song 2'], 1]);
    const { id } = await api.queue.saveAsPlaylist({ name: 'Evening' });
    assert.equal((await api.playlists.entries({ id })).total, 3);

    await api.player.play({ selection: EVERYTHING, shuffle: true });
    await api.player.pause();
    await api.player.setOrder({ shuffle: false });
    assert.deepEqual(
      await titles(),
      Array.from({ length: 30 }, (_, at) => `Song ${at}`),
    );

    await api.player.setContinueSimilar({ enabled: true });
    await api.player.play({ selection: rows(0, 1) });
    await until(() => status().queueLength > 1);
    await api.player.pause();
    assert.equal(new Set(await titles()).size, status().queueLength);
  });
});
