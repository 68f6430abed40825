import assert from 'node:assert/strict';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { startApp } from '../support/browser.ts';
import { generateLibrary, writeTrack } from '../support/generated-library.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const TRACK_COUNT = 2000;
const AWKWARD = {
  album: '<img src=x onerror="alert(1)"> 100% #1?',
  artist: '</a><script>alert(2)</script>',
  title: `"Rock 'n' Roll"); DROP TABLE tracks; --`,
};

const root = scratchFolder();
const [music, drive] = [join(root, 'Music'), join(root, 'Drive')];
generateLibrary(join(music, 'Generated'), TRACK_COUNT - 9);
writeTrack(join(music, 'Awkward', '1.dsf'), { ...AWKWARD, date: 1901 });
writeFileSync(join(music, 'Awkward', 'broken.dsf'), 'not music');
for (const [version, rate] of [
  ['DSD64', 2822400],
  ['DSD128', 5644800],
]) {
  for (const [index, movement] of ['I. Largo', 'II. Presto', 'III. Lento', 'IV. Vivo'].entries()) {
    const [disc, track] = [1 + (index >> 1), 1 + (index % 2)];
    const tags = { album: 'Zigzag Box', artist: 'Zigzag Players', composer: 'Anonymous', date: 1902, disc, track };
    writeTrack(
      join(drive, version, `CD${disc}`, `${track}.dsf`),
      { ...tags, title: `Grand Sonata: ${movement}` },
      { rate },
    );
  }
}

const app = await startApp();
after(app.stop);

const scroller = (ui) => ui.page.locator('.page');
const search = (ui, words) => ui.page.getByRole('searchbox').fill(words);

