import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { OnebitError } from '../../errors.ts';
import { isCredited } from '../model/text.ts';
import { MIGRATIONS } from './schema.ts';

const LOCK_WAIT_MS = 60_000;
const napCell = new Int32Array(new SharedArrayBuffer(4));

export function sqliteCode(error: unknown): string {
  return error instanceof Database.SqliteError ? error.code : '';
}

/** SQLite's own waiting backs off so far that it would miss the short gaps that a scan leaves between its writes. */
export function whenUnlocked<T>(attempt: () => T): T {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!sqliteCode(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      Atomics.wait(napCell, 0, 0, 1);
    }
  }
}

export function backupFolder(databaseFile: string): string {
  return join(dirname(databaseFile), 'backups');
}

function versionOf(database: Database.Database): number {
  return whenUnlocked(() => database.pragma('user_version', { simple: true }) as number);
}

function backUp(database: Database.Database, version: number): void {
  const copy = join(backupFolder(database.name), `library-version-${version}-${Date.now()}-${process.pid}.db`);
  mkdirSync(dirname(copy), { recursive: true });
  try {
    database.prepare('VACUUM INTO ?').run(`${copy}.tmp`);
    renameSync(`${copy}.tmp`, copy);
  } finally {
    rmSync(`${copy}.tmp`, { force: true });
  }
}

function migrate(database: Database.Database, migrations: readonly string[]): void {
  for (let version = versionOf(database); version < migrations.length; version = versionOf(database)) {
    if (version > 0) backUp(database, version);
    whenUnlocked(() => database.exec('BEGIN IMMEDIATE'));
    // Another process may have got here first.
    if (versionOf(database) === version) database.exec(`${migrations[version]}; PRAGMA user_version = ${version + 1}`);
    database.exec('COMMIT');
  }
}

/** Opens the database, making it or bringing it up to date as needed. After a failure it is still the caller's to close. */
export function prepareDatabase(database: Database.Database, migrations: readonly string[] = MIGRATIONS): void {
  if (versionOf(database) > migrations.length)
    throw new OnebitError('unsupported', `${database.name}: it was written by a newer Onebit, so please update`);
  whenUnlocked(() => database.pragma('journal_mode = WAL'));
  database.pragma('journal_size_limit = 16777216');
  database.pragma('temp_store = MEMORY');
  migrate(database, migrations);
  database.function('isCredited', { deterministic: true }, (names: string | null, key: string) =>
    Number(isCredited(names, key)),
  );
}
