/** Nothing is asked of the internet until the listener chooses one of these menu items. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dialog, net, shell, type MenuItemConstructorOptions } from 'electron';
import { findUpdate, type Update } from '../core/app/update-check.ts';
import { messageOf } from '../core/errors.ts';
import { packageRoot } from '../core/paths.ts';
import { VERSION } from '../core/version.ts';
import { attempt } from './dialogs.ts';
import { log } from './log.ts';
import { prefer, preferences } from './preferences.ts';

const DAY_MS = 24 * 3600_000;

/** Packaging writes it into the manifest. A build that was not released has none. */
function feed(): string | undefined {
  const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { updateFeed?: string };
  return process.env.ONEBIT_UPDATE_FEED || manifest.updateFeed;
}

/** Electron's own fetch goes through the system's proxy. */
const lookAt = (url: string): Promise<Update | undefined> => findUpdate(url, VERSION, (...args) => net.fetch(...args));

async function offer({ version, page }: Update): Promise<void> {
  const { response } = await dialog.showMessageBox({
    title: 'Onebit',
    message: `Onebit ${version} is out. You have ${VERSION}.`,
    buttons: ['Open the Download Page', 'Later'],
    cancelId: 1,
  });
  if (response === 0) await shell.openExternal(page);
}

async function checkNow(url: string): Promise<void> {
  const update = await lookAt(url);
  if (update) await offer(update);
  else await dialog.showMessageBox({ title: 'Onebit', message: `Onebit ${VERSION} is the latest version.` });
}

/** Speaks of each version once, and never of being offline. */
async function checkQuietly(): Promise<void> {
  const url = feed();
  if (!url || !preferences().checkForUpdates) return;
  const update = await lookAt(url).catch((error: unknown) => log(messageOf(error)));
  if (!update || update.version === preferences().toldOf) return;
  prefer({ toldOf: update.version });
  await offer(update);
}

export function checkDailyIfAsked(): void {
  void attempt(checkQuietly);
  setInterval(() => void attempt(checkQuietly), DAY_MS).unref();
}

export function updateMenuItems(): MenuItemConstructorOptions[] {
  const url = feed();
  if (!url) return [];
  function setDaily({ checked }: { checked: boolean }): void {
    prefer({ checkForUpdates: checked });
    void attempt(checkQuietly);
  }
  return [
    { label: 'Check for Updates…', click: () => void attempt(() => checkNow(url)) },
    { label: 'Check for Updates Daily', type: 'checkbox', checked: preferences().checkForUpdates, click: setDaily },
    { type: 'separator' },
  ];
}
