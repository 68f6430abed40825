import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { draftPathFor } from './drafts.ts';
import { fileError } from './errors.ts';

export interface WriteOptions {
  /** False for what can be made again. */
  flush?: boolean;
  mode?: number;
}

/** Windows refuses to rename over a file that is open, as a virus scanner or an indexer has it for a moment. */
const RETRY_MS = [10, 30, 100, 200, 400, 800, 1500];

function retryDelay(error: unknown, attempt: number): number {
  const isHeld = ['EPERM', 'EBUSY', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '');
  if (process.platform !== 'win32' || !isHeld || attempt >= RETRY_MS.length) throw error;
  return RETRY_MS[attempt];
}

export async function renameOver(draft: string, path: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await rename(draft, path);
    } catch (error) {
      await sleep(retryDelay(error, attempt));
    }
  }
}

function renameOverSync(draft: string, path: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return renameSync(draft, path);
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, retryDelay(error, attempt));
    }
  }
}

/** Replaces a file with the draft that `make` writes, in one step. If `make` fails, the old file stays. */
export async function replaceWithDraft(path: string, make: (draft: string) => Promise<void>): Promise<void> {
  const draft = draftPathFor(path);
  try {
    await make(draft);
    await renameOver(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}

export async function replaceFile(path: string, contents: string | Uint8Array, options?: WriteOptions): Promise<void> {
  try {
    await replaceWithDraft(path, (draft) => writeFile(draft, contents, { flush: true, ...options }));
  } catch (error) {
    throw fileError(path, error);
  }
}

export function replaceFileSync(path: string, contents: string | Uint8Array, options?: WriteOptions): void {
  const draft = draftPathFor(path);
  try {
    writeFileSync(draft, contents, { flush: true, ...options });
    renameOverSync(draft, path);
  } catch (error) {
    try {
      rmSync(draft);
    } catch {
      // It was never made.
    }
    throw fileError(path, error);
  }
}
