import { stat } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve, sep } from 'node:path';
import { listFolder, readableName, systemPath } from './raw-names.ts';

/** Windows and macOS ignore letter case, and macOS stores accents apart from their letters. */
export function foldName(name: string): string {
  return readableName(name).normalize('NFC').toLowerCase();
}

/** A name longer than this cannot exist on any system. */
const LONGEST_PATH = 4096;
const MOST_FOLDERS_KEPT = 4;

/** A name that is not UTF-8 and a playlist that holds it may be read in different code pages, and agree only in this. */
function asciiShape(name: string): string {
  return name.toLowerCase().replace(/[^ -~]+/g, '/');
}

function byForms(names: string[]): Map<string, string> {
  const shapes = Map.groupBy(
    names.filter((name) => systemPath(name) !== name),
    asciiShape,
  );
  return new Map([
    ...[...shapes].flatMap(([shape, alike]) => (alike.length === 1 ? [[shape, alike[0]] as const] : [])),
    ...names.map((name) => [foldName(name), name] as const),
    ...names.map((name) => [name, name] as const),
  ]);
}

function isThere(path: string): Promise<boolean> {
  return stat(systemPath(path)).then(Boolean, () => false);
}

/**
 * Finds files by names that were written on another system, and gives them as their folder spells them, so that one
 * file has one path. It lists each folder once.
 */
export class FileFinder {
  readonly #folder: string;
  readonly #listings = new Map<string, Promise<Map<string, string>>>();

  /** Relative names start from `folder`. */
  constructor(folder: string) {
    this.#folder = resolve(folder);
  }

  /** The names in a folder, each under itself and under its folded form. */
  list(folder: string): Promise<Map<string, string>> {
    let listing = this.#listings.get(folder);
    if (!listing) {
      listing = listFolder(folder).then(
        (entries) => byForms(entries.map(({ name }) => name)),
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
    const parts = name.split(/[\\/]/);
    const isAbsolute = /^([a-z]:)?[\\/]/i.test(name);
    let found: string | undefined;
    for (const path of new Set([resolve(this.#folder, name), this.literal(name)]))
      found ??= await this.ignoringCase(path);
    for (let kept = Math.min(parts.length - 1, MOST_FOLDERS_KEPT); isAbsolute && !found && kept > 0; kept--)
      found = await this.ignoringCase(join(this.#folder, ...parts.slice(-kept)));
    return found;
  }

  async ignoringCase(path: string): Promise<string | undefined> {
    if (`${this.#folder}${sep}`.startsWith(`${path}${sep}`)) return path;
    if (dirname(path) === path) {
      const ownRoot = parse(this.#folder).root;
      if (foldName(path) === foldName(ownRoot)) return ownRoot;
      return (await isThere(path)) ? path.replace(/^[a-z]:/, (drive) => drive.toUpperCase()) : undefined;
    }
    const parent = await this.ignoringCase(dirname(path));
    if (!parent) return undefined;
    const [names, written] = [await this.list(parent), basename(path)];
    const listed = names.get(written) ?? names.get(foldName(written)) ?? names.get(asciiShape(written));
    // Some names are in no listing: Windows' short ones, and those in a folder that may only be passed through.
    const found = join(parent, listed ?? written);
    return listed || (await isThere(found)) ? found : undefined;
  }
}
