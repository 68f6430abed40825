import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { PHONE, startApp } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';
import { BOOKLET_MARKUP, CONCERTO, writeCollection } from './collector.ts';

const music = scratchFolder();
await writeCollection(music);
writeFileSync(join(music, 'Kind of Blue', '01.lrc'), '[00:00.00]The bass asks\n[00:00.60]<b>The horns answer</b>\n');

const app = await startApp();
after(app.stop);
const { api } = app;
await api.outputs.select({ id: (await api.outputs.list()).find(({ backend }) => backend === 'virtual').id });
await api.player.setOrder({ repeat: 'one' });
await api.library.addFolder({ path: music });
await until(async () => {
  const { scan, counts } = await api.library.status();
  return !scan && counts.albums === 5;
});

const queued = async () => (await api.queue.page({ offset: 0, limit: 100 })).items;
const queueIs = (...titles) =>
  until(async () => (await queued()).map(({ title }) => title.split(': ').at(-1)).join() === titles.join());
const main = (ui) => ui.page.getByRole('main');
const link = (ui, name) => main(ui).getByRole('link', { name }).first();

async function pressByKeyboard(ui, target) {
  await target.waitFor();
  for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
    assert.ok(tabs < 40, `Tab does not reach ${target}`);
    await ui.page.keyboard.press('Tab');
  }
  await ui.page.keyboard.press('Enter');
}

describe('from a soloist to a recording of one work, to its booklet, to Play', () => {
  for (const [way, press, window] of [
    ['by mouse', (_, target) => target.click(), {}],
    ['by keyboard', pressByKeyboard, {}],
    ['on a phone', (_, target) => target.tap(), PHONE],
  ]) {
    test(way, () =>
      app.journey(
        async (ui) => {
          const fetched = [];
          ui.page.on('request', (request) => fetched.push(request.url()));
          ui.page.on('dialog', () => ui.errors.push('a script ran'));
          // The keyboard is shown the same screens as the mouse.
          const check = async () => way === 'by keyboard' || ui.assertAccessible();
          await api.queue.clear();

          if (way === 'by keyboard') await ui.page.keyboard.press('/');
          else await press(ui, ui.page.getByRole('searchbox'));
          await ui.page.keyboard.type('casals');
          const soloist = ui.page
            .getByRole('region', { name: 'Best match' })
            .getByRole('link', { name: /^Pablo Casals/ });
          await press(ui, soloist);
          await ui.heading('As soloist').waitFor();
          await check();

          await press(ui, link(ui, CONCERTO));
          await ui.sees('1 recording with Pablo Casals');
          await ui.sees('Pablo Casals, Czech Philharmonic, George Szell');
          await link(ui, 'Booklet').waitFor();
          await check();
          assert.deepEqual(
            fetched.filter((url) => url.includes('/pdf/')),
            [],
          );

          await press(ui, link(ui, 'Booklet'));
          await ui.sees('George Szell, conductor');
          const corner = await ui.page
            .locator('.sheet canvas')
            .first()
            .evaluate((canvas) => [...canvas.getContext('2d').getImageData(2, 2, 1, 1).data]);
          assert.deepEqual(corner, [15, 41, 61, 255]);
          await ui.page.keyboard.press('End');
          await ui.sees(BOOKLET_MARKUP);
          await check();

          await press(ui, main(ui).getByRole('button', { name: 'Play', exact: true }));
          await queueIs('I. Allegro', 'II. Adagio ma non troppo', 'III. Finale. Allegro moderato');
          await until(async () => (await api.player.status()).state === 'playing');
          assert.ok((await queued()).every(({ info }) => info.tags.artist === 'Pablo Casals'));
          assert.ok(await ui.page.locator('.page').evaluate((page) => page.scrollWidth <= page.clientWidth));
          await api.player.pause();
        },
        { screen: 'home', ...window },
      ),
    );
  }
});

