import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { OnebitError } from '../errors.ts';
import { sweepBuffers } from '../memory.ts';
import { type Job, type JobResult, Renderer, type Run } from './renderer.ts';

/** Does jobs in the order given, on the calling thread. */
export interface Lane {
  prepare(run: Run): Promise<void>;
  /** `room` is the buffer of an earlier result, to be used again. */
  run(run: Run, job: Job, room?: ArrayBuffer): Promise<JobResult>;
  close(): Promise<void>;
}

const JOBS_TO_SWEEP = 8;

/** It keeps its open file for as long as it is given the same Run, and its filters for as long as the plan is alike. */
export function createLane(): Lane {
  const inTurn = pLimit(1);
  let current: { run: Run; renderer: Renderer } | undefined;
  let closed = false;
  let jobs = 0;

  async function rendererOf(run: Run): Promise<Renderer> {
    if (closed) throw new OnebitError('cancelled', 'the job is no longer wanted');
    if (current?.run === run) return current.renderer;
    await current?.renderer.close();
    if (!isDeepStrictEqual(current?.run.plan, run.plan)) current = undefined;
    current = { run, renderer: current?.renderer ?? new Renderer(run.plan) };
    current.renderer.open(run.parts);
    return current.renderer;
  }

  return {
    prepare: (run) =>
      inTurn(async () => {
        await rendererOf(run);
      }),
    run: (run, job, room) =>
      inTurn(async () => {
        if (++jobs % JOBS_TO_SWEEP === 0) sweepBuffers();
        return (await rendererOf(run)).run(job, room);
      }),
    close() {
      closed = true;
      return inTurn(() => current?.renderer.close());
    },
  };
}
