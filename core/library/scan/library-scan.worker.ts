/** Runs one scan, with a connection of its own. Any message cancels it. */
import { parentPort, workerData } from 'node:worker_threads';
import { errorData, OnebitError } from '../../errors.ts';
import { Store } from '../store/store.ts';
import type { ScanMessage, ScanRequest } from './jobs.ts';
import { Scan } from './scan.ts';

const PROGRESS_MS = 200;
const request = workerData as ScanRequest;
const store = new Store(request.databaseFile, { relaxed: true });
const post = (message: ScanMessage): void => parentPort!.postMessage(message);
let ticker: NodeJS.Timeout | undefined;
let outcome: ScanMessage = { type: 'done' };

try {
  store.open();
  // Damage in pages that are seldom read would otherwise come to light only after the backups had aged out.
  if (request.verify && store.value<string>('PRAGMA quick_check(1)') !== 'ok')
    throw new OnebitError('damaged', `${store.file}: the database is damaged`);
  const scan = new Scan(store, request);
  parentPort!.on('message', () => scan.stop());
  ticker = setInterval(() => post({ type: 'progress', progress: scan.progress }), PROGRESS_MS);
  await scan.run();
} catch (error) {
  if (!(error instanceof OnebitError)) console.error(error);
  outcome = { type: 'failed', error: errorData(error) };
}
clearInterval(ticker);
store.close();
post(outcome);
parentPort!.close();