describe('a collection', () => {
  test('an album shows its credits, and plays a disc or a work, in order after a shuffle', () =>
    app.journey(async (ui) => {
      await ui.card('Kind of Blue').click();
      await ui.sees('Wynton Kelly piano · track 2');
      await ui.sees('Bill Evans piano · tracks 1, 3–5');
      await ui.button('Measure loudness and dynamics').click();
      await ui.page.locator('.album-facts .figure', { hasText: /DSD range used\d+\.\d%/ }).waitFor();
      await main(ui).getByRole('button', { name: 'Shuffle' }).click();
      await until(async () => (await api.player.status()).shuffle);

      await ui.visit('Albums');
      await ui.card('Le nozze di Figaro').click();
      await ui.sees('Disc 2 · Act II');
      await ui.track('Non più andrai').dblclick();
      await until(async () => !(await api.player.status()).shuffle);
      await ui.button('Play disc 2').press('Enter');
      await queueIs('Porgi, amor', 'Voi che sapete');
      await ui.button('Play Le nozze di Figaro, K. 492').last().click();
      await queueIs('Sinfonia', 'Cinque, dieci, venti', 'Non più andrai', 'Porgi, amor', 'Voi che sapete');
      await api.player.pause();
      await link(ui, 'Booklet').click();
      await ui.sees(/^Libretto.*: it is damaged\.$/);
    }));

  test('two names are merged, an SACD image is corrected, and both are undone', () =>
    app.journey(
      async (ui) => {
        await ui.card('Johann Sebastian Bach').click();
        await main(ui).getByRole('button', { name: 'More actions' }).first().click();
        await ui.choose('Merge with another name…');

        await ui.page.getByRole('radio', { name: /^Joh\. Seb\./ }).click();
        await ui.button('Merge').click();
        await ui.card('Dvořák in Berlin').waitFor();
        await ui.page.keyboard.press('Control+z');
        await ui.card('Dvořák in Berlin').waitFor({ state: 'hidden' });

        const image = join(music, 'The Planets', 'The Planets.iso');
        const before = readFileSync(image);
        await ui.visit('Albums');
        await ui.card('The Planets').click();
        await ui.button('Album actions').click();
        await ui.choose('Edit tags…');
        await ui.page.getByRole('radio', { name: 'People' }).click();
        await ui.button('Add a person').click();
        await ui.page.keyboard.type('Adrian Boult');
        await ui.field('Role 1').selectOption('Conductor');
        await ui.page.keyboard.press('Escape');
        await ui.sees('Your changes are not saved.');
        await ui.assertAccessible();
        await ui.button('Save').click();
        const credit = ui.page.locator('.fact-list > div', { hasText: 'ConductorAdrian Boult' });
        await credit.waitFor();
        assert.ok(before.equals(readFileSync(image)));
        await ui.button('Undo').click();
        await credit.waitFor({ state: 'hidden' });
      },
      { screen: 'composers' },
    ));

  test('lyrics follow the music, and a queue made by hand comes back after it is replaced', () =>
    app.journey(async (ui) => {
      await ui.card('Kind of Blue').hover();
      await ui.button('Play Kind of Blue').click();
      await ui.button('Pause').click();
      await api.player.seek({ seconds: 0 });
      await ui.card('The Planets').click({ button: 'right' });
      await ui.choose('Play next');
      const byHand = [
        'So What',
        'Mars',
        'Venus',
        'Freddie Freeloader',
        'Blue in Green',
        'All Blues',
        'Flamenco Sketches',
      ];
      await queueIs(...byHand);
      await ui.card('The Planets').click({ button: 'right' });
      await ui.choose('Play now');
      await ui.button('Undo').click();
      await queueIs(...byHand);
      await api.player.pause();

      await ui.button('Queue').click();
      await ui.button('Queue actions').click();
      await ui.choose('Sleep timer', 'In 30 minutes');
      await ui.page
        .getByRole('contentinfo')
        .getByRole('button', { name: /^Stops at/ })
        .waitFor();
      await ui.button('Close the queue').click();

      await ui.button('Open Now playing').click();
      await ui.button('<b>The horns answer</b>').click();
      await ui.page.locator('.lyrics [aria-current=true]', { hasText: 'horns' }).waitFor();
      await api.player.seek({ seconds: 0.1 });
      await ui.page.locator('.lyrics [aria-current=true]', { hasText: 'The bass asks' }).waitFor();
    }));

  test('another player’s library is imported, and what was not found is listed', () =>
    app.journey(
      async (ui) => {
        const track = (id, name, path) =>
          `<key>${id}</key><dict><key>Track ID</key><integer>${id}</integer><key>Name</key><string>${name}</string>
          <key>Rating</key><integer>80</integer><key>Location</key><string>file://localhost/C:/Music/${path}</string></dict>`;
        const file = join(scratchFolder(), 'Library.xml');
        const tracks = track(1, 'All Blues', 'Kind%20of%20Blue/04.dsf') + track(2, 'Lost Tape', 'Attic/09.dsf');
        writeFileSync(
          file,
          `<?xml version="1.0"?><plist version="1.0"><dict><key>Tracks</key><dict>${tracks}</dict></dict></plist>`,
        );

        await link(ui, 'Import…').click();
        await ui.button('Choose the file…').click();
        await ui.field('Path').fill(file);
        await ui.page.keyboard.press('Enter');
        await ui.heading('1 track not found').waitFor();
        await ui.sees('Lost Tape');
        assert.deepEqual(
          (await api.library.tracks({ filter: { minRating: 4 } })).items.map(({ title }) => title),
          ['All Blues'],
        );
      },
      { screen: 'settings' },
    ));
});
