import { OnebitError } from '../errors.ts';
import { sweepBuffers } from '../memory.ts';
import { type Job, type JobResult, Renderer, type Run } from './renderer.ts';

/** Does jobs in the order given, on one thread. */
export interface Lane {
  run(run: Run, job: Job): Promise<JobResult>;
  close(): Promise<void>;
}

/** A lane on the calling thread. It keeps its open file and its filters for as long as it is given the same Run. */
export function createLocalLane(): Lane {
  let current: { run: Run; renderer: Renderer } | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let closed = false;

  async function perform(run: Run, job: Job): Promise<JobResult> {
    if (closed) throw new OnebitError('cancelled', 'the job is no longer wanted');
    if (current?.run !== run) {
      await current?.renderer.close();
      current = { run, renderer: new Renderer(run) };
    }
    sweepBuffers();
    return current.renderer.run(job);
  }

  return {
    run(run, job) {
      const result = queue.then(() => perform(run, job));
      queue = result.catch(() => {});
      return result;
    },
    async close() {
      closed = true;
      await queue;
      await current?.renderer.close();
    },
  };
}
