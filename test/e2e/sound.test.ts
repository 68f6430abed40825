import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startApp } from '../support/browser.ts';
import { roomTaps, writeFilter } from '../support/filters.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { until } from '../support/until.ts';

test('a filter is chosen, drawn with the bands, compared, and kept in a preset with the speakers', async (t) => {
  const app = await startApp();
  t.after(() => app.stop());
  // Whatever DAC this computer has must stay silent.
  await app.api.outputs.select({ id: (await app.api.outputs.list()).find(({ backend }) => backend === 'virtual').id });
  const current = async () => (await app.api.outputs.list()).find((output) => output.current);
  const profileHas = (check) => until(async () => check((await current()).profile));
  const path = writeFilter(
    [1, 2].map((seed) => roomTaps(2000, { seed, gain: 1 })),
    48000,
  );

  const steps = async (ui) => {
    const { page } = ui;
    await ui.sees(/^Off\. What you set here is kept/);
    await ui.button('Choose a filter…').click();
    await ui.dialog('Choose a filter').getByRole('textbox').fill(path);
    await ui.button('Use this filter').click();
    await ui.sees(/^On\. room\.wav, 2,000 taps, made for 48 kHz\. It is lowered by/);
    await ui.upload(
      'Import AutoEQ or APO text…',
      'eq.txt',
      Buffer.from('Channel: R\nFilter: ON PK Fc 90 Hz Gain 4 dB Q 2'),
    );
    await ui.sees(/The level is set to −4\.0 dB/);
    await page.getByRole('combobox', { name: 'Bands for' }).selectOption('Right');
    await page.getByRole('slider', { name: 'Band 1' }).press('ArrowUp');
    await profileHas(({ eqBands, eqChannels }) => eqBands.length === 0 && eqChannels.FR.bands[0].gainDb === 4.5);
    await ui.sees('All together');
    assert.equal(await page.locator('.eq-curve polyline').count(), 3);
    await ui.button('Hear it without').click();
    await ui.sees('On, but bypassed while you compare.');
    await ui.assertAccessible();

    await page.getByRole('radio', { name: 'Sound' }).click();
    await page.getByRole('combobox', { name: 'Polarity of the left channel' }).selectOption('Inverted');
    await profileHas(({ speakers }) => speakers.FL?.inverted);
    await ui.button('Save…').click();
    await page.getByRole('textbox', { name: 'Name' }).fill('Sofa');
    await page.keyboard.press('Enter');
    await profileHas(({ presets }) => presets.length === 1);
    await page.getByRole('combobox', { name: 'Crossfeed' }).selectOption('Light (Jan Meier)');
    await page.getByRole('option', { name: 'Not saved' }).waitFor({ state: 'attached' });
    await page.getByRole('combobox', { name: 'Preset' }).selectOption('Sofa');
    await profileHas(
      ({ crossfeed, comparing, convolutionEnabled }) => crossfeed === 'off' && !comparing && convolutionEnabled,
    );

    await app.api.player.playPaths({ paths: [writeDsf(markedDsd(352_800 * 10))] });
    await app.api.player.pause();
    const effects = page.locator('.signal-light .effects');
    assert.match(await effects.textContent(), /^\d effects$/);
    assert.ok(await effects.evaluate((chip) => chip.scrollWidth <= chip.clientWidth));
    await ui.assertAccessible();
  };
  await app.journey(steps, { screen: `outputs/${encodeURIComponent((await current()).id)}/equaliser` });
});
