import { Worker } from 'node:worker_threads';
import { workerFile } from '../../paths.ts';
import { PooledThread } from '../../worker-pool.ts';
import type { ImportedSound, SoundFile } from './import-sound.ts';

/** `importSound` on a thread of its own, as measuring a long filter would hold up the transport. */
export async function importSoundApart(file: SoundFile, dataFolder: string): Promise<ImportedSound> {
  const worker = new Worker(workerFile('import-sound', import.meta.url), { workerData: dataFolder });
  const thread = new PooledThread<SoundFile, ImportedSound>(worker);
  try {
    return await thread.run(file);
  } finally {
    await thread.stop();
  }
}
