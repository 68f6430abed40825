// Contact sheets of every screen, for judging the look: `node test/e2e/gallery.ts FOLDER [PATTERN]`, after a build.
// There is a set for each size and theme. PATTERN picks by "size-theme-screen", as in "phone-.*-album".
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PHONE, startApp } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { needsTestDac } from '../support/test-dac.ts';
import { screensOf } from './gallery/screens.ts';
import { saveSheets } from './gallery/sheets.ts';
import { createDevices, troublesOf } from './gallery/troubles.ts';
import { fillLibrary, writeShowcase } from './showcase.ts';

const [folder, pattern = ''] = process.argv.slice(2);
const SIZES = {
  phone: { window: PHONE, across: 5, down: 1, width: 390 },
  1280: { window: { viewport: { width: 1280, height: 800 } }, across: 2, down: 2, width: 900 },
  2560: { window: { viewport: { width: 2560, height: 1440 } }, across: 2, down: 3, width: 960 },
};

async function shootScreens(journey, set, screens) {
  for (const [size, layout] of Object.entries(SIZES)) {
    const pictures = { dark: [], light: [] };
    for (const [name, [screen, act]] of Object.entries(screens)) {
      const themes = Object.keys(pictures).filter((theme) => new RegExp(pattern).test(`${size}-${theme}-${name}`));
      if (themes.length === 0) continue;
      const steps = async (ui) => {
        async function shoot() {
          await ui.page.waitForTimeout(700);
          await ui.page.waitForFunction(() =>
            [...document.images].every((image) => image.complete || image.loading === 'lazy'),
          );
          for (const colorScheme of themes) {
            await ui.page.emulateMedia({ colorScheme });
            pictures[colorScheme].push(await ui.page.screenshot());
          }
        }
        const clearUp = await act?.(ui, shoot);
        await shoot();
        if (typeof clearUp === 'function') await clearUp();
      };
      await journey(steps, { screen, ...layout.window });
    }
    for (const [theme, all] of Object.entries(pictures))
      await saveSheets(join(folder, `${size}-${theme}-${set}`), all, layout);
  }
}

const music = scratchFolder();
await writeShowcase(music);
mkdirSync(folder, { recursive: true });
const stops = [];
const devices = needsTestDac.skip ? undefined : await createDevices({ after: (stop) => stops.push(stop) });
const app = await startApp({ env: devices?.env });
const { api, journey } = app;
try {
  await shootScreens(journey, 'welcome', { welcome: ['home', (ui) => ui.sees('Your music, bit for bit')] });
  await fillLibrary(api, music);
  await api.app.updateSettings({ releaseAfterSeconds: 0 });
  await api.player.pause();
  await api.player.seek({ seconds: 22 });
  await shootScreens(journey, 'screens', await screensOf(api));
  if (devices) await shootScreens(journey, 'troubles', await troublesOf(app, devices));
} finally {
  await Promise.all([app.stop, ...stops].map((stop) => stop()));
}
