// Makes docs/screenshots/ from the real app: `node build/build.ts && node test/e2e/screenshots.ts`.
// The library is invented, and the output is the Virtual DAC.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { PHONE, startApp } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';
import { FEATURED, writeShowcase } from './showcase.ts';

const FOLDER = join(import.meta.dirname, '../../docs/screenshots');
const WINDOW = { viewport: { width: 1440, height: 900 }, deviceScaleFactor: 1.5 };
const BANDS = [
  { type: 'low-shelf', frequency: 90, q: 0.7, gainDb: 4 },
  { type: 'peak', frequency: 240, q: 1.6, gainDb: -3.5 },
  { type: 'peak', frequency: 2800, q: 1.2, gainDb: 2.5 },
  { type: 'peak', frequency: 6500, q: 3.5, gainDb: -5 },
];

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

async function fillLibrary() {
  await api.library.addFolder({ path: music });
  await until(async () => {
    const { scan, counts } = await api.library.status();
    return !scan && counts.tracks > 0;
  });
  await api.playlists.create({ name: 'Late evening', selection: { kind: 'genre', name: 'Jazz' } });
  await api.playlists.create({ name: 'Sunday morning', selection: { kind: 'genre', name: 'Choral' } });
  await api.playlists.create({ name: 'Five stars', rules: { filter: { minRating: 5 } } });
  const ids = (await api.library.tracks({ filter: { words: FEATURED.album }, sort: 'path' })).items.map(({ id }) => id);
  await api.library.rate({ selection: { kind: 'tracks', ids: [ids[1], ids[3]] }, rating: 5 });
  await api.library.favourTracks({ selection: { kind: 'tracks', ids: [ids[1]] }, favourite: true });

  await api.outputs.select({ id: virtual.id });
  await api.analysis.track({ trackId: ids[1] });
  // The other tracks hold no music, so it must not run on into them.
  await api.player.setOrder({ repeat: 'one' });
  await api.player.play({ selection: { kind: 'tracks', ids }, startIndex: 1 });
}

try {
  await fillLibrary();
  await journey(async (ui) => {
    await ui.card(FEATURED.album).waitFor();
    await save('albums', await capture(ui));

    await ui.page.keyboard.press('v');
    await ui.sees('LUFS');
    await save('now-playing', await capture(ui));

    await ui.page.emulateMedia({ colorScheme: 'light' });
    await ui.page.keyboard.press('a');
    await ui.card(FEATURED.album).click();
    await ui.page.getByRole('button', { name: /^Signal path/ }).click();
    await save('album', await capture(ui));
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
