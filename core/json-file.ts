import { readFileSync, renameSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileError } from './errors.ts';
import { makeFolder, makeFolderSync } from './folders.ts';
import { replaceFile, replaceFileSync } from './replace-file.ts';

/** Bytes are taken to be JSON already. */
const textOf = (value: unknown): string | Uint8Array =>
  value instanceof Uint8Array ? value : `${JSON.stringify(value, null, 2)}\n`;
const asidePath = (path: string): string => `${path}.damaged-${Date.now()}`;
const asideMessage = (path: string, aside: string): string =>
  `${path}: its contents are not valid, so it was set aside as ${aside}`;

/** Replaces a file in one step, so that a crash leaves the old contents or the new. Only its owner may read it. */
export function writeJsonFile(path: string, value: unknown): void {
  try {
    makeFolderSync(dirname(path));
    replaceFileSync(path, textOf(value), { mode: 0o600 });
  } catch (error) {
    throw fileError(path, error);
  }
}

/** The same, for a thread that must not wait. */
export async function saveJsonFile(path: string, value: unknown): Promise<void> {
  await makeFolder(dirname(path)).catch((error: unknown) => Promise.reject(fileError(path, error)));
  await replaceFile(path, textOf(value), { mode: 0o600 });
}

/** Moves a damaged file out of the way of the next save, and gives the words that say so. */
export async function setAside(path: string): Promise<string> {
  const aside = asidePath(path);
  await rename(path, aside).catch((error: unknown) => Promise.reject(fileError(path, error)));
  return asideMessage(path, aside);
}

/** Parses JSON as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function parseJson(bytes: Uint8Array): unknown {
  const littleEndian = bytes[0] === 0xff || bytes[1] === 0;
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  return JSON.parse(new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8').decode(bytes));
}

/**
 * Reads a stored file through `check`, or gives undefined if there is none.
 * A file that fails is set aside under another name and reported, so that the next save cannot destroy it.
 */
export function readJsonFile<T>(
  path: string,
  check: (value: unknown) => T,
  onDamage: (message: string) => void = () => {},
): T | undefined {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const failure = fileError(path, error);
    if (failure.code === 'missing') return undefined;
    throw failure;
  }
  try {
    return check(parseJson(bytes));
  } catch {
    const aside = asidePath(path);
    renameSync(path, aside);
    onDamage(asideMessage(path, aside));
    return undefined;
  }
}
