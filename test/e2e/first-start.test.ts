import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import { startApp } from '../support/browser.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

const app = await startApp();
after(app.stop);

const status = () => app.api.player.status();
const queueTitles = async () => (await app.api.queue.page({ offset: 0, limit: 100 })).items.map(({ title }) => title);

/** Notes when each block of sound is set to start, its length and its peak. Web Audio still plays it. */
function watchWebAudio() {
  const blocks = (window.blocks = []);
  const Real = AudioBufferSourceNode;
  window.AudioBufferSourceNode = class extends Real {
    start(when) {
      const peak = this.buffer.getChannelData(0).reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
      blocks.push({ frame: Math.round(when * this.buffer.sampleRate), length: this.buffer.length, peak });
      super.start(when);
    }
  };
}

// Each journey goes on from where the last one left the server.
describe('from the first start', () => {
  test('every empty screen offers a next step', () =>
    app.journey(async (ui) => {
      await ui.heading('Your music, bit for bit').waitFor();
      assert.doesNotMatch(ui.page.url(), /token/);
      await ui.assertAccessible();
      for (const [screen, step] of [
        ['Tracks', 'Add a music folder'],
        ['Favourites', 'Browse the albums'],
        ['History', 'Browse the albums'],
        ['Playlists', 'New playlist'],
      ]) {
        await ui.visit(screen);
        await ui.page.getByRole('main').getByText(step, { exact: true }).waitFor();
      }
    }));

  test('the demo album plays, and the Virtual DAC finds it equal to the file', async () => {
    // Whatever DAC this computer has must stay silent.
    const virtual = (await app.api.outputs.list()).find(({ backend }) => backend === 'virtual');
    await app.api.outputs.select({ id: virtual.id });
    await app.api.player.setOrder({ repeat: 'all' });
    await app.journey(
      async (ui) => {
        await ui.button('Play the demo album').click();
        await ui.heading('First Bits').waitFor();
        await ui.button('Signal path: DSD64 - DoP 176.4 kHz, Bit-perfect').click();
        await ui.dialog('Signal path').getByText('Proved').first().waitFor();
        await ui.assertAccessible();
        await ui.page.keyboard.press('Escape');

        await ui.visit('Outputs');
        await ui.sees('Locked to DSD');
        await ui.sees('DSD64 · 2.8224 MHz');
        await ui.sees(/Equal to the file: [\d,]{7,} bytes compared, and none wrong/);
        await ui.assertAccessible();

        await ui.toggle('Listen in this browser').click();
        const blocks = await until(() =>
          ui.page.evaluate(
            () => window.blocks.length > 8 && window.blocks.some(({ peak }) => peak > 0.02) && window.blocks,
          ),
        );
        const gaps = blocks.slice(1).map(({ frame }, index) => frame - blocks[index].frame - blocks[index].length);
        assert.ok(gaps.includes(0) && gaps.every((gap) => gap >= 0), `gaps between blocks: ${gaps.join()}`);
      },
      { prepare: (page) => page.addInitScript(watchWebAudio) },
    );
  });

  test('now playing shows levels, loudness, peak modulation and the spectrogram', () =>
    app.journey(async (ui) => {
      await ui.button('Open Now playing').click();
      await ui.sees(/−\d+\.\d LUFS/);
      await ui.page.locator('.figure', { hasText: /DSD range used\d+\.\d%/ }).waitFor();
      await ui.button('DSD range used').click();
      await ui.dialog('DSD range used').getByText('Peak modulation').waitFor();
      await ui.page.keyboard.press('Escape');
      await ui.page.getByRole('img', { name: 'Spectrogram of the track, up to 100 kHz' }).waitFor();
      await ui.page.getByRole('meter', { name: 'Level L' }).getByText(/dB/).waitFor();
      await ui.page.locator('.waveform .played path[d*=v]').waitFor({ state: 'attached' });
      await ui.assertAccessible();
    }));

  test('the transport answers the pointer and the keyboard', () =>
    app.journey(async (ui) => {
      await ui.card('First Bits').click();
      await ui.page.getByRole('main').getByRole('button', { name: 'Play', exact: true }).click();
      await until(async () => (await status()).index === 0);
      // The button that was clicked has the focus, and Space must not press it again.
      await ui.page.keyboard.press('Space');
      await until(async () => (await status()).state === 'paused');

      const bar = ui.page.getByRole('slider', { name: 'Position' });
      const { width } = await bar.boundingBox();
      await ui.page.locator('.waveform').click({ position: { x: 0.75 * width, y: 10 } });
      const target = 0.75 * (await status()).entry.info.seconds;
      await until(async () => Math.abs((await status()).seconds - target) < 0.3);
      await until(async () => (await bar.inputValue()) > target - 0.3);
      await bar.press('ArrowLeft');
      await until(async () => Math.abs((await status()).seconds - (target - 5)) < 0.3);

      await ui.page.keyboard.press('n');
      await until(async () => (await status()).index === 1);
      await ui.button('Repeat: all').click();
      await ui.button('Repeat: one').waitFor();
      await ui.page.keyboard.press('?');
      await ui.dialog('Keyboard shortcuts').waitFor();
      await ui.assertAccessible();
    }));

  test('the volume says why it is fixed, and can be handed to Onebit', () =>
    app.journey(async (ui) => {
      await app.api.player.resume();
      await ui.button('Fixed volume').click();
      await ui.sees((await status()).volume.fixedBecause);
      await ui.page.getByRole('link', { name: 'Change this' }).click();
      await ui.page.getByRole('combobox', { name: 'Volume' }).selectOption('In Onebit');
      await ui.page.getByRole('slider', { name: 'Volume' }).fill('-10');
      await until(async () => (await status()).volume.db === -10);
      await ui.page
        .getByRole('button', { name: /^Signal path: .*Converted$/ })
        .getByText(/10\.0 dB/)
        .waitFor();
      await ui.assertAccessible();

      await ui.page.getByRole('combobox', { name: 'Volume' }).selectOption('Fixed');
      await ui.sees('The level will jump from −10.0 dB to full.');
      await ui.button('Fix it').click();
      await ui.page.getByRole('button', { name: /^Signal path: .*Bit-perfect$/ }).waitFor();
    }));

  test('the queue is reordered, added to and cut down', () =>
    app.journey(async (ui) => {
      await app.api.player.pause();
      const [one, two, three] = await queueTitles();
      async function expectQueue(...titles) {
        await until(async () => (await queueTitles()).join() === titles.join());
        await until(
          async () => (await ui.page.locator('aside .track-title').allTextContents()).join() === titles.join(),
        );
      }
      await ui.card('First Bits').click();
      await ui.button('Queue').click();
      await ui.track(three, 'Queue').dragTo(ui.row(one, 'Queue'), { targetPosition: { x: 50, y: 4 } });
      await expectQueue(three, one, two);
      await ui.track(one).dragTo(ui.row(three, 'Queue'), { targetPosition: { x: 50, y: 4 } });
      await expectQueue(one, three, one, two);
      await ui.assertAccessible();

      await ui.track(three, 'Queue').click();
      await ui.page.keyboard.press('Alt+ArrowDown');
      await expectQueue(one, one, three, two);
      await ui.page.keyboard.press('Delete');
      await expectQueue(one, one, two);
    }));

  test('the window outlives a restart of the server', () =>
    app.journey(async (ui) => {
      await ui.visit('Settings');
      await ui.page.getByRole('radio', { name: 'Light' }).click();
      await ui.page.locator('html[data-theme=light]').waitFor();
      await app.served.stop();
      await ui.sees('Reconnecting');

      const again = await serveApp({ home: app.served.home, args: ['--port', new URL(app.served.url).port] });
      try {
        await ui.page.getByText('Reconnecting').waitFor({ state: 'hidden' });
        await ui.visit('Albums');
        await ui.card('First Bits').waitFor();
        assert.equal(await ui.page.locator('html').getAttribute('data-theme'), 'light');
        // The browser itself reports each attempt that was refused.
        ui.excuse(/^WebSocket connection to/);
        await ui.page.close();
      } finally {
        await again.stop();
      }
    }));
});
