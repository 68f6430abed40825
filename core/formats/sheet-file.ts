// What cue sheets and playlists share: reading their text, and finding the files that they name.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { OnebitError } from '../errors.ts';
import { exists } from '../exists.ts';
import { openByteFile } from './byte-file.ts';
import { LIMITS } from './limits.ts';
import { decodeText } from './text.ts';

export async function readSheetText(path: string): Promise<string> {
  const file = await openByteFile(path);
  try {
    if (file.size === 0) throw new OnebitError('damaged', `${path}: the file is empty`);
    if (file.size > LIMITS.sheetBytes)
      throw new OnebitError('limit', `${path}: it is larger than the limit of ${LIMITS.sheetBytes >> 20} MiB`);
    return decodeText(await file.read(0, file.size));
  } finally {
    await file.close();
  }
}

/** Windows and macOS ignore letter case, and macOS stores accents apart from their letters. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** A name longer than this cannot exist on any system. */
const LONGEST_PATH = 4096;
const MOST_FOLDERS_KEPT = 4;

/** Finds files by names that were written on another system. It lists each folder once. */
export class FileFinder {
  readonly #folder: string;
  readonly #listings = new Map<string, Promise<Map<string, string>>>();

  constructor(sheetPath: string) {
    this.#folder = dirname(resolve(sheetPath));
  }

  /** The names in a folder, by their folded form. */
  list(folder: string): Promise<Map<string, string>> {
    let listing = this.#listings.get(folder);
    if (!listing) {
      listing = readdir(folder).then(
        (names) => new Map(names.map((name) => [foldName(name), name])),
        () => new Map(),
      );
      this.#listings.set(folder, listing);
    }
    return listing;
  }

  /** Where a name points if taken at its word, with either kind of slash. */
  literal(name: string): string {
    return resolve(this.#folder, name.replaceAll('\\', '/'));
  }

  /** An absolute path from another machine is tried by its last parts, beside the sheet. */
  async find(name: string): Promise<string | undefined> {
    if (name.length > LONGEST_PATH) return undefined;
    const written = resolve(this.#folder, name);
    if (await exists(written)) return written;
    const parts = name.split(/[\\/]/);
    const isAbsolute = /^([a-z]:)?[\\/]/i.test(name);
    let found = await this.ignoringCase(this.literal(name));
    for (let kept = Math.min(parts.length - 1, MOST_FOLDERS_KEPT); isAbsolute && !found && kept > 0; kept--)
      found = await this.ignoringCase(join(this.#folder, ...parts.slice(-kept)));
    return found;
  }

  async ignoringCase(path: string): Promise<string | undefined> {
    if (await exists(path)) return path;
    const parent = dirname(path) === path ? undefined : await this.ignoringCase(dirname(path));
    const name = parent && (await this.list(parent)).get(foldName(basename(path)));
    return parent && name ? join(parent, name) : undefined;
  }
}
