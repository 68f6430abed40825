import { lstat, opendir } from 'node:fs/promises';
import { dirname, sep } from 'node:path';

async function stateOf(folder: string): Promise<'filled' | 'empty' | 'absent' | 'failing'> {
  try {
    const listing = await opendir(folder, { bufferSize: 1 });
    return (await listing.read().finally(() => listing.close())) ? 'filled' : 'empty';
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code === 'EACCES' || code === 'EPERM') return 'filled';
    // A link that leads nowhere stands for the drive that it led to.
    const isAbsent = ['ENOENT', 'ENOTDIR'].includes(code) && !(await lstat(folder).catch(() => undefined));
    return isAbsent ? 'absent' : 'failing';
  }
}

/**
 * The folder that stands for a drive that has gone, if that is why a file cannot be read. A folder that is missing
 * from a music folder which is itself there has only been deleted or renamed.
 */
export async function findMissingDrive(file: string, musicFolders: string[]): Promise<string | undefined> {
  let lost: string | undefined;
  for (let folder = dirname(file); folder !== lost; lost = folder, folder = dirname(folder)) {
    const state = await stateOf(folder);
    if (state === 'absent') continue;
    const inMusicFolder = musicFolders.some((root) =>
      (folder + sep).startsWith(root.endsWith(sep) ? root : root + sep),
    );
    // An empty folder is what a drive leaves where it was mounted.
    if (state === 'failing' || (state === 'empty' && (lost || musicFolders.includes(folder)))) return folder;
    return inMusicFolder ? undefined : lost;
  }
  return lost;
}
