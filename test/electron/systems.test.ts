/** What each system asks of the app, against the STAND-IN for Electron, which names the source of each behaviour. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, before, describe, mock, test } from 'node:test';
import { configuration } from '../../build/packaging/electron-builder.ts';
import { packageRoot } from '../../core/paths.ts';
import { asOn, loadMain, menuItem } from '../support/electron-harness.ts';
import { app, desktop } from '../support/electron-stand-in.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

describe('an AppImage on Wayland with no sandbox, on a stand-in for Electron', () => {
  const home = scratchFolder();
  const stored = () => JSON.parse(readFileSync(join(home, 'desktop.json'), 'utf8'));
  let release = { tag_name: 'v1.0.0', html_url: 'https://example.org/release' };
  const feed = createServer((_request, response) => response.end(JSON.stringify(release)));

  before(async () => {
    mock.method(console, 'error', () => {});
    await once(feed.listen(0, '127.0.0.1'), 'listening');
    desktop.isWayland = true;
    desktop.switches.add('no-sandbox');
    await loadMain({ ONEBIT_HOME: home, ONEBIT_UPDATE_FEED: `http://127.0.0.1:${feed.address().port}/` });
    desktop.ready.resolve();
    await until(() => desktop.windows.length > 0);
  });

  after(async () => {
    feed.close();
    app.quit();
    await desktop.exited.promise;
  });

  test('shows its window', () => until(() => desktop.windows[0].visible, { seconds: 20 }));

  test('makes a shutdown wait for the lead-out', () => assert.equal(desktop.delaysShutdown, true));

  test('fetches nothing: no dictionary, and no word of updates', () => assert.deepEqual(desktop.fetched, []));

  test('has one name in the installers, on the taskbar and in the menu', () => {
    const { appId, linux } = configuration('');
    const { desktopName } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
    assert.deepEqual([desktop.appUserModelId, desktopName, linux.syncDesktopName], [appId, `${appId}.desktop`, true]);
  });

  test('on macOS, asks once for the permission that the media keys need', async () => {
    const { takeMediaKeys } = await import('../../electron/media-keys.ts');
    const take = (enabled) => asOn('darwin', () => takeMediaKeys([{ mediaKey: 'MediaStop', enabled, run() {} }]));
    take(false);
    assert.equal(desktop.accessibility.prompts, 0);
    take(true);
    take(true);
    assert.deepEqual([desktop.accessibility.prompts, stored().askedForMediaKeys], [1, true]);
    desktop.accessibility.trusted = true;
    take(true);
    assert.ok(desktop.shortcuts.has('MediaStop'));
  });

  test('looks for an update when asked, and offers its page', async () => {
    async function answerTo(label, item) {
      menuItem(desktop.menu, label).click(item);
      return until(() => desktop.messages.shift());
    }
    assert.match(await answerTo('Check for Updates…'), /is the latest/);
    release = { ...release, tag_name: 'v99.0.0' };
    assert.match(await answerTo('Check for Updates Daily', { checked: true }), /99\.0\.0 is out/);
    assert.deepEqual([stored().checkForUpdates, desktop.opened], [true, [release.html_url]]);
    release = { ...release, html_url: 'file:///bin/sh' };
    assert.match(await answerTo('Check for Updates…'), /could not look for an update/);
    assert.equal(desktop.opened.length, 1);
  });
});
