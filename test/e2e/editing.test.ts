import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import Database from 'better-sqlite3';
import { probe, readCover } from '../../core/formats/open.ts';
import { startApp } from '../support/browser.ts';
import { dsfHeader } from '../support/dsd-files.ts';
import { writeTrack } from '../support/generated-library.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';
import { drawCover } from './cover-art.ts';

const [music, out] = [scratchFolder(), scratchFolder()];
const files = ['One', 'Two', 'Three'].map((title, index) =>
  writeTrack(join(music, 'Counting', `${title}.dsf`), {
    title,
    album: 'Counting',
    artist: 'Abacus Trio',
    track: index + 1,
  }),
);
writeTrack(join(music, 'Single', 'Alone.dsf'), { title: 'Alone', album: 'Single', artist: 'Abacus Trio' });

// Half an hour of nothing, in a sparse file: its export cannot end before it is cancelled.
const LONG_FRAMES = 4096 * 155_000;
mkdirSync(join(music, 'Long'));
writeFileSync(join(music, 'Long', 'Long.dsf'), dsfHeader(LONG_FRAMES));
truncateSync(join(music, 'Long', 'Long.dsf'), 92 + 2 * LONG_FRAMES);

const app = await startApp();
after(app.stop);
await app.api.library.addFolder({ path: music });
await until(async () => (await app.api.library.status()).counts.tracks === 5);

const showsTitles = (ui, ...titles) =>
  until(async () => (await ui.page.locator('main .track-title').allTextContents()).join() === titles.join());
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());

async function albumMenu(ui, title, ...commands) {
  await ui.card(title).click({ button: 'right' });
  await ui.choose(...commands);
}

