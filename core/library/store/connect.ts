import { mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { draftPathFor } from '../../drafts.ts';
import { OnebitError } from '../../errors.ts';
import { hasCredit, hasName } from '../model/credits.ts';
import { sortKey } from '../model/text.ts';
import { MIGRATIONS } from './schema.ts';

export const LOCK_WAIT_MS = 60_000;
const napCell = new Int32Array(new SharedArrayBuffer(4));

export function sqliteCode(error: unknown): string {
  return error instanceof Database.SqliteError ? error.code : '';
}

export function isLocked(error: unknown): boolean {
  return sqliteCode(error).startsWith('SQLITE_BUSY');
}

export function isDiskFull({ cause }: Error): boolean {
  const code = (cause as NodeJS.ErrnoException | undefined)?.code ?? '';
  return /^(SQLITE_FULL|SQLITE_IOERR_(SHM|WRITE)|ENOSPC|EDQUOT)/.test(code);
}

/** A connection that shares the file with no other needs no index of the log beside it, and so no room on the disk. */
export function copyInMemory(file: string): Database.Database {
  if (!statSync(file, { throwIfNoEntry: false })?.size) return new Database(':memory:');
  const database = new Database(file, { fileMustExist: true });
  try {
    database.pragma('locking_mode = EXCLUSIVE');
    // Bytes 18 and 19 say that the file has a log, which a copy in memory cannot have.
    return new Database(database.serialize().fill(1, 18, 20));
  } finally {
    database.close();
  }
}

/** SQLite's own waiting backs off so far that it would miss the short gaps that a scan leaves between its writes. */
export function whenUnlocked<T>(attempt: () => T): T {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!isLocked(error) || Date.now() > deadline) throw error;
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
  const draft = draftPathFor(copy);
  try {
    whenUnlocked(() => database.prepare('VACUUM INTO ?').run(draft));
    renameSync(draft, copy);
  } finally {
    rmSync(draft, { force: true });
  }
}

function migrate(database: Database.Database, migrations: readonly string[]): void {
  const hasData = versionOf(database) > 0;
  for (let version = versionOf(database); version < migrations.length; version = versionOf(database)) {
    if (hasData && !database.memory) backUp(database, version);
    whenUnlocked(() => database.exec('BEGIN IMMEDIATE'));
    // Another process may have got here first.
    if (versionOf(database) === version) database.exec(`${migrations[version]}; PRAGMA user_version = ${version + 1}`);
    database.exec('COMMIT');
  }
}

function addFunctions(database: Database.Database): void {
  database.function('sortKey', { deterministic: true }, sortKey);
  database.function('hasCredit', { deterministic: true }, hasCredit);
  database.function('hasName', { deterministic: true }, hasName);
}

/** Opens the database, making it or bringing it up to date as needed. After a failure it is still the caller's to close. */
export function prepareDatabase(database: Database.Database, migrations: readonly string[] = MIGRATIONS): void {
  if (versionOf(database) > migrations.length)
    throw new OnebitError('unsupported', `${database.name}: it was written by a newer Onebit, so please update`);
  whenUnlocked(() => database.pragma('journal_mode = WAL'));
  database.pragma('journal_size_limit = 16777216');
  database.pragma('temp_store = MEMORY');
  addFunctions(database);
  migrate(database, migrations);
}
