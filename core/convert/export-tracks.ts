import { Worker } from 'node:worker_threads';
import { workerFile } from '../paths.ts';
import type { ExportProgress, ExportRequest } from './types.ts';

/**
 * Converts tracks into a folder, on other threads. `onProgress` hears only of the running state; the result is the
 * last. A track that cannot be converted is listed in `failures`. Cancelling keeps the files that are whole.
 */
export function exportTracks(
  request: ExportRequest,
  onProgress: (progress: ExportProgress) => void,
  signal: AbortSignal,
): Promise<ExportProgress> {
  if (signal.aborted)
    return Promise.resolve({ state: 'cancelled', fraction: 0, written: [], warnings: [], failures: [] });
  const worker = new Worker(workerFile('export', import.meta.url), { workerData: request });
  const cancel = (): void => worker.postMessage('cancel');
  signal.addEventListener('abort', cancel, { once: true });
  return new Promise<ExportProgress>((resolve, reject) => {
    worker.on('message', (progress: ExportProgress) => (progress.state === 'running' ? onProgress : resolve)(progress));
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('the exporting thread stopped')));
  }).finally(() => signal.removeEventListener('abort', cancel));
}
