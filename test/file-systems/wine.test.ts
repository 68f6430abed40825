/** `onebit serve` on node.exe under Wine, whose folders ignore case and whose open files cannot be replaced. */
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { connect } from '../../core/api/server/client.ts';
import { probe } from '../../core/formats/open.ts';
import { builtFile } from '../../core/paths.ts';
import { fileSystemTests, libraryActs, writeDsf } from '../support/file-system-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';
import { needsWine, startWine, windowsPath } from '../support/wine.ts';

const GLOBALS = join(import.meta.dirname, '../support/stand-ins/node-24-globals.cjs');

describe(
  "Windows' file system, under Wine",
  { skip: process.env.ONEBIT_HEAVY ? needsWine.skip : 'set ONEBIT_HEAVY=1' },
  () => {
    const [home, stick, disk] = [scratchFolder(), scratchFolder(), scratchFolder()];
    const { add, exportTo } = libraryActs(() => connection.api, windowsPath);
    let wine, connection;

    before(async () => {
      wine = await startWine({ packages: ['@parcel/watcher-win32-x64'] });
      wine.addDrive('e', stick);
      wine.addDrive('f', disk);
      let ended;
      const args = ['--require', windowsPath(GLOBALS), windowsPath(builtFile('cli.js')), 'serve', '--port', '0'];
      void wine.runNode(args, { ONEBIT_HOME: windowsPath(home) }).then((result) => (ended = result));
      await until(() => ended ?? existsSync(join(home, 'running.json')));
      assert.equal(ended, undefined);
      const { origin, token } = JSON.parse(readFileSync(join(home, 'running.json'), 'utf8'));
      connection = await connect(origin, token);
      assert.equal((await connection.api.app.about()).platform, 'win32');
    });

    after(() => {
      connection?.close();
      wine.stop();
    });

    fileSystemTests(() => connection.api, windowsPath);

    test("an export to a drive's root", async () => {
      const folder = scratchFolder();
      writeDsf(join(folder, 'a.dsf'), { TALB: 'To go', TIT2: 'Away' });
      assert.deepEqual((await exportTo('E:\\', (await add(folder, 'To go')).selection)).failures, []);
      assert.deepEqual(readdirSync(stick), ['Away.dff']);
      await connection.api.library.backup({ path: 'E:\\backup.json' });
      assert.ok(existsSync(join(stick, 'backup.json')));
    });

    test("a drive's root is scanned and played without its recycle bin, and once however it is spelled", async () => {
      const { api } = connection;
      for (const path of ['Music/a.dsf', '$RECYCLE.BIN/S-1-5/$R1.dsf']) writeDsf(join(disk, path), { TALB: 'Root' });
      await api.queue.clear();
      await api.player.playPaths({ paths: ['F:\\'], when: 'last' });
      assert.equal((await api.player.status()).queueLength, 1);
      await libraryActs(() => api, String).add('F:\\', 'Root');
      await api.library.addFolder({ path: 'f:\\MUSIC' }).catch(({ message }) => assert.match(message, /already/));
      await until(async () => !(await api.library.status()).scan);
      assert.equal((await api.library.tracks({ filter: { words: 'Root' } })).total, 1);
    });

    test('the tags of the playing track are edited, and it plays on with no wrong byte', async () => {
      const { api } = connection;
      const folder = scratchFolder();
      writeDsf(join(folder, 'a.dsf'), { TALB: 'Playing', TIT2: 'Before' }, 7);
      const { selection } = await add(folder, 'Playing');
      await api.outputs.select({ id: (await api.outputs.list()).find(({ name }) => name === 'Virtual DAC').id });
      const meters = await api.player.meters();
      await api.player.play({ selection });
      await until(async () => (await api.player.status()).seconds > 0.2);
      const { changed, problems } = await api.tags.edit({
        selection,
        tags: { title: 'After', comment: 'long '.repeat(1500) },
      });
      assert.deepEqual([changed, problems, (await probe(join(folder, 'a.dsf'))).tags.title], [1, [], 'After']);
      for await (const { check } of meters) {
        assert.equal(check?.wrongBytes ?? 0, 0);
        if (check?.equalBytes > 2 * 352_800 * 6) break;
      }
      await until(async () => (await api.player.status()).state === 'stopped');
      assert.equal((await api.player.status()).problem, null);
      await until(() => readdirSync(folder).length === 1);
    });
  },
);
