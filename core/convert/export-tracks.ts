import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { workerFile } from '../paths.ts';
import type { ExportProgress, ExportRequest } from './types.ts';

type OnProgress = (progress: ExportProgress) => void;

/** Several exports at once would be no quicker, and would multiply the threads. */
const inTurn = pLimit(1);

function untouched(state: ExportProgress['state']): ExportProgress {
  return { state, fraction: 0, written: [], warnings: [], failures: [] };
}

async function runOnThread(
  request: ExportRequest,
  onProgress: OnProgress,
  signal: AbortSignal,
): Promise<ExportProgress> {
  const worker = new Worker(workerFile('export', import.meta.url), { workerData: request });
  const cancel = (): void => worker.postMessage('cancel');
  signal.addEventListener('abort', cancel, { once: true });
  return new Promise<ExportProgress>((resolve, reject) => {
    worker.on('message', (progress: ExportProgress) => (progress.state === 'running' ? onProgress : resolve)(progress));
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('the exporting thread stopped')));
  }).finally(() => {
    signal.removeEventListener('abort', cancel);
    return worker.terminate();
  });
}

/**
 * Converts tracks into a folder, on other threads, once earlier exports have ended. `onProgress` hears only of the
 * running state; the result is the last. A track that cannot be converted is listed in `failures`. Cancelling keeps the
 * files that are whole.
 */
export function exportTracks(
  request: ExportRequest,
  onProgress: OnProgress,
  signal: AbortSignal,
): Promise<ExportProgress> {
  if (signal.aborted) return Promise.resolve(untouched('cancelled'));
  const { promise, resolve, reject } = Promise.withResolvers<ExportProgress>();
  const leaveQueue = (): void => resolve(untouched('cancelled'));
  signal.addEventListener('abort', leaveQueue, { once: true });
  if (inTurn.activeCount > 0) onProgress({ ...untouched('running'), waiting: true });
  void inTurn(async () => {
    signal.removeEventListener('abort', leaveQueue);
    if (!signal.aborted) await runOnThread(request, onProgress, signal).then(resolve, reject);
  });
  return promise;
}
