// Contact sheets of every screen, for judging the look: `node test/e2e/gallery.ts FOLDER [PATTERN]`, after a build.
// There is a set for each size and theme. PATTERN picks by "size-theme-screen", as in "phone-.*-album".
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import sharp from 'sharp';
import { PHONE, startApp } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { CONCERTO } from './collector.ts';
import { fillLibrary, writeShowcase } from './showcase.ts';

const [folder, pattern = ''] = process.argv.slice(2);
const SIZES = {
  phone: { window: PHONE, across: 5, down: 1, width: 390 },
  1280: { window: { viewport: { width: 1280, height: 800 } }, across: 2, down: 3, width: 900 },
  2560: { window: { viewport: { width: 2560, height: 1440 } }, across: 2, down: 3, width: 960 },
};

const click =
  (...names) =>
  async (ui) => {
    for (const name of names) {
      const { page } = ui;
      const named = (role) => page.getByRole(role, { name, exact: true });
      await named('button').or(named('menuitem')).or(named('radio')).last().click();
    }
  };

/** Each is an address, and what to do there. */
async function screensOf(api) {
  const album = async (words) =>
    api.library.album({ id: (await api.library.albums({ filter: { words } })).items[0].id });
  const [box, jazz, planets] = await Promise.all(['Great Recordings', 'Kind of Blue', 'The Planets'].map(album));
  const plain =
    'home albums artists composers people tracks genres labels folders favourites history playlists problems now-playing outputs settings import';
  return {
    ...Object.fromEntries(plain.split(' ').map((name) => [name, [name]])),
    album: [`album/${box.id}`],
    'album-foot': [`album/${jazz.id}`, (ui) => ui.heading('Sound').scrollIntoViewIfNeeded()],
    booklet: [`booklet/${box.id}/${box.versions[0].id}`, (ui) => ui.sees('Pablo Casals, cello')],
    person: ['person/George Szell'],
    work: [`work/Antonín Dvořák/${CONCERTO}`],
    genre: ['genre/Jazz'],
    playlist: ['playlist/1'],
    search: ['search/dvorak'],
    sound: ['outputs/virtual/sound'],
    equaliser: ['outputs/virtual/equaliser'],
    filters: ['tracks', click('Filters')],
    tags: [`album/${box.id}`, click('Album actions', 'Edit tags…')],
    credits: [`album/${jazz.id}`, click('Album actions', 'Edit tags…', 'People')],
    export: [`album/${box.id}`, click('Album actions', 'Export…')],
    picker: ['settings', click('Add a music folder')],
    smart: ['playlists', click('New smart playlist')],
    queue: ['now-playing', click('Queue', 'Queue actions')],
    scans: [`booklet/${box.id}/${box.versions[0].id}/scans`],
    profile: ['outputs/virtual/profile'],
    merge: [
      'person/Johann Sebastian Bach',
      (ui) =>
        ui
          .button('More actions')
          .first()
          .click()
          .then(() => ui.choose('Merge with another name…')),
    ],
    jobs: [
      `album/${jazz.id}`,
      async (ui) => {
        await api.jobs.measure({ versionId: planets.versions[0].id, title: 'Measuring The Planets' });
        await ui.button('Jobs').click();
      },
    ],
    shortcuts: ['home', (ui) => ui.heading('Home').press('?')],
    list: ['albums', click('View', 'List')],
  };
}

async function saveSheets(name, pictures, { across, down, width }) {
  const small = await Promise.all(
    pictures.map((picture) => sharp(picture).resize(width).toBuffer({ resolveWithObject: true })),
  );
  for (let first = 0; first < small.length; first += across * down) {
    const part = small.slice(first, first + across * down);
    const [stepX, stepY] = [width + 8, part[0].info.height + 8];
    const size = { width: stepX * Math.min(across, part.length), height: stepY * Math.ceil(part.length / across) };
    await sharp({ create: { ...size, channels: 3, background: '#777' } })
      .composite(
        part.map(({ data }, at) => ({
          input: data,
          left: stepX * (at % across),
          top: stepY * Math.floor(at / across),
        })),
      )
      .toFile(join(folder, `${name}-${1 + first / (across * down)}.png`));
  }
}

const music = scratchFolder();
await writeShowcase(music);
mkdirSync(folder, { recursive: true });
const { api, journey, stop } = await startApp();
try {
  for (const [size, layout] of Object.entries(SIZES).filter(([name]) =>
    new RegExp(pattern).test(`${name}-dark-welcome`),
  )) {
    await journey(async ({ page, heading }) => {
      await heading('Your music, bit for bit').waitFor();
      const dark = await page.screenshot();
      await page.emulateMedia({ colorScheme: 'light' });
      await saveSheets(`${size}-welcome`, [dark, await page.screenshot()], layout);
    }, layout.window);
  }
  await fillLibrary(api, music);
  await api.player.pause();
  await api.player.seek({ seconds: 22 });
  const screens = Object.entries(await screensOf(api));
  for (const [size, layout] of Object.entries(SIZES)) {
    const pictures = { dark: [], light: [] };
    await journey(async (ui) => {
      for (const [name, [address, act]] of screens) {
        const themes = Object.keys(pictures).filter((theme) => new RegExp(pattern).test(`${size}-${theme}-${name}`));
        if (themes.length === 0) continue;
        await ui.page.evaluate((hash) => (location.hash = hash), `#/${address}`);
        await act?.(ui);
        for (const colorScheme of themes) {
          await ui.page.emulateMedia({ colorScheme });
          await setTimeout(colorScheme === themes[0] ? 700 : 50);
          await ui.page.waitForFunction(() =>
            [...document.images].every((image) => image.complete || image.loading === 'lazy'),
          );
          pictures[colorScheme].push(await ui.page.screenshot());
        }
        if (act) await ui.page.reload();
      }
    }, layout.window);
    for (const [theme, all] of Object.entries(pictures)) await saveSheets(`${size}-${theme}`, all, layout);
  }
} finally {
  await stop();
}
