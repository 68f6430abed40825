// Makes docs/screenshots/ from the real app: `node build/build.ts && node test/e2e/screenshots.ts`.
// The library is made by code, and the output is the Virtual DAC.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { PHONE, startApp } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';
import { BANDS, FEATURED, fillLibrary, writeShowcase } from './showcase.ts';

const FOLDER = join(import.meta.dirname, '../../docs/screenshots');
const WINDOW = { viewport: { width: 1440, height: 900 }, deviceScaleFactor: 1.5 };

const music = scratchFolder();
await writeShowcase(music);
mkdirSync(FOLDER, { recursive: true });
const { api, journey, stop } = await startApp();
const virtual = (await api.outputs.list()).find(({ backend }) => backend === 'virtual');

/** Waits for the covers, and for the track to be well under way. */
async function capture({ page }) {
  await page.mouse.move(0, 0);
  await until(() => page.evaluate(() => [...document.images].every((image) => image.complete)));
  await api.player.seek({ seconds: 21 });
  await until(async () => (await api.player.status()).seconds > 22.5);
  return page.screenshot();
}

const save = (name, picture) =>
  sharp(picture)
    .webp({ quality: 88, smartSubsample: true })
    .toFile(join(FOLDER, `${name}.webp`));

try {
  await fillLibrary(api, music);
  await journey(async (ui) => {
    await ui.card(FEATURED.album).waitFor();
    await save('albums', await capture(ui));

    await ui.visit('Home');
    await ui.heading('Recently added').waitFor();
    await save('home', await capture(ui));

    await ui.page.keyboard.press('v');
    await ui.sees('LUFS');
    await save('now-playing', await capture(ui));

    await ui.page.emulateMedia({ colorScheme: 'light' });
    await ui.page.keyboard.press('a');
    await ui.card('The Great Recordings').click();
    await ui.heading('Credits').waitFor();
    await save('album', await capture(ui));

    await ui.page.getByRole('link', { name: 'Booklet' }).click();
    await ui.sees('George Szell, conductor');

    await save('booklet', await capture(ui));

    await ui.page.keyboard.press('Escape');
    await ui.page.getByRole('main').getByRole('link', { name: 'George Szell' }).click();
    await ui.heading('As conductor').waitFor();
    await ui.page.getByRole('button', { name: /^Signal path/ }).click();
    await save('person', await capture(ui));
  }, WINDOW);

  await journey(
    async (ui) => {
      await ui.card(FEATURED.album).waitFor();
      const screens = [await capture(ui)];
      await ui.card(FEATURED.album).tap();
      await ui.sees(FEATURED.track);
      screens.push(await capture(ui));
      await ui.button('Open Now playing').tap();
      await ui.sees('LUFS');
      screens.push(await capture(ui));

      const { width, height } = await sharp(screens[0]).metadata();
      const sheet = sharp({ create: { width: 3 * width + 80, height, channels: 4, background: '#0000' } });
      sheet.composite(screens.map((input, index) => ({ input, left: index * (width + 40), top: 0 })));
      await save('phone', await sheet.png().toBuffer());
    },
    { ...PHONE, deviceScaleFactor: 1.5 },
  );

  await api.outputs.updateSound({ id: virtual.id, changes: { eqEnabled: true, eqBands: BANDS } });
  await journey(async (ui) => {
    await ui.visit('Outputs');
    await ui.page.getByRole('radio', { name: 'Equaliser' }).click();
    await ui.sees('The level is set');
    await save('equaliser', await capture(ui));
  }, WINDOW);
} finally {
  await stop();
}
