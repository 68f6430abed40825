import { Worker } from 'node:worker_threads';
import { type ErrorData, OnebitError } from '../errors.ts';
import { workerFile } from '../paths.ts';
import { createLocalLane, type Lane } from './lane.ts';
import type { Job, JobResult, Run } from './renderer.ts';

/** `run` is sent only when it changes. */
export interface LaneRequest {
  run?: Run;
  job: Job;
}

export type LaneReply = { result: JobResult } | { error: ErrorData };

/** With two jobs each, no thread waits while its last result is being written. */
const JOBS_PER_LANE = 2;

function createWorkerLane(): Lane {
  const worker = new Worker(workerFile('convert', import.meta.url));
  const waiting: PromiseWithResolvers<JobResult>[] = [];
  let sentRun: Run | undefined;
  let failure: unknown;
  const fail = (error: unknown): void => {
    failure ??= error;
    for (const { reject } of waiting.splice(0)) reject(failure);
  };
  worker.on('message', (reply: LaneReply) => {
    if ('result' in reply) waiting.shift()?.resolve(reply.result);
    else waiting.shift()?.reject(new OnebitError(reply.error.code, reply.error.message));
  });
  worker.on('error', fail);
  worker.on('exit', () => fail(new Error('a converting thread stopped')));
  return {
    run(run, job) {
      if (failure) return Promise.reject(failure);
      const request: LaneRequest = { run: run === sentRun ? undefined : run, job };
      worker.postMessage(request, job.kind === 'pack' ? [job.samples.buffer as ArrayBuffer] : []);
      sentRun = run;
      waiting.push(Promise.withResolvers());
      return waiting.at(-1)!.promise;
    },
    async close() {
      await worker.terminate();
    },
  };
}

/** Spreads jobs over this thread and others, which it starts as they are needed, and gives the results in order. */
export class LanePool {
  readonly #threads: number;
  /** The first is the calling thread's. */
  readonly #lanes = [{ lane: createLocalLane(), jobs: 0 }];

  constructor(threads: number) {
    this.#threads = threads;
  }

  /** `jobs` may be endless, as it is read only a little ahead. Unless `shared`, they are all done on this thread. */
  async *results(run: Run, jobs: Iterable<Job> | AsyncIterable<Job>, shared: boolean): AsyncGenerator<JobResult> {
    const threads = shared ? this.#threads : 1;
    const pending: Promise<JobResult>[] = [];
    for await (const job of jobs) {
      const result = this.#dispatch(run, job, threads);
      // The failure of a job that was started ahead counts only if its result is reached.
      result.catch(() => {});
      pending.push(result);
      if (pending.length > JOBS_PER_LANE * threads) yield await pending.shift()!;
    }
    for (const result of pending) yield await result;
  }

  async close(): Promise<void> {
    await Promise.all(this.#lanes.map(({ lane }) => lane.close()));
  }

  /** A tie goes to another thread, as this one also writes, and runs the stages that must keep order. */
  #dispatch(run: Run, job: Job, threads: number): Promise<JobResult> {
    if (this.#lanes.length < threads && this.#lanes.slice(1).every(({ jobs }) => jobs > 0))
      this.#lanes.push({ lane: createWorkerLane(), jobs: 0 });
    const idlest = this.#lanes.slice(0, threads).reduce((best, next) => (next.jobs <= best.jobs ? next : best));
    idlest.jobs++;
    return idlest.lane.run(run, job).finally(() => idlest.jobs--);
  }
}
