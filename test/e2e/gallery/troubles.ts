// The screens that need a device, a network or a mishap. Each scene sets itself up, so that any can be shot alone.
import { mkdirSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { tooSlowMessage } from '../../../core/playback/route/lighter.ts';
import { addVolume } from '../../support/dac-volume.ts';
import { dsfFile, id3Tag } from '../../support/dsd-files.ts';
import { dsdMusic } from '../../support/dsd-music.ts';
import { freePort, startFor } from '../../support/network-pair.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { standInRenderer } from '../../support/stand-ins/renderer.ts';
import { createTestDac } from '../../support/test-dac.ts';
import { until } from '../../support/until.ts';
import { BANDS } from '../showcase.ts';
import { click, toFoot } from './screens.ts';

const DAC = 'alsa:pcm:dac_192k';
/** A DAC is new only once, so there is one for each size. */
const NEW_DACS = ['dac_1536k', 'dac_native', 'dac_surround'];
const TITLES = ['Low Tide', 'Letters Home', 'Paper Boats'];

/** The test DACs and a streamer, all on this computer. `context.after` is given what stops them. */
export async function createDevices(context) {
  const dac = createTestDac();
  for (const name of ['dac_48k', 'dac_96k', ...NEW_DACS]) dac.unplug(name);
  const streamer = await standInRenderer(context, 'Living room streamer', { types: ['audio/x-wav', 'audio/x-dsf'] });
  const env = {
    ...dac.env,
    ONEBIT_NETWORK_HOST: '127.0.0.1',
    ONEBIT_SLIMPROTO_PORT: String(await freePort()),
    ONEBIT_UPNP_HOSTS: streamer.searchAddress,
  };
  const server = `127.0.0.1:${env.ONEBIT_SLIMPROTO_PORT}`;
  const squeezebox = () => startFor(context, ['squeezelite', '-s', server, '-n', 'Kitchen', '-o', 'dac_aes'], dac.env);
  return { dac, volume: addVolume(dac, 'dac_192k'), env, squeezebox };
}

function writeDrive() {
  const drive = join(scratchFolder(), 'Music drive');
  const folder = join(drive, 'Harbour Guitar Duo', 'Letters');
  mkdirSync(folder, { recursive: true });
  const dsd = dsdMusic(352_800);
  const paths = TITLES.map((title, index) => {
    const path = join(folder, `0${index + 1} ${title}.dsf`);
    writeFileSync(path, dsfFile(dsd, { tag: id3Tag({ TIT2: title, TPE1: 'Harbour Guitar Duo', TALB: 'Letters' }) }));
    return path;
  });
  return { drive, folder, paths };
}

function writeForeignLibrary() {
  const track = (name, id) =>
    `<key>${id}</key><dict><key>Name</key><string>${name}</string><key>Artist</key><string>Harbour Guitar Duo</string>
    <key>Album</key><string>Letters</string><key>Rating</key><integer>80</integer><key>Play Count</key><integer>9</integer>
    ${id % 2 ? `<key>Location</key><string>file:///Users/ann/Music/iTunes/iTunes%20Media/Music/Attic/${name}.m4a</string>` : ''}</dict>`;
  const tracks = [...TITLES, 'Lost Tape', 'A Song from the Cloud', 'Rehearsal, the second evening'].map(track).join('');
  const path = join(scratchFolder(), 'Library.xml');
  writeFileSync(path, `<plist><dict><key>Tracks</key><dict>${tracks}</dict></dict></plist>`);
  return path;
}

/** Passes the server's messages to the window through `alter`, from a reload on. Gives the function that cuts the line. */
async function tapSocket({ page }, alter = (text) => text) {
  let [socket, isCut] = [undefined, false];
  await page.routeWebSocket(/\/api$/, (route) => {
    if (isCut) return route.close();
    socket = route;
    return route.connectToServer().onMessage((message) => route.send(alter(String(message))));
  });
  await page.reload();
  await page.getByRole('search').waitFor();
  return () => {
    isCut = true;
    return socket.close();
  };
}

/** As `screensOf`. An act may call `shoot` for each of its steps, and may give the function that clears up after it. */
export async function troublesOf({ api, served }, { dac, volume, squeezebox }) {
  const { drive, folder, paths } = writeDrive();
  const newDacs = [...NEW_DACS];
  const scanned = (check) =>
    until(async () => {
      const { scan, counts } = await api.library.status();
      return !scan && check(counts);
    });
  await api.outputs.updateProfile({ id: DAC, changes: { confirmed: { native: 0, dop: 64, 'dop-pair': 0 } } });

  async function play(id = DAC) {
    await api.outputs.select({ id });
    await api.player.playPaths({ paths });
  }
  async function withDrive() {
    await api.library.addFolder({ path: drive });
    await scanned(({ unavailable }) => unavailable === 0);
    return () => api.library.removeFolder({ path: drive });
  }
  async function importFile(ui, path) {
    await ui.button('Choose the file…').click();
    await ui.field('Path').fill(path);
    await ui.page.keyboard.press('Enter');
  }
  async function equalise() {
    await api.sound.update({ id: DAC, changes: { eqEnabled: true, eqBands: BANDS, crossfeed: 'meier' } });
    await play();
    await api.player.pause();
    return () => api.sound.update({ id: DAC, changes: { eqEnabled: false, crossfeed: 'off' } });
  }
  const setUp = (answers) => [
    'outputs/alsa:pcm:dac_384k',
    async (ui, shoot) => {
      await ui.button('Set up').click();
      for (const answer of ['The volume is low: start', ...answers]) {
        if (answer !== 'A clear chime' || (await ui.page.getByText('as DSD64, sent as DoP').count())) await shoot();
        await ui.button(answer).click();
        await ui.page.locator('.setup-choices[aria-busy=false]').waitFor();
        await ui.page.waitForTimeout(600);
      }
      await ui.button('Done').waitFor();
      return async () => {
        await api.outputs.select({ id: DAC });
        await api.outputs.forgetProfile({ id: 'alsa:pcm:dac_384k' });
      };
    },
  ];

  return {
    'dac-gone': [
      'albums',
      async (ui, shoot) => {
        await play();
        dac.unplug('dac_192k');
        await ui.button('Choose another output').waitFor();
        await shoot();
        dac.plugIn('dac_192k');
        await ui.sees('is back.');
      },
    ],
    'drive-gone': [
      'now-playing',
      async (ui) => {
        const removeDrive = await withDrive();
        await play();
        await api.player.stop();
        renameSync(drive, `${drive} away`);
        await api.player.resume().catch(() => {});
        await ui.button('Show the queue').waitFor();
        return () => (renameSync(`${drive} away`, drive), removeDrive());
      },
    ],
    // How fast the computer is must not decide whether this is seen, so the problem is put into the status.
    'too-slow': [
      'albums',
      async (ui) => {
        const undo = await equalise();
        const message = tooSlowMessage({ label: await api.sound.lighter(), flags: '--eq off' });
        const problem = JSON.stringify({ code: 'too-slow', message });
        await tapSocket(ui, (text) => text.replace('"problem":null', `"problem":${problem}`));
        await ui.sees(/ and play$/);
        return undo;
      },
    ],
    'connection-lost': [
      'albums',
      async (ui) => {
        const cut = await tapSocket(ui);
        await cut();
        await ui.sees('Reconnecting');
      },
    ],
    'no-answer': [
      'albums',
      async (ui) => {
        await ui.page.routeWebSocket(/\/api$/, (route) => route.close());
        await ui.page.reload();
        await ui.heading('Onebit does not answer').waitFor();
      },
    ],
    // Only the desktop app, which `window.onebit` stands for here, takes dropped files.
    'file-drop': [
      'albums',
      async (ui) => {
        await ui.page.getByRole('search').waitFor();
        await ui.page.evaluate(() => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([], 'track.dsf'));
          window.onebit = {};
          dispatchEvent(new DragEvent('dragover', { dataTransfer, cancelable: true }));
          delete window.onebit;
        });
        await ui.sees('Add folders to the library');
      },
    ],
    'device-volume': [
      `outputs/${DAC}`,
      async (ui, shoot) => {
        volume.set('-23 -23 1');
        await play();
        await api.player.pause();
        await ui.sees('The volume of dac_192k is at');
        await shoot();
        await click('Set to 0 dB…')(ui);
        return () => api.outputs.setDeviceVolume({ id: DAC, db: 0 });
      },
    ],
    effects: [
      `outputs/${DAC}/equaliser`,
      async (ui, shoot) => {
        const undo = await equalise();
        await toFoot(ui);
        await shoot();
        await ui.page.keyboard.press('v');
        return undo;
      },
    ],
    'new-dac': [
      'albums',
      async (ui) => {
        dac.plugIn(newDacs.shift());
        await ui.button('Set it up').waitFor();
      },
    ],
    setup: setUp(['A clear chime', 'A clear chime', 'Nothing', 'The right', 'None']),
    'setup-pcm': setUp(['Hiss, or a faint chime in noise', 'The left', 'None']),
    'import-report': [
      'import',
      async (ui, shoot) => {
        const removeDrive = await withDrive();
        const cutShort = writeForeignLibrary();
        truncateSync(cutShort, 300);
        await importFile(ui, cutShort);
        await ui.sees('it is cut short');
        await shoot();
        await importFile(ui, writeForeignLibrary());
        await ui.heading('3 tracks not found').waitFor();
        await toFoot(ui);
        return () => api.library.undo({}).then(removeDrive);
      },
    ],
    'long-job': [
      'import',
      async (ui) => {
        // The import lasts for as long as the library is locked.
        const lock = new Database(join(served.home, 'library.db'), { timeout: 60_000 }).exec('BEGIN IMMEDIATE');
        await importFile(ui, writeForeignLibrary());
        await ui.page.getByRole('button', { name: /^1 job/ }).click();
        return async () => {
          lock.close();
          await ui.heading('There was nothing new').or(ui.button('Undo')).first().waitFor();
        };
      },
    ],
    'problems-found': [
      'problems',
      async (ui, shoot) => {
        const removeDrive = await withDrive();
        const bad = ['04 Embers.dsf', '05 A download that never ended.flac'].map((name) => join(folder, name));
        writeFileSync(bad[0], dsfFile(dsdMusic(352_800)).subarray(0, 300_000));
        writeFileSync(bad[1], '<html>Not found</html>');
        await api.library.scan();
        await scanned(({ problems }) => problems > 1);
        await shoot();
        renameSync(drive, `${drive} away`);
        await api.library.scan();
        await ui.heading('Offline tracks').waitFor();
        await toFoot(ui);
        return () => {
          renameSync(`${drive} away`, drive);
          for (const path of bad) rmSync(path);
          return removeDrive();
        };
      },
    ],
    streamer: [
      'outputs',
      async (ui, shoot) => {
        await api.app.setNetworkOutputs({ enabled: true });
        await ui.page.getByRole('link', { name: 'Living room streamer' }).click();
        if (await ui.button('Not now').isVisible()) await ui.button('Not now').click();
        await shoot();
        await click('Profile')(ui);
        return () => api.app.setNetworkOutputs({ enabled: false });
      },
    ],
    squeezebox: [
      'outputs',
      async (ui, shoot) => {
        await api.app.setNetworkOutputs({ enabled: true });
        const { kill } = squeezebox();
        await ui.page.getByRole('link', { name: 'Kitchen' }).click();
        if (await ui.button('Not now').isVisible()) await ui.button('Not now').click();
        await shoot();
        await click('Profile')(ui);
        return () => kill().then(() => api.app.setNetworkOutputs({ enabled: false }));
      },
    ],
    remote: [
      'settings',
      async (ui, shoot) => {
        await api.mpd.configure({ port: await freePort(), password: 'quiet please' });
        await ui.toggle('Offer Onebit to the home network').click();
        await ui.toggle('Answer MPD clients').click();
        await ui.button('Set').waitFor();
        await ui.heading('Remote').evaluate((heading) => heading.scrollIntoView());
        await shoot();
        await toFoot(ui);
        await shoot();
        await click('Show a code')(ui);
        return () => api.mpd.configure({ enabled: false }).then(() => api.remote.setEnabled({ enabled: false }));
      },
    ],
    unpaired: [
      'albums',
      async (ui, shoot) => {
        await api.remote.setEnabled({ enabled: true });
        await ui.page.goto((await api.remote.pair({})).url);
        await ui.page.getByRole('search').waitFor();
        await ui.page.evaluate(() => (location.hash = '#/settings'));
        await shoot();
        await api.remote.setEnabled({ enabled: false });
        await ui.heading('This device was disconnected').waitFor();
        await shoot();
        await ui.page.context().clearCookies();
        await ui.page.goto(served.origin);
        return () => ui.excuse(/401|^WebSocket connection to/);
      },
    ],
  };
}
