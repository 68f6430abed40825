import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { fileError } from '../../errors.ts';
import { workerFile } from '../../paths.ts';

/** Synthesises the demo album as DSF files, off the calling thread, and gives their folder. */
export async function writeDemoAlbum(dataFolder: string): Promise<string> {
  const folder = join(dataFolder, 'Demo album');
  try {
    await mkdir(folder, { recursive: true });
    await once(new Worker(workerFile('demo', import.meta.url), { workerData: folder }), 'exit');
  } catch (error) {
    throw fileError(folder, error);
  }
  return folder;
}