describe('the user’s own data', () => {
  test('a playlist is made, dragged to, reordered, saved as M3U and imported', () =>
    app.journey(async (ui) => {
      await ui.card('Counting').click({ button: 'right' });
      await ui.page.getByRole('menu').waitFor();
      await ui.assertAccessible();
      await ui.choose('Add to playlist', 'New playlist…');
      await ui.field('Name').fill('Mix <b>');
      await ui.page.keyboard.press('Enter');
      await ui.card('Single').dragTo(ui.page.getByRole('link', { name: 'Mix <b>' }));
      await ui.sees('Added 1 track to “Mix <b>”.');

      await ui.visit('Mix <b>');
      await showsTitles(ui, 'One', 'Two', 'Three', 'Alone');
      await ui.track('Two').click();
      await ui.track('Alone').click({ modifiers: ['ControlOrMeta'] });
      await ui.track('Alone').dragTo(ui.row('One').first(), { targetPosition: { x: 80, y: 3 } });
      await showsTitles(ui, 'Two', 'Alone', 'One', 'Three');
      await ui.track('Three').click({ button: 'right' });
      await ui.choose('Remove from the playlist');
      await showsTitles(ui, 'Two', 'Alone', 'One');
      await ui.assertAccessible();

      await ui.button('Playlist actions').click();
      await ui.choose('Save as M3U…');
      await ui.field('Path').fill(out);
      await ui.field('File name').fill('Saved.m3u8');
      await ui.button('Save').click();
      await ui.sees(/^Saved .*m3u8/);
      assert.deepEqual(readFileSync(join(out, 'Saved.m3u8'), 'utf8').match(/\w+\.dsf/g), [
        'Two.dsf',
        'Alone.dsf',
        'One.dsf',
      ]);

      await ui.visit('Playlists');
      await ui.button('Import').click();
      await ui.field('Path').fill(out);

      await ui.button('Saved.m3u8').click();
      await ui.dialog('Import a playlist').getByRole('button', { name: 'Import' }).click();
      await showsTitles(ui, 'Two', 'Alone', 'One');
      assert.equal((await app.api.playlists.list()).length, 2);
    }));

  test('a smart playlist follows the ratings', () =>
    app.journey(async (ui) => {
      await ui.visit('Playlists');
      await ui.button('New smart playlist').click();
      await ui.field('Name').fill('Best');
      await ui.field('Rating').selectOption('4 or more');
      await ui.sees('0 tracks today');
      await ui.assertAccessible();
      await ui.button('Save').click();
      await ui.heading('It is empty').waitFor();

      await ui.visit('Tracks');
      await ui.row('Three').locator('.stars svg').last().click();
      await ui.row('Three').getByRole('img', { name: '5 stars' }).waitFor();
      await ui.visit('Best');
      await showsTitles(ui, 'Three');
    }));

  test('Undo, and a backup, bring back a playlist that was deleted', () =>
    app.journey(async (ui) => {
      await ui.visit('Settings');
      await ui.button('Back up…').click();
      await ui.field('Path').fill(out);
      await ui.field('File name').fill('backup.json');
      await ui.button('Save').click();
      await ui.sees(/^Saved .*backup\.json/);

      const link = ui.page.getByRole('link', { name: 'Best' });
      await link.click({ button: 'right' });
      await ui.choose('Delete');
      await link.waitFor({ state: 'hidden' });
      await ui.page.getByRole('log').getByRole('button', { name: 'Undo' }).click();
      await link.press('.');
      await ui.choose('Delete');
      await link.waitFor({ state: 'hidden' });
      await ui.button('Restore…').click();
      await ui.field('Path').fill(join(out, 'backup.json'));
      await ui.button('Restore').click();
      await link.click();
      await showsTitles(ui, 'Three');
      await ui.sees('Restored 1 playlist');
      await ui.visit('Albums');
      await ui.page.keyboard.press('ControlOrMeta+z');
      await link.waitFor({ state: 'hidden' });
    }));

  test('the tags and the cover of a whole album are changed, and the change is undone', () =>
    app.journey(async (ui) => {
      const cover = await drawCover(0, 'Counting', 'Abacus Trio');
      const tagsOnDisk = () => Promise.all(files.map(async (path) => (await probe(path)).tags));
      const before = await tagsOnDisk();

      await albumMenu(ui, 'Counting', 'Edit tags…');
      assert.equal(await ui.field('Title').getAttribute('placeholder'), 'Mixed');
      await ui.field('Album').fill('Sums');
      await ui.upload('Choose a cover…', 'cover.jpg', cover);
      await ui.page.getByAltText('The new cover').waitFor();
      await ui.assertAccessible();
      await ui.button('Save').click();
      await ui.sees('Changed 3 files.');
      await ui.page.locator('.toast', { hasText: 'Changed' }).hover();
      assert.deepEqual(
        await tagsOnDisk(),
        before.map((tags) => ({ ...tags, album: 'Sums' })),
      );
      assert.ok(cover.equals((await readCover(files[2])).bytes));
      await until(() =>
        ui
          .card('Sums')
          .locator('img')
          .evaluate((image) => image.naturalWidth > 0),
      );

      await ui.button('Undo').click();
      await ui.sees('Put back the tags of 3 files.');
      await ui.card('Counting').waitFor();
      assert.deepEqual(await tagsOnDisk(), before);
      assert.equal(await readCover(files[2]), undefined);
      // The window may ask for the cover just as the undo takes it away.
      ui.excuse(/404.*\/cover\//);
    }));

  test('a tag edit that lasts leaves its dialog for the jobs, and is cancelled there', (context) =>
    app.journey(async (ui) => {
      const bytes = files.map((path) => readFileSync(path));
      await albumMenu(ui, 'Counting', 'Edit tags…');
      await ui.field('Genre').fill('Polka');
      // The edit lasts for as long as the library is locked.
      const lock = new Database(join(app.served.home, 'library.db'), { timeout: 60_000 }).exec('BEGIN IMMEDIATE');
      context.after(() => lock.close());
      await ui.button('Save').click();
      await ui.page.getByRole('button', { name: /^1 job/ }).click();
      await ui.button('Cancel: Tag edit').click();
      await ui.page.keyboard.press('Escape');
      // An answer to a later call shows that the Cancel has arrived.
      await ui.button('Repeat: off').click();
      await ui.button('Repeat: all').waitFor();
      lock.close();
      await ui.sees('It was cancelled, with 3 tracks still to do');
      assert.deepEqual(
        files.map((path) => readFileSync(path)),
        bytes,
      );
    }));

  test('an album is exported, and a long export outlives Escape and a reload, and leaves nothing if it is cancelled', () =>
    app.journey(async (ui) => {
      const [done, cancelled] = [scratchFolder(), scratchFolder()];
      await albumMenu(ui, 'Counting', 'Export…');
      await ui.field('Rate').selectOption('88.2 kHz');
      await ui.field('Folder').fill(done);
      await ui.assertAccessible();
      await ui.button('Export').click();
      await ui.sees('Wrote 3 files');
      await ui.page.keyboard.press('Escape');
      const written = await Promise.all(filesIn(done).map(({ parentPath, name }) => probe(join(parentPath, name))));
      assert.deepEqual(
        written.map(({ container, format, tags }) => `${container} ${format.rate} ${tags.title}`.toLowerCase()).sort(),
        ['flac 88200 one', 'flac 88200 three', 'flac 88200 two'],
      );

      await albumMenu(ui, 'Long', 'Export…');
      await ui.field('Format').selectOption('DSF');
      await ui.field('DSD rate').selectOption('DSD128');
      await ui.field('Folder').fill(cancelled);
      await ui.button('Export').click();
      await ui.page.getByRole('progressbar', { name: 'Export of Long' }).waitFor();
      await until(() => filesIn(cancelled).length > 0);
      await ui.page.keyboard.press('Escape');
      await ui.page.reload();
      await ui.page.getByRole('button', { name: /^1 job/ }).click();
      await ui.assertAccessible();
      await ui.button('Cancel: Export of Long').click();
      await ui.sees('Cancelled');
      await until(() => filesIn(cancelled).length === 0);
    }));
});
