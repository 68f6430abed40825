import { join } from 'node:path';
import Database from 'better-sqlite3';
import { fileError, OnebitError } from '../../errors.ts';
import { makeFolderSync } from '../../folders.ts';
import { readRunningNote } from './running-note.ts';

/**
 * Claims a data folder for this process, until the function that it returns is called.
 * SQLite is here for its file lock, which works on every system and, unlike a pid file, ends with a crash.
 */
export function lockDataFolder(dataFolder: string): () => void {
  let lock: Database.Database | undefined;
  try {
    makeFolderSync(dataFolder);
    lock = new Database(join(dataFolder, 'running.lock'), { timeout: 0 });
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => lock?.close();
  } catch (error) {
    lock?.close();
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw fileError(dataFolder, error);
    const note = readRunningNote(dataFolder);
    const where = note ? ` (process ${note.pid}, at ${note.origin})` : '';
    throw new OnebitError('invalid', `${dataFolder}: Onebit is already running on this data folder${where}`);
  }
}
