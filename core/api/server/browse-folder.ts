import type { Dirent } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileError } from '../../errors.ts';
import { extensionOf, fileKind } from '../../formats/file-kinds.ts';

interface Place {
  name: string;
  path: string;
}

interface Entry extends Place {
  kind: 'folder' | 'audio' | 'cue' | 'playlist' | 'backup' | 'library' | 'filter' | 'text';
}

export interface Listing {
  path: string;
  parent: string | null;
  /** Where music usually lies on this system. */
  places: Place[];
  /** Folders first. Hidden files, and those that Onebit does not open, are left out. */
  entries: Entry[];
  truncated: boolean;
}

const MAX_ENTRIES = 10_000;
/** Onebit's own backup, another player's library, and the files of a room filter. */
const DATA_KINDS = new Map<string, Entry['kind']>([
  ['json', 'backup'],
  ['xml', 'library'],
  ['txt', 'text'],
  ...['zip', 'cfg', 'dbl', 'f64', 'pcm', 'f32', 'raw'].map((extension) => [extension, 'filter'] as const),
]);

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

async function findPlaces(): Promise<Place[]> {
  const disks =
    process.platform === 'win32'
      ? Array.from('CDEFGHIJKLMNOPQRSTUVWXYZ', (letter) => `${letter}:\\`)
      : ['/Volumes', '/media', '/run/media', '/mnt', '/'];
  const places = [
    { name: 'Music', path: join(homedir(), 'Music') },
    { name: 'Home', path: homedir() },
    ...disks.map((path) => ({ name: path, path })),
  ];
  const present = await Promise.all(places.map(({ path }) => isFolder(path)));
  return places.filter((_, i) => present[i]);
}

async function entryOf(child: Dirent): Promise<Entry[]> {
  const path = join(child.parentPath, child.name);
  const folder = child.isDirectory() || (child.isSymbolicLink() && (await isFolder(path)));
  const kind = folder ? 'folder' : (DATA_KINDS.get(extensionOf(child.name)) ?? fileKind(child.name));
  return kind && !child.name.startsWith('.') ? [{ name: child.name, path, kind }] : [];
}

/** `typed` may start with "~" for the home folder. */
export async function browseFolder(typed?: string): Promise<Listing> {
  const places = await findPlaces();
  const path = resolve(typed?.replace(/^~(?=$|[\\/])/, homedir) ?? places[0].path);
  const children = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    throw fileError(path, error);
  });
  const natural = new Intl.Collator('en', { numeric: true });
  const entries = (await Promise.all(children.map(entryOf)))
    .flat()
    .sort((a, b) => Number(b.kind === 'folder') - Number(a.kind === 'folder') || natural.compare(a.name, b.name));
  const parent = dirname(path) === path ? null : dirname(path);
  return { path, parent, places, entries: entries.slice(0, MAX_ENTRIES), truncated: entries.length > MAX_ENTRIES };
}
