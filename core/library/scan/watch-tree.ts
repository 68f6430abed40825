import { type FSWatcher, watch } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { isPassedOver } from '../../formats/file-kinds.ts';
import { listFolder, nameOfBytes, systemPath } from '../../formats/raw-names.ts';

export interface Subscription {
  unsubscribe(): Promise<void>;
}

/** Calls `listener` with the paths that change anywhere below `root`. After an error the watch may have ended. */
export type Subscribe = (
  root: string,
  listener: (error: Error | null, events: { path: string }[]) => void,
) => Promise<Subscription>;

interface WatchedFolder {
  watcher?: FSWatcher;
  below: Map<string, WatchedFolder>;
}

const NOT_THERE = ['ENOENT', 'ENOTDIR', 'EACCES'];

function close(folder: WatchedFolder | undefined): void {
  folder?.watcher?.close();
  if (folder) folder.watcher = undefined;
  for (const below of folder?.below.values() ?? []) close(below);
}

/** Names are listed as bytes only where one is not UTF-8, since a buffer for every file costs more than the listing. */
async function subfoldersOf(path: string): Promise<string[]> {
  const entries = await readdir(systemPath(path), { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  if (!names.some((name) => name.includes('\ufffd'))) return names;
  return (await listFolder(path)).flatMap(({ name, entry }) => (entry.isDirectory() ? name : []));
}

/** Linux watches one folder at a time. @parcel/watcher would also look at every file there, and keep its path in memory. */
const watchEachFolder: Subscribe = async (root, listener) => {
  const top: WatchedFolder = { below: new Map() };
  const inTurn = pLimit(1);
  const renamed = new Map<WatchedFolder, Set<string>>();
  let closed = false;

  /** Watches the folders that have come, and lets go of those that have gone. */
  async function follow(path: string, folder: WatchedFolder): Promise<void> {
    const suspects = renamed.get(folder) ?? [];
    renamed.delete(folder);
    for (const name of suspects) {
      close(folder.below.get(name));
      folder.below.delete(name);
    }
    for (const name of await subfoldersOf(path).catch(() => []))
      if (folder.watcher && !isPassedOver(name) && !folder.below.has(name)) {
        folder.below.set(name, { below: new Map() });
        await start(join(path, name), folder.below.get(name)!);
      }
  }

  async function start(path: string, folder: WatchedFolder): Promise<void> {
    if (closed) return;
    const hear = (kind: string, bytes: Buffer | null): void => {
      const name = bytes ? nameOfBytes(bytes) : '';
      listener(null, [{ path: join(path, name) }]);
      if (kind !== 'rename') return;
      const isFirst = !renamed.has(folder);
      renamed.set(folder, (renamed.get(folder) ?? new Set<string>()).add(name));
      if (isFirst) inTurn(() => follow(path, folder)).catch((error: Error) => listener(error, []));
    };
    try {
      folder.watcher = watch(systemPath(path), { encoding: 'buffer' }, hear).on('error', (error) =>
        listener(error, []),
      );
    } catch (error) {
      if (NOT_THERE.includes((error as NodeJS.ErrnoException).code ?? '')) return;
      throw error;
    }
    await follow(path, folder);
  }

  const unsubscribe = async (): Promise<void> => {
    closed = true;
    close(top);
  };
  await inTurn(() => start(root, top)).catch(async (error: unknown) => {
    await unsubscribe();
    throw error;
  });
  return { unsubscribe };
};

export const watchTree: Subscribe = async (root, listener) => {
  if (process.platform === 'linux') return watchEachFolder(root, listener);
  // The back end is named, as the watcher would otherwise start a shell to look for Watchman.
  const backend = ({ darwin: 'fs-events', win32: 'windows' } as const)[process.platform as 'darwin' | 'win32'];
  return (await import('@parcel/watcher')).subscribe(root, listener, { backend });
};
