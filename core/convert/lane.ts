import pLimit from 'p-limit';
import { OnebitError } from '../errors.ts';
import { sweepBuffers } from '../memory.ts';
import { type Job, type JobResult, Renderer, type Run } from './renderer.ts';

/** Does jobs in the order given, on the calling thread. */
export interface Lane {
  /** The jobs that it has in hand. */
  readonly load: number;
  run(run: Run, job: Job): Promise<JobResult>;
  close(): Promise<void>;
}

/** It keeps its open file and its filters for as long as it is given the same Run. */
export function createLane(): Lane {
  const inTurn = pLimit(1);
  let current: { run: Run; renderer: Renderer } | undefined;
  let closed = false;

  async function perform(run: Run, job: Job): Promise<JobResult> {
    if (closed) throw new OnebitError('cancelled', 'the job is no longer wanted');
    if (current?.run !== run) {
      await current?.renderer.close();
      current = undefined;
      current = { run, renderer: new Renderer(run) };
    }
    sweepBuffers();
    return current.renderer.run(job);
  }

  return {
    get load() {
      return inTurn.activeCount + inTurn.pendingCount;
    },
    run: (run, job) => inTurn(perform, run, job),
    close() {
      closed = true;
      return inTurn(() => current?.renderer.close());
    },
  };
}
