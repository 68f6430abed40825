// A file is made whole under a hidden name beside its own, so that a crash leaves the old contents or the new.
import { hash, randomBytes } from 'node:crypto';
import { lstat, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { isProcessAlive } from './process-alive.ts';

/** On a shared drive, a process id means something only to the computer that wrote it. */
const COMPUTER = hash('sha256', hostname()).slice(0, 6);
/** SQLite keeps a journal beside a draft that it is writing. */
const DRAFT_NAME = /^\.onebit-(?<computer>[\da-f]{6})-(?<pid>\d+)-[\da-f]{12}\.part(?:-journal)?$/;
/** As version 1.0.0 named them. */
const OLD_DRAFT_NAME = /^\.onebit-(?:edit-(?<pid>\d+)-[\da-f-]{36}\.tmp|[\da-f]{12}\.part)$/;
const UNTOUCHED_MS = 24 * 3600_000;

export function draftPathFor(path: string): string {
  return join(dirname(path), `.onebit-${COMPUTER}-${process.pid}-${randomBytes(6).toString('hex')}.part`);
}

export function isDraftName(name: string): boolean {
  return name.startsWith('.onebit-') && (DRAFT_NAME.test(name) || OLD_DRAFT_NAME.test(name));
}

async function isAbandoned(folder: string, name: string): Promise<boolean> {
  const { computer = COMPUTER, pid } = (DRAFT_NAME.exec(name) ?? OLD_DRAFT_NAME.exec(name))?.groups ?? {};
  if (pid && computer === COMPUTER && !isProcessAlive(Number(pid))) return true;
  // A copy can keep its original's time of modification, but not its time of change.
  return (await lstat(join(folder, name))).ctimeMs < Date.now() - UNTOUCHED_MS;
}

/** Clears away the drafts that a crash left in a folder, whose `names` the caller may have at hand. It never fails. */
export async function removeAbandonedDrafts(folder: string, names?: string[]): Promise<void> {
  for (const name of (names ?? (await readdir(folder).catch(() => []))).filter(isDraftName)) {
    try {
      if (await isAbandoned(folder, name)) await rm(join(folder, name));
    } catch {
      // It has gone already, or the folder is read-only.
    }
  }
}
