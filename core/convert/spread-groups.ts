// Threads can share one track's filters, but not a modulator, a room filter or a lossy decoder. Such work, and a large
// shelf of any kind, is better spread as one album to each thread.
import { once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { threadsWithRoom } from '../dsp/wasm-memories.ts';
import { messageOf } from '../errors.ts';
import { workerFile } from '../paths.ts';
import { WorkerPool } from '../worker-pool.ts';
import { type Group, type GroupEvent, writeGroup } from './group.ts';
import type { GroupRequest } from './group.worker.ts';
import { LanePool } from './lane-pool.ts';
import { needsOrder } from './plan.ts';
import { isSeekable } from './track-run.ts';

type Report = (group: Group, event: GroupEvent) => void;

/** Those of a lane, and of the stages that keep order. */
const MEMORIES_PER_GROUP = 12;
/** With so many to a thread, the wait for the last one counts for little. */
const GROUPS_TO_SPREAD = 4;

async function writeApart(groups: Group[], threads: number, signal: AbortSignal, report: Report): Promise<void> {
  const workers = Math.min(threads, groups.length);
  const pool = new WorkerPool<GroupRequest, void>(workers, () => new Worker(workerFile('group', import.meta.url)));
  const running = new Set<() => void>();
  const cancel = (): void => running.forEach((stop) => stop());
  signal.addEventListener('abort', cancel);
  await pLimit(workers).map(groups, async (group) => {
    if (signal.aborted) return;
    const { port1, port2: port } = new MessageChannel();
    const stop = (): void => port1.postMessage('cancel');
    running.add(stop);
    port1.on('message', (event: GroupEvent) => report(group, event));
    const written = pool.run({ group, threads: Math.floor(threads / workers), port }, [port]);
    await Promise.all([written, once(port1, 'close')]).catch((error: unknown) => {
      port1.close();
      report(group, { kind: 'failed', message: `${group.items[0].track.ref.path}: ${messageOf(error)}` });
    });
    running.delete(stop);
  });
  signal.removeEventListener('abort', cancel);
  await pool.close();
}

export async function spreadGroups(
  groups: Group[],
  wanted: number,
  signal: AbortSignal,
  report: Report,
): Promise<void> {
  const threads = Math.min(wanted, threadsWithRoom(MEMORIES_PER_GROUP));
  const isMany = groups.length >= GROUPS_TO_SPREAD * threads;
  const suited = groups.filter(({ plan, items }) => isMany || needsOrder(plan) || !isSeekable(items[0].track));
  const apart = new Set(threads > 1 && suited.length > 1 ? suited : []);
  if (apart.size > 0) await writeApart([...apart], threads, signal, report);
  const pool = new LanePool(wanted);
  for (const group of groups)
    if (!apart.has(group)) await writeGroup(group, { pool, signal }, (event) => report(group, event));
  await pool.close();
}
