import type { MessagePort } from 'node:worker_threads';
import { answerRequests } from '../worker-pool.ts';
import { type Group, writeGroup } from './group.ts';
import { LanePool } from './lane-pool.ts';

/** Events go out on the port, and any message on it cancels. */
export interface GroupRequest {
  group: Group;
  threads: number;
  port: MessagePort;
}

answerRequests<GroupRequest, void>(async ({ group, threads, port }) => {
  const [pool, cancel] = [new LanePool(threads), new AbortController()];
  port.once('message', () => cancel.abort());
  await writeGroup(group, { pool, signal: cancel.signal }, (event) => port.postMessage(event));
  await pool.close();
  port.close();
});
