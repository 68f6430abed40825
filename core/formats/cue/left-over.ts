import { dirname, resolve } from 'node:path';
import { fileKind } from '../file-kinds.ts';
import { listFolder } from '../raw-names.ts';
import { findAudioFiles } from './find-audio.ts';
import { readSheet } from './index.ts';

/** Whether none of a sheet's audio is there, but a file for each of its tracks is: it was split or renamed. */
export async function isLeftOver(sheetPath: string): Promise<boolean> {
  try {
    const { files, tracks } = await readSheet(sheetPath);
    if ((await findAudioFiles(sheetPath, files)).some(Boolean)) return false;
    const beside = await listFolder(dirname(resolve(sheetPath)));
    return beside.filter(({ name }) => fileKind(name) === 'audio').length >= tracks.length;
  } catch {
    return false;
  }
}
