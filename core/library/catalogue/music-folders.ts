import { stat } from 'node:fs/promises';
import { join, relative, resolve, sep } from 'node:path';
import { fileError, OnebitError } from '../../errors.ts';
import { resolveLinks } from '../../folders.ts';
import { isWithin } from '../model/path-names.ts';
import type { Store } from '../store/store.ts';

export function musicFolderPaths(store: Store): string[] {
  return store.column<string>('SELECT path FROM musicFolders ORDER BY path');
}

/** Music folders never nest: one inside another adds nothing, and one around others takes their place. */
export function keepMusicFolder(store: Store, path: string): void {
  store.write(() => {
    const others = musicFolderPaths(store);
    if (others.some((other) => isWithin(path, other))) return;
    for (const other of others) if (isWithin(other, path)) store.run('DELETE FROM musicFolders WHERE path = ?', other);
    store.run('INSERT INTO musicFolders VALUES (?)', path);
  });
}

/** The music folders, and the folders outside them that symbolic links lead to. Only a drive's root ends in a separator. */
export function scanRoots(store: Store): { path: string; realPath: string }[] {
  return store.cached('scanRoots', () =>
    store.all(
      `SELECT m.path, coalesce(f.realPath, m.path) AS realPath FROM musicFolders m LEFT JOIN folders f ON f.path = m.path
       UNION SELECT f.path, f.realPath FROM folders f JOIN folders above ON above.path = f.parent
       WHERE f.online AND f.path != f.realPath AND f.realPath != rtrim(above.realPath, @sep) || substr(f.path, length(rtrim(above.path, @sep)) + 1)`,
      { sep },
    ),
  );
}

/** The spelling under which the library knows a path that symbolic links let it reach by another. */
export function libraryPath(store: Store, realPath: string): string | undefined {
  const root = scanRoots(store).find((folder) => isWithin(realPath, folder.realPath));
  return root && join(root.path, relative(root.realPath, realPath));
}

export async function addMusicFolder(store: Store, given: string): Promise<void> {
  const path = resolve(given);
  let realPath: string;
  try {
    if (!(await stat(path)).isDirectory()) throw new OnebitError('invalid', `${path}: it is a file, not a folder`);
    realPath = await resolveLinks(path);
  } catch (error) {
    throw fileError(path, error);
  }
  await store.writeWhenFree(() => keepMusicFolder(store, libraryPath(store, realPath) ?? path));
}
