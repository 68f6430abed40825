import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog } from 'electron';
import type { App } from '../core/app/app.ts';
import { startHost } from '../core/api/server/host.ts';
import { messageOf } from '../core/errors.ts';
import { dataFolder } from '../core/paths.ts';
import { VERSION } from '../core/version.ts';
import { showDesktopControls } from './desktop-controls.ts';
import { APP_ID } from './identity.ts';
import { answerPage } from './ipc.ts';
import { closeProperly, keepAwake } from './lifecycle.ts';
import { log, logErrors } from './log.ts';
import { listenForOpenedFiles, pathsOnCommandLine } from './opened-files.ts';
import { confinePages, servePage } from './page.ts';
import { checkDailyIfAsked } from './updates.ts';
import { MainWindow } from './window.ts';

async function start(): Promise<App> {
  await app.whenReady();
  const host = await startHost({ keepAwake, port: 0, onNotice: ({ level, message }) => log(`${level}: ${message}`) });
  const { player } = host.app;
  const window = new MainWindow(() => player.status().state === 'playing');
  closeProperly(host, () => window.putAway());
  servePage(host.app);
  answerPage(host);
  showDesktopControls(host.app, window);
  app.on('activate', () => window.show()).on('second-instance', () => window.show());
  window.show();
  await host.offerMpris({ entry: APP_ID, raise: () => window.show(), quit: () => app.quit() });
  checkDailyIfAsked();
  return host.app;
}

function giveUp(error: unknown): void {
  console.error(error);
  dialog.showErrorBox('Onebit cannot start', messageOf(error));
  app.exit(1);
}

// This keeps Chromium's files apart from ours, and makes "one instance" mean one for each data folder.
const chromiumFolder = join(dataFolder(), 'chromium');
mkdirSync(chromiumFolder, { recursive: true });
app.setPath('userData', chromiumFolder);

// Nothing may be awaited here: Electron becomes ready only after this module has run.
if (app.requestSingleInstanceLock({ paths: pathsOnCommandLine() })) {
  logErrors();
  log(`Onebit ${VERSION}, Electron ${process.versions.electron}, ${process.platform} ${process.arch}`);
  // Chromium would keep the media keys for the page.
  app.commandLine.appendSwitch('disable-features', 'HardwareMediaKeyHandling');
  // Electron would make up another name than the installer's shortcuts carry, and Windows would show two icons.
  // Only on Windows is the method there.
  app.setAppUserModelId?.(APP_ID);
  confinePages();
  listenForOpenedFiles(new Promise((resolve) => void start().then(resolve, giveUp)));
} else {
  app.quit();
}
