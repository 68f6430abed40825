// A thread takes as long to start as the converter takes to load, so a command starts one before it loads the rest.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { workerFile } from '../paths.ts';

/** A smaller file is done before another thread could help. */
const WORTHWHILE_BYTES = 16 * 1024 * 1024;

let early: Worker | undefined;

const startThread = (): Worker => new Worker(workerFile('convert', import.meta.url));

export function startEarlyThread(input: string, threads = availableParallelism()): void {
  try {
    if (threads < 2 || statSync(input).size < WORTHWHILE_BYTES) return;
  } catch {
    return;
  }
  early = startThread();
  early.unref();
  early.on('error', () => (early = undefined));
}

export function takeLaneThread(): Worker {
  const thread = early ?? startThread();
  early = undefined;
  return thread;
}
