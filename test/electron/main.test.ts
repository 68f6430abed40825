/** One run of the desktop app, from start to quit, against a STAND-IN for Electron. The tests follow on in order. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, mock, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import koffi from 'koffi';
import { connectToRunningApp } from '../../core/api/server/client.ts';
import { runOnebit } from '../support/cli.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { asOn, loadMain, menuItem, openPage } from '../support/electron-harness.ts';
import { app, BrowserWindow, desktop, powerMonitor, raise } from '../support/electron-stand-in.ts';
import { randomBytes } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { createTestDac, dsdOf, needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

describe('the desktop app, on a stand-in for Electron', needsTestDac, () => {
  const [home, music] = [scratchFolder(), scratchFolder()];
  const DSD = randomBytes(2 * 352800 * 10);
  const files = ['2 b.dsf', '10 c.dsf', '1 a.dsf'].map((name) => join(music, name));
  let dac, page;

  const window = () => desktop.windows.at(-1);
  const reaches = (state) => until(async () => (await page.api.player.status()).state === state);
  const queued = async () =>
    (await page.api.queue.page({ offset: 0, limit: 9 })).items.map(({ info }) => info.ref.path);

  before(async () => {
    mock.method(console, 'error', () => {});
    for (const path of files) writeFileSync(path, dsfFile(DSD, { tag: id3Tag({ TIT2: 'Air & Graces' }) }));
    dac = createTestDac();
    const env = { ...dac.env, ONEBIT_HOME: home };
    assert.equal((await runOnebit(['setup', 'dac_192k', '--dsd', 'dop'], env)).code, 0);
    await loadMain(env, ['--some-switch', files[0], pathToFileURL(files[1]).href]);
    assert.ok(raise(app, 'open-file', {}, files[2]));
    desktop.ready.resolve();
    await until(() => window()?.visible);
    page = openPage(window());
    await reaches('playing');
    await page.api.player.setOrder({ repeat: 'one' });
  });

  after(async () => {
    page.port.close();
    app.quit();
    await desktop.exited.promise;
  });

  test('plays the files that it was opened with, even before it was ready, and keeps the computer awake', async () => {
    assert.deepEqual(await queued(), [files[2], files[0], files[1]]);
    assert.deepEqual(desktop.instanceData, { paths: files.slice(0, 2) });
    assert.equal(desktop.blockers.size, 1);
  });

  test('confines the page', async () => {
    const { options, webContents, loaded } = window();
    const { sandbox, contextIsolation, nodeIntegration, webSecurity } = options.webPreferences;
    assert.deepEqual([desktop.sandboxed, sandbox, contextIsolation, nodeIntegration], [true, true, true, false]);
    assert.notEqual(webSecurity, false);
    assert.deepEqual(loaded, ['onebit://app/']);
    assert.deepEqual(webContents.openWindow({ url: 'https://example.org' }), { action: 'deny' });
    assert.ok(raise(webContents, 'will-attach-webview'));
    for (const url of ['https://example.org/', pathToFileURL(files[0]).href, 'onebit://app/icon.svg'])
      assert.ok(raise(webContents, 'will-frame-navigate', { url }), url);
    assert.ok(!raise(webContents, 'will-frame-navigate', { url: 'onebit://app/#/albums' }));

    const details = { requestingUrl: loaded[0] };
    assert.equal(
      await new Promise((answer) => desktop.requestPermission(webContents, 'media', answer, details)),
      false,
    );
    assert.equal(desktop.checkPermission(webContents, 'geolocation', '', details), false);
    assert.equal(desktop.checkPermission(webContents, 'clipboard-sanitized-write', '', details), true);
  });

  test('serves the page with its policy, and no other file', async () => {
    const get = (url) => desktop.schemes.get('onebit')({ url });
    const index = await get('onebit://app/');
    assert.match(await index.text(), /<title>Onebit/);
    assert.match(index.headers.get('content-security-policy'), /default-src 'self'/);
    for (const url of ['onebit://app/..%2fcli.js', 'onebit://app/../cli.js', 'onebit://other/main.js'])
      assert.equal((await get(url)).status, 404, url);
  });

  test('answers no other page and no inner frame', async () => {
    for (const frame of [{ url: 'https://example.org/', parent: null }, { url: 'onebit://app/', parent: {} }, null]) {
      const stranger = openPage(window(), frame);
      await once(stranger.port, 'close');
      await assert.rejects(stranger.bridge.chooseFiles(), /own page/);
    }
  });

  test('gives the page dialogs, dropped paths and show in folder, and nothing of Electron', async () => {
    const { bridge } = page;
    const offered = ['platform', 'chooseFolder', 'chooseFiles', 'pathOf', 'showInFolder', 'onCommand'];
    assert.deepEqual(Object.keys(bridge), offered);
    assert.equal(await bridge.chooseFolder(), null);
    desktop.chosen.push(...files);
    assert.deepEqual(await bridge.chooseFiles(), files);
    assert.equal(bridge.pathOf({ pathOnDisk: files[0] }), files[0]);
    await bridge.showInFolder(files[0]);
    await assert.rejects(bridge.showInFolder('https://example.org'), /no such file/);
    assert.deepEqual(desktop.revealed, [files[0]]);
  });

  test('sends menu commands to the page, even before it listens', () => {
    const heard = [];
    menuItem(desktop.menu, 'Settings…').click();
    page.bridge.onCommand((command) => heard.push(command));
    menuItem(desktop.menu, 'Search').click();
    assert.deepEqual(heard, ['settings', 'search']);
  });

  test('adds a folder from the menu', async () => {
    desktop.chosen.push(music);
    menuItem(desktop.menu, 'Add Folder to Library…').click();
    for await (const event of await page.api.app.events())
      if (event.type === 'library' && event.status.counts.tracks === files.length) break;
  });

  test('is controlled from the media keys, the tray, the dock, the taskbar and `onebit ctl`', async () => {
    assert.equal(desktop.tray.menu[0].label, 'Air && Graces');
    assert.ok(existsSync(desktop.tray.icon.path));
    desktop.shortcuts.get('MediaPlayPause')();
    await reaches('paused');
    (await until(() => menuItem(desktop.tray.menu, 'Play'))).click();
    await reaches('playing');
    (await until(() => menuItem(desktop.dockMenu, 'Pause'))).click();
    await reaches('paused');
    asOn('win32', () => window().show());
    assert.ok(window().taskbarButtons.every(({ icon }) => existsSync(icon.path)));
    window().taskbarButtons[1].click();
    await reaches('playing');
    const outside = await connectToRunningApp(home);
    assert.equal((await outside.api.player.status()).device, 'dac_192k');
    outside.close();
  });

  test('reloads a window that crashed, gives up on one that keeps crashing, and plays on', async () => {
    const first = window();
    raise(first.webContents, 'render-process-gone', {}, { reason: 'crashed' });
    await until(() => first.loaded.length === 2);
    raise(first.webContents, 'render-process-gone', {}, { reason: 'crashed' });
    assert.deepEqual(BrowserWindow.getAllWindows(), []);
    assert.equal((await page.api.player.status()).state, 'playing');
    desktop.tray.emit('click');
    await until(() => window().visible);
  });

  test('plays on with the window closed, and opens it again where it was, if that screen is still there', async () => {
    window().close();
    assert.equal(window().visible, false);
    const reopenFrom = (bounds) => {
      window().bounds = bounds;
      asOn('darwin', () => window().close());
      app.emit('activate');
      const { x, y, width, height } = window().options;
      return { x, y, width, height };
    };
    const place = { x: 200, y: 100, width: 900, height: 700 };
    assert.deepEqual(reopenFrom(place), place);
    assert.deepEqual(reopenFrom({ ...place, x: 3000 }), { ...place, x: undefined, y: undefined });
    assert.equal((await page.api.player.status()).state, 'playing');
  });

  test('lets go of the device before sleep', async () => {
    const takes = dac.takes('dac_192k').length;
    powerMonitor.emit('suspend');
    await until(() => dac.takes('dac_192k').length > takes);
    await reaches('paused');
    assert.equal(desktop.blockers.size, 0);
  });

  test("plays a second instance's files, and says so when they hold no music", async () => {
    mkdirSync(join(music, 'empty'));
    raise(app, 'second-instance', {}, [], '', { paths: [join(music, 'empty')] });
    assert.match(await until(() => desktop.messages[0]), /empty/);
    raise(app, 'second-instance', {}, [], '', { paths: [files[1]] });
    await reaches('playing');
    assert.deepEqual(await queued(), [files[1]]);
  });

  test('leads out when Windows ends the session, and leaves a log', async (context) => {
    await until(async () => (await page.api.player.status()).seconds > 0.5);
    const reasons = [];
    const user32 = { func: (name) => (handle) => reasons.push(`${/ (\w+)\(/.exec(name)[1]} ${handle.toString(16)}`) };
    context.mock.method(koffi, 'load', () => user32, { times: 1 });
    rmSync(join(home, 'place.json'), { force: true });
    assert.ok(raise(window(), 'query-session-end'));
    // Windows kills a program that vetoes with neither a visible window nor a reason.
    assert.deepEqual(reasons, ['ShutdownBlockReasonCreate 1234']);
    assert.ok(JSON.parse(readFileSync(join(home, 'place.json'), 'utf8')).seconds > 0.5);
    assert.equal(await desktop.exited.promise, 0);

    const take = dac.takes('dac_192k').at(-1);
    const { dsd, faults } = dsdOf(take);
    assert.deepEqual([take.end, faults], ['stop', 0]);
    assert.ok(dsd.includes(DSD.subarray(0, 200_000)));
    assert.ok(dsd.subarray(-2000).every((byte) => byte === 0x69));
    assert.match(readFileSync(join(home, 'logs', 'onebit.log'), 'utf8'), /Onebit \d.*process ended: crashed.*Quit/s);
    await assert.rejects(connectToRunningApp(home), /not running/);
  });
});
