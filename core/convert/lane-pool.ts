import { Worker } from 'node:worker_threads';
import { threadsWithRoom } from '../dsp/wasm-memories.ts';
import { workerFile } from '../paths.ts';
import { WorkerPool } from '../worker-pool.ts';
import { createLane } from './lane.ts';
import type { Job, JobResult, Run } from './renderer.ts';

/** `run` is sent only when it changes. */
export interface LaneRequest {
  run?: Run;
  job: Job;
}

/** With two jobs each, no thread waits while its last result is being written. */
const JOBS_PER_LANE = 2;
/** A decoder, three filters, the quantiser, the packer and an encoder. */
const MEMORIES_PER_LANE = 7;

/** Spreads jobs over this thread and others, which it starts as they are needed, and gives the results in order. */
export class LanePool {
  readonly #threads: number;
  readonly #own = createLane();
  readonly #others: WorkerPool<LaneRequest, JobResult>;
  readonly #runsSent = new WeakMap<object, Run>();

  constructor(threads: number) {
    this.#threads = Math.min(threads, threadsWithRoom(MEMORIES_PER_LANE));
    this.#others = new WorkerPool(this.#threads - 1, () => new Worker(workerFile('convert', import.meta.url)));
  }

  /** `jobs` may be endless, as it is read only a little ahead. Unless `shared`, they are all done on this thread. */
  async *results(run: Run, jobs: Iterable<Job> | AsyncIterable<Job>, shared: boolean): AsyncGenerator<JobResult> {
    const threads = shared ? this.#threads : 1;
    const pending: Promise<JobResult>[] = [];
    for await (const job of jobs) {
      const result = threads > 1 ? this.#dispatch(run, job) : this.#own.run(run, job);
      // The failure of a job that was started ahead counts only if its result is reached.
      result.catch(() => {});
      pending.push(result);
      if (pending.length > JOBS_PER_LANE * threads) yield await pending.shift()!;
    }
    for (const result of pending) yield await result;
  }

  async close(): Promise<void> {
    await Promise.all([this.#own.close(), this.#others.close()]);
  }

  /** A tie goes to another thread, as this one also writes, and runs the stages that must keep order. */
  #dispatch(run: Run, job: Job): Promise<JobResult> {
    const thread = this.#others.leastBusy();
    if (this.#own.load < thread.load) return this.#own.run(run, job);
    const request = { run: this.#runsSent.get(thread) === run ? undefined : run, job };
    this.#runsSent.set(thread, run);
    return thread.run(request, job.kind === 'pack' ? [job.samples.buffer as ArrayBuffer] : []);
  }
}
