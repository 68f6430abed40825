import { answerRequests } from '../worker-pool.ts';
import { createLane } from './lane.ts';
import type { LaneRequest } from './lane-pool.ts';
import type { JobResult, Run } from './renderer.ts';

const lane = createLane();
let current: Run;

function buffersOf({ room, packet }: Partial<JobResult> = {}): ArrayBuffer[] {
  return [...new Set([room, packet?.bytes.buffer, packet?.flac?.plain.buffer])].filter(
    (buffer) => buffer instanceof ArrayBuffer,
  );
}

answerRequests<LaneRequest, JobResult | undefined>(async ({ run = current, job, room }) => {
  current = run;
  if (job) return lane.run(run, job, room);
  await lane.prepare(run);
  return undefined;
}, buffersOf);
