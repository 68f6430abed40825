// The screens of a library in good order.
import { CONCERTO } from '../collector.ts';

export const click =
  (...names) =>
  async (ui) => {
    for (const name of names) {
      const { page } = ui;
      const named = (role) => page.getByRole(role, { name, exact: true });
      await named('button').or(named('menuitem')).or(named('radio')).last().click();
    }
  };

export async function toFoot({ page }) {
  await page.waitForTimeout(500);
  await page.locator('main .page').evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
}

/** Each is an address, and what to do there. */
export async function screensOf(api) {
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
    folder: ['folders', (ui) => ui.page.locator('.cards a').first().click()],
    'nothing-found': ['search/zzzzzz'],
    'now-playing-foot': ['now-playing', toFoot],
    'sound-foot': ['outputs/virtual/sound', toFoot],
    'profile-foot': ['outputs/virtual/profile', toFoot],
    'device-foot': ['outputs/virtual', toFoot],
    'signal-path': ['albums', (ui) => ui.page.getByRole('button', { name: /^Signal path/ }).click()],
    'output-picker': ['now-playing', (ui) => ui.page.getByRole('button', { name: /^Output:/ }).click()],
    report: ['settings', click('Show the report')],
    drawer: ['albums', async (ui) => (await ui.button('Menu').isVisible()) && ui.button('Menu').click()],
    list: ['albums', click('View', 'List')],
  };
}
