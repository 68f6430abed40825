import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { OnebitError } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import type { ScanProgress } from '../types.ts';
import { exitDespiteStuckThread } from '../../forced-exit.ts';
import type { ScanMessage, ScanRequest } from './jobs.ts';

export type ScanOptions = Pick<ScanRequest, 'folders' | 'reread' | 'verify'>;

/** Threads end within milliseconds of being told to, unless they are stuck. */
const THREAD_EXIT_MS = 500;
/** With no limit, V8 lets garbage grow to four times what is live. 100,000 tracks keep about 50 MB alive. */
const SCAN_LIMITS = { maxOldGenerationSizeMb: 1000, maxYoungGenerationSizeMb: 24 };

function combine(a: ScanOptions, b: ScanOptions): ScanOptions {
  const folders = a.folders && b.folders && [...new Set([...a.folders, ...b.folders])];
  return { folders, reread: a.reread || b.reread, verify: a.verify || b.verify };
}

/** Runs scans on a thread, one at a time. Those asked for meanwhile are combined into the next. */
export class Scanner {
  progress: ScanProgress | null = null;
  readonly #settings: Pick<ScanRequest, 'databaseFile' | 'patienceMs'>;
  readonly #onProgress: () => void;
  #worker: Worker | undefined;
  #next: { options: ScanOptions; done: Promise<void> } | undefined;
  readonly #inTurn = pLimit(1);

  constructor(settings: Pick<ScanRequest, 'databaseFile' | 'patienceMs'>, onProgress: () => void) {
    this.#settings = settings;
    this.#onProgress = onProgress;
  }

  /** Ends when a scan that began after this call has ended, or was cancelled. */
  scan(options: ScanOptions): Promise<void> {
    if (this.#next) {
      this.#next.options = combine(this.#next.options, options);
      return this.#next.done;
    }
    const next = {
      options,
      done: this.#inTurn(async () => {
        if (this.#next !== next) return;
        this.#next = undefined;
        await this.#run(next.options);
      }),
    };
    this.#next = next;
    this.progress ??= { folders: 0, found: 0, done: 0, current: '' };
    this.#onProgress();
    return next.done;
  }

  async cancel(): Promise<void> {
    this.#next = undefined;
    this.#worker?.postMessage('cancel');
    await this.#inTurn(() => {});
    this.#settle();
  }

  #settle(): void {
    if (!this.#next && !this.#worker) this.progress = null;
    this.#onProgress();
  }

  async #run(options: ScanOptions): Promise<void> {
    const worker = new Worker(workerFile('library-scan', import.meta.url), {
      workerData: { ...this.#settings, ...options } satisfies ScanRequest,
      resourceLimits: SCAN_LIMITS,
    });
    this.#worker = worker;
    const exited = new Promise<true>((resolve) => worker.once('exit', () => resolve(true)));
    try {
      await new Promise<void>((resolve, reject) => {
        worker.on('error', reject).on('message', (message: ScanMessage) => {
          if (message.type === 'progress') {
            this.progress = message.progress;
            this.#onProgress();
          } else if (message.type === 'done' || message.error.code === 'cancelled') resolve();
          else reject(new OnebitError(message.error.code, message.error.message));
        });
      });
    } finally {
      if (!(await Promise.race([exited, sleep(THREAD_EXIT_MS, false, { ref: false })]))) {
        await exitDespiteStuckThread(exited);
        worker.unref();
      }
      this.#worker = undefined;
      this.#settle();
    }
  }
}
