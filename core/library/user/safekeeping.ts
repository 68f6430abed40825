/** The backups that Onebit makes by itself, and the recovery from them. */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { backupFolder } from '../store/connect.ts';
import type { Store } from '../store/store.ts';
import { readBackup } from './backup-format.ts';
import { exportUserData } from './backup.ts';
import { restoreUserData } from './restore.ts';

const DAYS_KEPT = 14;
const DAILY = /^library-\d{4}-\d\d-\d\d\.json$/;

/** The latest first. */
export function dailyBackups(store: Store): string[] {
  const folder = backupFolder(store.file);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => DAILY.test(name)) : [];
  return names
    .sort()
    .reverse()
    .map((name) => join(folder, name));
}

/** Writes today's file again. */
export function saveDailyBackup(store: Store): void {
  exportUserData(store, join(backupFolder(store.file), `library-${new Date().toISOString().slice(0, 10)}.json`));
  for (const old of dailyBackups(store).slice(DAYS_KEPT)) rmSync(old, { force: true });
}

/** Sets the database aside and starts a new one from the latest sound backup. Gives a line that says so. */
export function recoverDatabase(store: Store): string {
  const news = `${store.file}: it was damaged, so it was set aside as ${store.setAside()}`;
  store.open();
  for (const path of dailyBackups(store)) {
    try {
      restoreUserData(store, readBackup(path));
      return `${news}, and your folders, ratings and playlists were restored from ${path}`;
    } catch (error) {
      if (!(error instanceof OnebitError)) throw error;
    }
  }
  return `${news}; there was no backup, so add your music folders again`;
}
