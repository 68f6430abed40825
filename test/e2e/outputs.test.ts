import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { startApp } from '../support/browser.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { markedDsd } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { soundDsd } from '../support/studio.ts';
import { createTestDac, dsdOf, needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352_800;

describe('with the test DACs', needsTestDac, () => {
  const [marked, music] = [markedDsd(SECOND + 1), scratchFolder()];
  let app;
  let dac;

  before(async () => {
    for (const [name, dsd] of Object.entries({ Marked: marked, Chord: dsdMusic(SECOND / 2) })) {
      mkdirSync(join(music, name));
      writeFileSync(join(music, name, `${name}.dsf`), dsfFile(dsd));
    }
    dac = createTestDac();
    dac.unplug('dac_384k');
    app = await startApp({ env: dac.env });
    await app.api.library.addFolder({ path: music });
  });
  after(() => app.stop());

  const profileOf = async (name) => (await app.api.outputs.list()).find((output) => output.name === name).profile;

  async function showOutput(ui, name, tab) {
    await ui.visit('Outputs');
    await ui.page.getByRole('navigation', { name: 'Outputs' }).getByRole('link', { name }).click();
    await ui.page.getByRole('radio', { name: tab }).click();
  }

  /** Does something that makes one take, and gives that take when it has ended. */
  async function takeFrom(device, action) {
    const earlier = dac.takes(device).length;
    await action();
    return until(() => dac.takes(device)[earlier]);
  }

  async function playAlbum(ui, title) {
    await ui.visit('Albums');
    await ui.card(title).hover();
    await ui.button(`Play ${title}`).click();
  }

  test('the DoP switch warns, and then a click sends a DSF to the DAC exactly', () =>
    app.journey(async (ui) => {
      await ui.page.getByRole('button', { name: /^Output:/ }).click();
      await ui.dialog('Output').getByRole('button', { name: 'dac_192k' }).click();
      await ui.sees('While it is off, DSD is converted to PCM.');
      await ui.assertAccessible();
      await ui.toggle('Send DSD as DoP').click();
      await ui.sees('Turn your amplifier down first');
      await ui.button('Cancel').click();
      assert.equal((await profileOf('dac_192k')).confirmed.dop, 0);
      await ui.toggle('Send DSD as DoP').click();
      await ui.button('Turn it on').click();
      await ui.sees('DSD goes to it untouched, up to DSD64.');
      await ui.page.keyboard.press('Escape');

      const take = await takeFrom('dac_192k', () => playAlbum(ui, 'Marked'));
      assertSameBytes(trimIdle(soundDsd(take), 2), marked);
    }));

  test('a click sends a DSF of the corpus with its manifest’s hash', needsCorpus, () =>
    app.journey(async (ui) => {
      const entry = corpus.find(({ path }) => path === 'taglib-sharp/sample.dsf');
      const folder = scratchFolder();
      symlinkSync(entry.file, join(folder, 'corpus.dsf'));
      await app.api.library.addFolder({ path: folder });
      const { album } = await until(async () =>
        (await app.api.library.tracks({})).items.find(({ ref }) => !ref.path.startsWith(music)),
      );

      const dsd = soundDsd(await takeFrom('dac_192k', () => playAlbum(ui, album)));
      // The file may itself start with a few bytes of the idle pattern.
      const firstSound = dsd.findIndex((byte) => byte !== 0x69);
      const hashFrom = (start) =>
        createHash('sha256')
          .update(dsd.subarray(start, start + entry.dsdBytes))
          .digest('hex');
      assert.ok(Array.from({ length: 16 }, (_, back) => hashFrom(firstSound - back)).includes(entry.dsdSha256));
    }),
  );

  test('a DAC that is plugged in is offered the guided setup, which finds that it does DoP', () =>
    app.journey(async (ui) => {
      dac.plugIn('dac_384k');
      await ui.button('Set it up').click();
      await ui.heading('Turn your amplifier down').waitFor();
      assert.deepEqual(dac.takes('dac_384k'), []);
      await ui.assertAccessible();

      // The listener hears a clear chime only if whole DoP frames reached the DAC.
      let answer = 'The volume is low: start';
      for (const rate of [176_400, 352_800]) {
        const take = await takeFrom('dac_384k', () => ui.button(answer).click());
        await ui.sees(`as DSD${(rate * 16) / 44_100}, sent as DoP.`);
        assert.equal(take.rate, rate);
        assert.ok(trimIdle(soundDsd(take), 2).length > 0);
        answer = 'A clear chime';
      }
      await ui.button('A clear chime').click();
      await ui.sees('(48k family)');
      await ui.button('Nothing').click();
      await ui.button('The right').click();
      await ui.heading('How many beeps do you hear?').waitFor();
      await ui.page.getByRole('group', { name: 'Answers' }).getByRole('button').first().click();
      await ui.heading('dac_384k plays DSD').waitFor();
      await ui.button('Done').click();

      const { confirmed, dsd48k, swappedModes } = await profileOf('dac_384k');
      assert.deepEqual(
        { dop: confirmed.dop, dsd48k, swappedModes },
        { dop: 128, dsd48k: false, swappedModes: ['dop'] },
      );
      await showOutput(ui, 'dac_384k', 'Device');
      const yeses = (row) => ui.page.getByRole('row', { name: row }).getByRole('img', { name: 'Yes' });
      await yeses(/^DoP/).nth(1).waitFor();
      assert.deepEqual([await yeses('32-bit').count(), await yeses('16-bit').count()], [8, 0]);
      await ui.assertAccessible();
    }));

  test('a DAC that hisses at the chime is set up for PCM, and gets no DoP', () =>
    app.journey(async (ui) => {
      await showOutput(ui, 'dac_1536k', 'Device');
      for (const name of ['Set up', 'The volume is low: start', 'Hiss, or a faint chime in noise', 'The left', 'None'])
        await ui.button(name).click();
      await ui.heading('dac_1536k will get PCM').waitFor();
      await ui.button('Done').click();
      assert.deepEqual((await profileOf('dac_1536k')).confirmed, { native: 0, dop: 0, 'dop-pair': 0 });

      await ui.page.getByRole('radio', { name: 'Profile' }).click();
      await ui.page.getByRole('combobox', { name: 'Lock time' }).selectOption('None');
      await ui.assertAccessible();
      await until(async () => (await profileOf('dac_1536k')).lockSeconds === 0);
      await app.api.outputs.select({ id: (await app.api.outputs.list()).find(({ name }) => name === 'dac_1536k').id });
      const take = await takeFrom('dac_1536k', async () => {
        await playAlbum(ui, 'Chord');
        await ui.page.getByRole('button', { name: /^Signal path: DSD64.*Converted$/ }).waitFor();
      });
      assert.ok(take.bytes.some(Boolean));
      assert.ok(dsdOf(take).faults > 0.9 * take.frames * take.channels);
    }));

  test('an unplugged DAC pauses the music, and says when it is back', () =>
    app.journey(async (ui) => {
      await app.api.player.setOrder({ repeat: 'one' });
      await playAlbum(ui, 'Chord');
      await ui.button('Pause').waitFor();
      dac.unplug('dac_1536k');
      await ui.page.getByRole('alert').getByText('dac_1536k').waitFor();
      assert.equal((await app.api.player.status()).state, 'paused');
      await ui.assertAccessible();

      dac.plugIn('dac_1536k');
      await ui.sees('dac_1536k is back.');
      assert.equal((await app.api.player.status()).state, 'paused');
      await ui.button('Resume').click();
      await ui.button('Pause').waitFor();
      dac.unplug('dac_1536k');

      await ui.button('Choose another output').click();
      await ui.dialog('Output').getByRole('button', { name: 'Virtual DAC' }).click();
      await ui.page.keyboard.press('Escape');
      await ui.page.getByRole('alert').waitFor({ state: 'hidden' });
      await app.api.player.stop();
    }));

  test('the bit-perfect test passes on the Virtual DAC', () =>
    app.journey(async (ui) => {
      await showOutput(ui, 'Virtual DAC', 'Device');
      await ui.button('Run the test').click();
      await ui.page.locator('.test-result.good').waitFor();
      await ui.sees('Last passed');
    }));

  test('the equaliser is edited on its curve, by keyboard and from a file, and travels with the profile', () =>
    app.journey(async (ui) => {
      const hasBands = (name, ...bands) =>
        until(
          async () =>
            (await profileOf(name)).eqBands.map(({ frequency, gainDb, q }) => `${frequency} ${gainDb} ${q}`).join() ===
            bands.join(),
        );
      await showOutput(ui, 'dac_96k', 'Equaliser');
      await ui.button('Add a band').click();
      const handle = ui.page.getByRole('slider', { name: 'Band 1' });
      for (const key of ['ArrowUp', 'ArrowUp', 'ArrowRight', 'PageUp']) await handle.press(key);
      await hasBands('dac_96k', '1060 1 1.25');

      // A third of the way across is 200 Hz, and a quarter of the way down is +9 dB.
      const plot = await ui.page.locator('.eq-curve').boundingBox();
      await handle.hover();
      await ui.page.mouse.down();
      await ui.page.mouse.move(plot.x + plot.width / 3, plot.y + plot.height / 4, { steps: 4 });
      await ui.page.mouse.up();
      await until(async () => {
        const [{ frequency, gainDb }] = (await profileOf('dac_96k')).eqBands;
        return Math.abs(frequency - 200) < 3 && Math.abs(gainDb - 9) < 0.2;
      });

      const text =
        'Preamp: -6 dB\r\nFilter 1: ON PK Fc 105 Hz Gain 6 dB Q 0.7\r\nFilter 2: ON PK Fc 9000 Hz Gain -3 dB Q 2\r\n';
      await ui.upload('Import AutoEQ or APO text…', 'eq.txt', Buffer.from(text));
      await ui.sees(/The level is set to −6\.0 dB/);
      await hasBands('dac_96k', '105 6 0.7', '9000 -3 2');
      await ui.assertAccessible();

      await ui.page.getByRole('radio', { name: 'Profile' }).click();
      const [download] = await Promise.all([ui.page.waitForEvent('download'), ui.button('Export').click()]);
      await showOutput(ui, 'dac_48k', 'Profile');
      await ui.upload('Import…', 'profile.json', readFileSync(await download.path()));
      await ui.button('Import').click();
      await hasBands('dac_48k', '105 6 0.7', '9000 -3 2');
    }));
});
