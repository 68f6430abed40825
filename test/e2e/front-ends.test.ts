import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { CONNECT_MESSAGE } from '../../electron/bridge.ts';
import { openWindow, PHONE, startApp } from '../support/browser.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const music = scratchFolder();
const track = join(music, 'Chords', 'Major.dsf');
mkdirSync(join(music, 'Chords'));
writeFileSync(track, dsfFile(dsdMusic(352_800)));

const app = await startApp();
after(app.stop);
await app.api.outputs.select({ id: (await app.api.outputs.list()).find(({ backend }) => backend === 'virtual').id });
await app.api.player.setOrder({ repeat: 'one' });

/** A stand-in for Electron's preload. The page's MessagePort is joined to the real server's socket. */
function standInBridge({ connectMessage, folder, droppedPath }) {
  window.onebit = {
    chooseFolder: async () => folder,
    pathOf: () => droppedPath,
    showInFolder: async (path) => (window.shownInFolder = path),
    onCommand(listener) {
      window.sendCommand = listener;
      return () => {};
    },
  };
  addEventListener('message', ({ data, ports: [port] }) => {
    if (data !== connectMessage) return;
    const socket = new WebSocket(`ws://${location.host}/api`);
    socket.onmessage = (message) => port.postMessage(message.data);
    socket.onopen = () => (port.onmessage = (message) => socket.send(message.data));
  });
}

test('behind a stand-in for the preload, it uses the port, the dialogs, the menus and dropped files', () =>
  app.journey(
    async (ui) => {
      const dataTransfer = await ui.page.evaluateHandle(() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([], 'Major.dsf'));
        return transfer;
      });
      await ui.page.getByRole('main').dispatchEvent('dragover', { dataTransfer });
      await ui.page.getByText('Play now').dispatchEvent('drop', { dataTransfer });
      await ui.page.getByRole('contentinfo').getByText('Major').waitFor();
      await ui.button('Pause').click();

      await ui.button('Add a music folder').click();
      await ui.card('Chords').click();
      await ui.track('Major').click({ button: 'right' });
      await ui.choose('Show in folder');
      assert.equal(await ui.page.evaluate(() => window.shownInFolder), track);
      await ui.page.evaluate(() => window.sendCommand('settings'));
      await ui.button('Show the report').click();
      assert.match(await ui.page.getByRole('textbox', { name: 'Report' }).inputValue(), /Virtual DAC/);
    },
    {
      prepare: (page) =>
        page.addInitScript(standInBridge, { connectMessage: CONNECT_MESSAGE, folder: music, droppedPath: track }),
    },
  ));

test('a phone is paired, plays music, is shown only what a remote may do, and is revoked', () =>
  app.journey(async (ui) => {
    await ui.visit('Settings');
    await ui.toggle('Offer Onebit to the home network').click();
    await ui.button('Show a code').click();
    await ui.page.getByRole('img', { name: 'QR code for pairing' }).waitFor();
    await ui.assertAccessible();
    const phone = await openWindow(app.browser, await ui.field('Pairing address').inputValue(), PHONE);
    await ui.sees(/ is paired\./);
    await ui.button('Done').click();

    await phone.page.getByRole('list', { name: 'Recently added' }).getByRole('link', { name: 'Chords' }).tap();
    await phone.track('Major').tap();
    await until(async () => (await app.api.player.status()).state === 'playing');
    await phone.assertAccessible();
    await phone.button('Album actions').tap();
    await phone.page.getByRole('menu').waitFor();
    const commands = await phone.page.getByRole('menuitem').allTextContents();
    assert.deepEqual(commands, ['Play now', 'Play next', 'Add to the queue', 'Add to playlist', 'Rate']);
    await phone.choose('Rate', '3 stars');
    await until(async () => (await app.api.library.tracks({ filter: { minRating: 3 } })).total === 1);
    await phone.button('Dismiss').tap();
    await phone.button('Open Now playing').tap();
    await phone.button('Pause').tap();
    await phone.assertAccessible();

    for (const [screen, shown, hidden] of [
      ['Settings', 'Scan now', /Add a music folder|Back up|Offer Onebit|Show the report/],
      ['Outputs', 'What it takes', /Bit-perfect test|Profile|Send DSD as DoP/],
    ]) {
      await phone.button('Menu').tap();
      await phone.visit(screen);
      await phone.sees(shown);
      assert.equal(await phone.page.getByText(hidden).count(), 0);
      assert.ok(await phone.page.locator('.page').evaluate((page) => page.scrollWidth <= page.clientWidth));
    }
    assert.deepEqual(phone.errors, []);

    await ui.page.getByRole('button', { name: /^Revoke/ }).click();
    await phone.heading('This device was disconnected').waitFor();
  }));

test('a question that is cut off with its connection is answered in the listener’s words', () =>
  app.journey(
    async (ui) => {
      await ui.page.evaluate(() => (location.hash = '#/album/1'));
      await ui.heading('This cannot be shown').waitFor();
      assert.equal(await ui.page.locator('.empty p').textContent(), 'Onebit is not connected.');
    },
    {
      screen: 'settings',
      prepare(page) {
        let isCut = false;
        return page.routeWebSocket(/\/api$/, (socket) => {
          if (isCut) return socket.close();
          const server = socket.connectToServer();
          return socket.onMessage((message) => {
            isCut ||= String(message).includes('/library/album"');
            return isCut ? socket.close() : server.send(message);
          });
        });
      },
    },
  ));
