import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { fileError } from '../errors.ts';
import { makeFolder } from '../folders.ts';
import { trackInfo } from '../formats/open.ts';
import { isTaken } from '../formats/write/draft-file.ts';
import { Batch } from './batch.ts';
import { corrected } from './carried.ts';
import { NameGiver, trackFileName } from './file-names.ts';
import type { ExportProgress, ExportRequest } from './types.ts';

/** The app's playback, analysis and scans need cores and WebAssembly memories too. */
const MOST_THREADS = 3;

const port = parentPort!;
const { tracks, folder, container, options } = workerData as ExportRequest;
const cancel = new AbortController();
const onProgress = (progress: ExportProgress): void => port.postMessage(progress);
const threads = Math.min(availableParallelism(), MOST_THREADS);
const batch = new Batch(container, options, { signal: cancel.signal, threads, onProgress });

async function addTracks(): Promise<void> {
  await makeFolder(folder);
  const names = new NameGiver();
  for (const { corrections, ...ref } of tracks) {
    if (cancel.signal.aborted) return;
    try {
      const own = await trackInfo(ref);
      const track = { ...own, tags: corrected(own.tags, corrections) };
      let path: string;
      do path = names.give(join(folder, trackFileName(track)), container);
      while (await isTaken(path));
      batch.add({ track, corrections, path, replace: false });
    } catch (error) {
      batch.fail(error);
    }
  }
}

port.once('message', () => cancel.abort());
await addTracks().catch((error: unknown) => batch.fail(fileError(folder, error)));
onProgress(await batch.run());
port.close();
