// On Linux a file's name is any bytes, and old archives leave names that are not UTF-8. So that such a path can still
// be a string, in JSON and SQLite too, each of its high bytes stands as a private character.
import { isUtf8 } from 'node:buffer';
import type { Dirent } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { decodeLabelledLatin1 } from './text.ts';

const STAND_IN_BASE = 0xf700;
const STAND_IN = /[\uf780-\uf7ff]/;
const NAMES_ARE_BYTES = process.platform !== 'win32' && process.platform !== 'darwin';

export function nameOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return String.fromCharCode(...[...bytes].map((byte) => (byte < 0x80 ? byte : STAND_IN_BASE + byte)));
}

/** What to give to the file system. */
export function systemPath(path: string): string | Buffer {
  if (!NAMES_ARE_BYTES || !STAND_IN.test(path)) return path;
  const bytesOf = (character: string): Buffer =>
    STAND_IN.test(character) ? Buffer.of(character.charCodeAt(0) - STAND_IN_BASE) : Buffer.from(character);
  return Buffer.concat(Array.from(path, bytesOf));
}

/** A name or path as its owner meant it, to be shown. */
export function readableName(name: string): string {
  if (!STAND_IN.test(name)) return name;
  return name.replace(/[^/]+/g, (part) => decodeLabelledLatin1(Buffer.from(systemPath(part))));
}

export async function listFolder(folder: string): Promise<{ name: string; entry: Dirent<Buffer> }[]> {
  const entries = await readdir(systemPath(folder), { withFileTypes: true, encoding: 'buffer' });
  return entries.map((entry) => ({ name: nameOfBytes(entry.name), entry }));
}

/** On the command line, a name that is not UTF-8 has lost its odd bytes. The folder's listing has them. */
export async function withLostBytes(path: string): Promise<string> {
  if (!path.includes('\ufffd')) return path;
  const folder = await withLostBytes(dirname(path));
  const alike = (await listFolder(folder).catch(() => [])).filter(({ entry }) => String(entry.name) === basename(path));
  return join(folder, alike.length === 1 ? alike[0].name : basename(path));
}
