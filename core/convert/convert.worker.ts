import { answerRequests } from '../worker-pool.ts';
import { createLane } from './lane.ts';
import type { LaneRequest } from './lane-pool.ts';
import type { JobResult, Run } from './renderer.ts';

const lane = createLane();
let current: Run;

answerRequests<LaneRequest, JobResult>(
  ({ run = current, job }) => lane.run((current = run), job),
  ({ samples, packet }) =>
    [samples, packet?.bytes, packet?.flac?.plain].flatMap((array) => (array ? [array.buffer as ArrayBuffer] : [])),
);
