import { setImmediate as nextTurn } from 'node:timers/promises';
import { threadsWithRoom } from '../dsp/wasm-memories.ts';
import { PooledThread } from '../worker-pool.ts';
import { takeLaneThread } from './early-thread.ts';
import { createLane } from './lane.ts';
import type { Job, JobResult, Run } from './renderer.ts';

/** `run` is sent only when it changes. With no job, the thread only gets ready. */
export interface LaneRequest {
  run?: Run;
  job?: Job;
  room?: ArrayBuffer;
}

interface Other {
  thread: PooledThread<LaneRequest, JobResult | undefined>;
  run: Run;
  isReady: boolean;
}

interface Pending {
  result: Promise<JobResult>;
  isSettled: boolean;
}

/** Enough that another thread does not run dry while this one does a job of its own and then writes. */
const JOBS_PER_LANE = 3;
/** A decoder, three filters, the predictor, the quantiser, the packer and an encoder. */
const MEMORIES_PER_LANE = 8;

function tracked(result: Promise<JobResult>): Pending {
  const pending = { result, isSettled: false };
  // The failure of a job that was started ahead counts only if its result is reached.
  const settle = (): void => void (pending.isSettled = true);
  result.then(settle, settle);
  return pending;
}

/** Spreads jobs over other threads, does one itself whenever it would have to wait, and gives the results in order. */
export class LanePool {
  readonly #threads: number;
  readonly #own = createLane();
  #others: Other[] = [];
  /** Fresh memory costs more than the work that fills it, so the buffers of results go round. */
  readonly #rooms: ArrayBuffer[] = [];
  #closing: Promise<unknown> | undefined;

  constructor(threads: number) {
    this.#threads = Math.min(threads, threadsWithRoom(MEMORIES_PER_LANE));
  }

  /** Starts as many other threads as `jobs` could keep busy. Each gets work once it has built the run's filters. */
  prepare(run: Run, jobs: number): void {
    this.#others = this.#others.filter(({ thread }) => !thread.failure);
    while (this.#others.length + 1 < Math.min(this.#threads, jobs)) {
      const thread: Other['thread'] = new PooledThread(takeLaneThread());
      const other = { thread, run, isReady: false };
      this.#others.push(other);
      // One that cannot start is done without.
      thread.run({ run }).then(
        () => (other.isReady = true),
        () => {},
      );
    }
  }

  /**
   * `jobs` may be endless, as it is read only a little ahead. Unless `shared`, they are all done on this thread.
   * A result is valid until the next.
   */
  async *results(run: Run, jobs: Iterator<Job> | AsyncIterator<Job>, shared: boolean): AsyncGenerator<JobResult> {
    const pending: Pending[] = [];
    let hasMore = true;
    while (hasMore || pending.length > 0) {
      const others = shared ? this.#others.filter(({ isReady }) => isReady) : [];
      const hasRoom = hasMore && pending.length < (JOBS_PER_LANE + 1) * (others.length + 1);
      const idlest = others
        .sort((a, b) => a.thread.load - b.thread.load)
        .find(({ thread }) => thread.load < JOBS_PER_LANE);
      if (hasRoom && (idlest || !pending[0]?.isSettled)) {
        const next = await jobs.next();
        if (next.done) hasMore = false;
        else if (idlest) pending.push(tracked(this.#send(idlest, run, next.value)));
        else {
          pending.push(tracked(this.#own.run(run, next.value, this.#rooms.pop())));
          await pending.at(-1)!.result.catch(() => {});
          await nextTurn();
        }
      } else if (pending.length > 0) {
        const result = await pending.shift()!.result;
        yield result;
        if (result.room) this.#rooms.push(result.room);
      }
    }
  }

  /** It may be begun early and waited for later. */
  close(): Promise<unknown> {
    this.#closing ??= Promise.all([this.#own.close(), ...this.#others.map(({ thread }) => thread.stop())]);
    this.#closing.catch(() => {});
    return this.#closing;
  }

  #send(other: Other, run: Run, job: Job): Promise<JobResult> {
    const room = this.#rooms.pop();
    const request = { run: other.run === run ? undefined : run, job, room };
    other.run = run;
    const moved = [room, job.kind === 'pack' && (job.samples.buffer as ArrayBuffer)].filter((buffer) => !!buffer);
    return other.thread.run(request, moved) as Promise<JobResult>;
  }
}
