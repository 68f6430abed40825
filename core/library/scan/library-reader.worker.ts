/** Makes every file-system call of a scan, one at a time, so that a call which never returns costs only this thread. */
import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { removeAbandonedDrafts } from '../../drafts.ts';
import { errorData, fileError, OnebitError } from '../../errors.ts';
import { answerRequests } from '../../worker-pool.ts';
import { Heartbeat } from './heartbeat.ts';
import type { Job, JobMessage, JobReply } from './jobs.ts';
import { listFolder } from './list-folder.ts';

const NICENESS = 5;
const heartbeat = new Heartbeat(workerData as SharedArrayBuffer);
/** A scan that finds nothing new never loads the parsers. */
let reading: typeof import('./read-files.ts') | undefined;

// Only on Linux is a priority that of the calling thread. Elsewhere it would slow the audio too.
if (process.platform === 'linux') setPriority(Math.min(getPriority() + NICENESS, constants.priority.PRIORITY_LOW));

async function perform(job: Job, shunned: JobMessage['shunned']): Promise<JobReply> {
  const approach = (path: string): void => {
    if (shunned?.has(path)) throw new OnebitError('io', `${path}: ${shunned.get(path)}`);
    heartbeat.beat(path);
  };
  if (job.kind === 'read') {
    reading ??= await import('./read-files.ts');
    return { result: await reading.readFiles(job, approach) };
  }
  try {
    const listing = listFolder(job, approach);
    if (listing.drafts) await removeAbandonedDrafts(job.folder, listing.drafts);
    return { result: listing };
  } catch (error) {
    return { error: errorData(fileError(job.folder, error)) };
  }
}

answerRequests(async ({ jobs, shunned }: JobMessage): Promise<string> => {
  const replies: JobReply[] = [];
  for (const job of jobs) replies.push(await perform(job, shunned));
  heartbeat.beat('');
  return JSON.stringify(replies);
});