describe('the library', () => {
  test('folders are added by browsing to them, and a bad file is listed with its cause', () =>
    app.journey(async (ui) => {
      await ui.button('Add a music folder').click();
      await ui.field('Path').fill(root);

      await ui.button('Drive').waitFor();
      await ui.assertAccessible();
      await ui.button('Music').last().click();
      await ui.button('Generated').waitFor();
      await ui.button('Add this folder').click();
      await ui.heading('Albums').waitFor();

      await ui.visit('Settings');
      await ui.button('Add a music folder').click();
      await ui.field('Path').fill(drive);
      await ui.page.keyboard.press('Enter');
      await ui.sees('2,000 tracks');
      await ui.assertAccessible();
      await ui.visit('Problems');
      await ui.sees(/^broken\.dsf: \w+/);
      await ui.assertAccessible();
    }));

  test('titles that hold markup, quotes or SQL show as text', () =>
    app.journey(async (ui) => {
      ui.page.on('dialog', () => ui.errors.push('a script ran'));
      await search(ui, AWKWARD.title);
      await ui.track(AWKWARD.title).waitFor();
      await ui.row(AWKWARD.title).getByRole('link', { name: AWKWARD.album, exact: true }).click();
      await ui.heading(AWKWARD.album).waitFor();
      assert.equal(await ui.page.title(), `${AWKWARD.album} · Onebit`);
      await ui.page.getByRole('link', { name: AWKWARD.artist, exact: true }).click();
      await ui.heading(AWKWARD.artist).waitFor();
      await ui.page.reload();
      await ui.card(AWKWARD.album).waitFor();
      assert.equal(await ui.page.locator('#root script, img[src=x]').count(), 0);
      await ui.assertAccessible();
    }));

  test('search follows the typing, and leads to an album with its versions, discs and work', () =>
    app.journey(async (ui) => {
      await ui.page.keyboard.press('/');
      await ui.page.keyboard.type('ZÍGZ');
      await ui.sees('1 album · 8 tracks');
      await ui.assertAccessible();
      await ui.card('Zigzag Box').click();
      await ui.track('IV. Vivo').waitFor();
      const lines = await ui.page.locator('[role=rowheader], .track-title').allTextContents();
      const work = 'Grand SonataAnonymous';
      assert.deepEqual(lines, ['Disc 1', work, 'I. Largo', 'II. Presto', 'Disc 2', work, 'III. Lento', 'IV. Vivo']);
      await ui.page.getByRole('radio', { name: /^DSD64/ }).click();
      await ui.page.locator('.badge', { hasText: 'DSD64' }).waitFor();
      await ui.assertAccessible();

      await ui.button('Album actions').click();
      await ui.choose('Make this version an album of its own');
      await ui.page.getByRole('radiogroup', { name: 'Version' }).waitFor({ state: 'hidden' });
      await search(ui, 'zigzag');
      await ui.sees('2 albums · 8 tracks');
      for (const index of [0, 1])
        await ui
          .card('Zigzag Box')
          .nth(index)
          .click({ modifiers: ['ControlOrMeta'] });
      await ui.button('Actions').click();
      await ui.choose('Join into one album', 'As its versions');
      await ui.sees('1 album · 8 tracks');
      await ui.card('Zigzag Box').click();
      await ui.page.getByRole('radiogroup', { name: 'Version' }).waitFor();

      await ui.page.getByRole('link', { name: 'Grand Sonata' }).first().click();
      await ui.track('III. Lento', 'Movements').first().waitFor();
      await ui.page.getByRole('link', { name: 'Anonymous' }).click();
      await ui.heading('Works').waitFor();
      await ui.assertAccessible();
      await search(ui, 'qqqq');
      await ui.heading('Nothing found for “qqqq”').waitFor();
    }));

  test('filters and sorting change the albums', () =>
    app.journey(async (ui) => {
      await ui.page.getByRole('combobox', { name: 'Sort by' }).selectOption('By year');
      await ui.page.locator('.cards li').first().getByText(AWKWARD.album).waitFor();
      await ui.button('Filters').click();
      await ui.page.getByRole('combobox', { name: 'To year' }).selectOption('1902');
      await ui.sees(/^2 albums$/);
      await ui.button('DSD128').click();
      await ui.sees(/^1 album$/);
      await ui.assertAccessible();
      await ui.page.getByRole('combobox', { name: 'Rating' }).selectOption('5 stars');
      await ui.page.keyboard.press('Escape');
      await ui.button('Clear the filters').click();
      await ui.sees(/^\d{3} albums$/);
      await ui.assertAccessible();
    }));

  test('the albums are shown as a list with an index, and the tracks with the columns that were chosen', () =>
    app.journey(async (ui) => {
      await ui.button('View').click();
      await ui.page.getByRole('radio', { name: 'List' }).click();
      await ui.page.keyboard.press('Escape');
      await ui.page.getByRole('toolbar', { name: 'A to Z' }).getByRole('button', { name: 'Z' }).click();
      await ui.page.locator('[data-cursor]', { hasText: 'Zigzag Box' }).waitFor();
      await ui.page.keyboard.press('Enter');
      await ui.heading('Zigzag Box').waitFor();

      await ui.visit('Tracks');
      await ui.button('Columns').click();
      await ui.button('Genre').click();
      await ui.page.keyboard.press('Escape');
      const genre = ui.page.getByRole('columnheader', { name: 'Genre' });
      const edge = ui.page.getByRole('separator', { name: 'Width of Genre' });
      const width = Math.round((await genre.boundingBox()).width);
      await until(async () => Number(await edge.getAttribute('aria-valuenow')) === width);
      await edge.press('ArrowRight');
      await ui.page.reload();
      assert.equal((await genre.boundingBox()).width, width + 16);
    }));

  test('back and forward return to the same place', () =>
    app.journey(async (ui) => {
      await ui.page.locator('.cards a').first().waitFor();
      await scroller(ui).evaluate((element) => element.scrollTo(0, 6000));
      const card = ui.page.locator('.cards [aria-posinset="107"] a');
      await card.scrollIntoViewIfNeeded();
      const [title, top] = [
        await card.locator('strong').textContent(),
        await scroller(ui).evaluate((element) => element.scrollTop),
      ];
      await card.click();
      await ui.heading(title).waitFor();
      await ui.button('Back').click();
      await ui.card(title).waitFor();
      assert.equal(await scroller(ui).evaluate((element) => element.scrollTop), top);
      await ui.button('Forward').click();
      await ui.heading(title).waitFor();
    }));

  test('a long list draws few rows, and is sorted, selected and rated by keyboard', () =>
    app.journey(async (ui) => {
      await ui.page.locator('.cards a').first().focus();
      await ui.page.keyboard.press('End');
      const { total } = await app.api.library.albums({ limit: 1 });
      await ui.page.locator(`[aria-posinset="${total}"] a:focus`).waitFor();

      await ui.visit('Tracks');
      await ui.button('Title').press('Enter');
      await ui.page.locator('[aria-sort=ascending]', { hasText: 'Title' }).waitFor();
      const lastThree = (await app.api.library.tracks({ sort: 'title', offset: TRACK_COUNT - 3 })).items;
      await ui.page.getByRole('grid').press('End');
      await ui.page.locator('[data-cursor]', { hasText: lastThree[2].title }).waitFor();
      assert.ok((await ui.page.getByRole('row').count()) < 60);

      for (const key of ['Shift+ArrowUp', 'Shift+ArrowUp', '4', 'f']) await ui.page.keyboard.press(key);
      await ui.sees('3 tracks selected');
      const marked = () => app.api.library.tracks({ filter: { minRating: 4, favourite: true }, sort: 'title' });
      await until(async () => (await marked()).total > 0);
      assert.deepEqual(
        (await marked()).items.map(({ id }) => id),
        lastThree.map(({ id }) => id),
      );
      await ui.assertAccessible();

      for (const key of ['Control+a', 'x', '.']) await ui.page.keyboard.press(key);
      await ui.choose('Rate', '2 stars');
      await until(async () => (await app.api.library.tracks({ filter: { minRating: 2 } })).total === TRACK_COUNT);
      assert.deepEqual(
        (await marked()).items.map(({ id }) => id),
        [lastThree[0].id],
      );
      await ui.visit('Favourites');
      await ui.track(lastThree[0].title).first().waitFor();
    }));

  test('artists, genres and folders lead to their music', () =>
    app.journey(async (ui) => {
      await ui.visit('Genres');
      await ui.card('Jazz').click();
      await ui.sees(`${(await app.api.library.albums({ filter: { genre: 'Jazz' } })).total} albums`);
      await ui.visit('Artists');
      await ui.card(AWKWARD.artist).waitFor();
      await ui.assertAccessible();
      await ui.visit('Folders');
      for (const name of ['Drive', 'DSD64', 'CD2']) await ui.card(name).click();
      await ui.track('Grand Sonata: IV. Vivo').waitFor();
    }));

  test('the tracks of a drive that is gone are marked, and come back with it', () =>
    app.journey(async (ui) => {
      await search(ui, 'zigzag');
      await ui.card('Zigzag Box').click();
      renameSync(drive, `${drive}-away`);
      await app.api.library.scan();
      await ui.sees('These files are offline.');
      assert.equal(await ui.page.getByRole('img', { name: 'Offline' }).count(), 4);
      await ui.assertAccessible();
      renameSync(`${drive}-away`, drive);
      await app.api.library.scan();
      await ui.page.getByText('These files are offline.').waitFor({ state: 'hidden' });
    }));
});
