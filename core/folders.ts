import { mkdirSync, realpathSync, statSync } from 'node:fs';
import { mkdir, realpath, stat } from 'node:fs/promises';

/** Makes a folder and those above it. Windows refuses to make a drive's root, though it is there. */
export async function makeFolder(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true });
  } catch (error) {
    if (!(await stat(path).catch(() => undefined))?.isDirectory()) throw error;
  }
}

export function makeFolderSync(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/** A path with its links resolved. RAM disks and some other Windows drives cannot say, and keep the path as given. */
export async function resolveLinks(path: string): Promise<string> {
  return realpath(path).catch(() => stat(path).then(() => path));
}

export function resolveLinksSync(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    statSync(path);
    return path;
  }
}
