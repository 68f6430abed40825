import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { messageOf, OnebitError } from '../../errors.ts';
import type { TrackInfo, TrackRef } from '../../formats/types.ts';
import { workerFile } from '../../paths.ts';
import type { AnalysisOrder, AnalysisReply } from './analysis.worker.ts';
import { AnalysisCache } from './cache.ts';
import type { Analysis } from './types.ts';

/** Beyond this many the oldest request is dropped: its track has been skipped. */
const MAX_WAITING = 3;
/** How long a thread gets to close its files, and any decoder that it started, before it is ended. */
const GRACE_MS = 2000;

interface Job {
  ref: TrackRef;
  key: string;
  result: PromiseWithResolvers<Analysis>;
  /** How many callers are still waiting. */
  callers: number;
}

function cancelled({ path }: TrackRef): OnebitError {
  return new OnebitError('cancelled', `${path}: its analysis is no longer wanted`);
}

/** Analyses tracks in the background, one at a time, the newest request first. */
export class Analyser {
  readonly #dataFolder: string;
  readonly #cache: AnalysisCache;
  readonly #inTurn = pLimit(1);
  /** Oldest first. */
  #waiting: Job[] = [];
  /** `job` is cleared when it is abandoned, as the thread takes a moment to end. */
  #running: { job?: Job; stop(): void; ended: Promise<void> } | undefined;
  #closed = false;

  constructor(dataFolder: string) {
    this.#dataFolder = dataFolder;
    this.#cache = new AnalysisCache(dataFolder);
  }

  /** What an earlier analysis found, if the track's files are as they were. */
  stored(info: TrackInfo): Promise<Analysis | undefined> {
    return this.#cache.get(info.ref);
  }

  /** Fails as `cancelled` if newer requests push it out. Work stops once every caller's signal has aborted. */
  async analyse(info: TrackInfo, signal?: AbortSignal): Promise<Analysis> {
    // In turn, so that requests stay in the order in which they came.
    const known = await this.#inTurn(() => this.stored(info));
    if (this.#closed || signal?.aborted) throw cancelled(info.ref);
    if (known) return known;

    const job = this.#request(info.ref);
    const left = Promise.withResolvers<never>();
    const leave = (): void => {
      if (--job.callers === 0) this.#abandon(job);
      left.reject(cancelled(info.ref));
    };
    job.callers++;
    signal?.addEventListener('abort', leave);
    return Promise.race([job.result.promise, left.promise]).finally(() => signal?.removeEventListener('abort', leave));
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const job of [...this.#waiting, this.#running?.job]) if (job) this.#abandon(job);
    await this.#running?.ended;
  }

  #request(ref: TrackRef): Job {
    const key = AnalysisCache.keyOf(ref);
    if (this.#running?.job?.key === key) return this.#running.job;
    const job = this.#waiting.find((other) => other.key === key) ?? {
      ref,
      key,
      result: Promise.withResolvers(),
      callers: 0,
    };
    this.#waiting = [...this.#waiting.filter((other) => other !== job), job];
    if (this.#waiting.length > MAX_WAITING) this.#abandon(this.#waiting[0]);
    this.#startNext();
    return job;
  }

  #abandon(job: Job): void {
    job.result.reject(cancelled(job.ref));
    this.#waiting = this.#waiting.filter((other) => other !== job);
    if (this.#running?.job !== job) return;
    this.#running.job = undefined;
    this.#running.stop();
  }

  #startNext(): void {
    const job = this.#running ? undefined : this.#waiting.pop();
    if (!job) return;
    const { ref, result } = job;
    const order: AnalysisOrder = { dataFolder: this.#dataFolder, ref, stop: new Int32Array(new SharedArrayBuffer(4)) };
    const worker = new Worker(workerFile('analysis', import.meta.url), { workerData: order });
    const fail = (cause: string): void => result.reject(new OnebitError('io', `${ref.path}: ${cause}`));

    worker.on('message', (reply: AnalysisReply) => {
      if ('analysis' in reply) result.resolve(reply.analysis);
      else result.reject(new OnebitError(reply.error.code, reply.error.message));
      if (this.#running) this.#running.job = undefined;
      void worker.terminate();
    });
    worker.on('error', (error) => fail(`its analysis failed: ${messageOf(error)}`));
    const ended = new Promise((resolve) => worker.on('exit', resolve)).then(() => {
      fail('its analysis ended early');
      this.#running = undefined;
      this.#startNext();
    });
    const stop = (): void => {
      Atomics.store(order.stop, 0, 1);
      setTimeout(() => void worker.terminate(), GRACE_MS).unref();
    };
    this.#running = { job, stop, ended };
  }
}
