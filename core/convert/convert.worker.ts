import { parentPort } from 'node:worker_threads';
import { errorData } from '../errors.ts';
import { createLocalLane } from './lane.ts';
import type { LaneReply, LaneRequest } from './lane-pool.ts';
import type { Run } from './renderer.ts';

const port = parentPort!;
const lane = createLocalLane();
let current: Run;

port.on('message', ({ run = current, job }: LaneRequest) => {
  current = run;
  lane.run(run, job).then(
    (result) => {
      const arrays = [result.samples, result.packet?.bytes, result.packet?.flac?.plain];
      const buffers = arrays.flatMap((array) => (array ? [array.buffer as ArrayBuffer] : []));
      port.postMessage({ result } satisfies LaneReply, buffers);
    },
    (error: unknown) => port.postMessage({ error: errorData(error) } satisfies LaneReply),
  );
});
