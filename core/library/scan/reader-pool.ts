import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { messageOf, OnebitError } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import { PooledThread } from '../../worker-pool.ts';
import { isWithin } from '../model/path-names.ts';
import { Heartbeat } from './heartbeat.ts';
import type { FileResult, Job, JobMessage, JobReply, Listing, ListJob, ReadJob } from './jobs.ts';

/** At least two, so that one slow file holds nothing up. */
const MOST_READERS = Math.max(2, Math.min(4, availableParallelism() - 1));
/** Jobs sent ahead, which keep a reader busy while this thread writes to the database. */
const JOBS_AHEAD = 192;
/** Waking a thread costs as much as listing a folder, so jobs travel together once many are waiting. */
const MOST_JOBS_A_MESSAGE = 32;
/** Listing runs ahead of reading, so that the total is known early while albums already appear. */
const LISTS_PER_READ = 3;
/** Each holds a folder's listing in memory. */
const MOST_READS_WAITING = 2000;
/** Beyond this many, the deepest folders go first, so that albums appear before a whole level of the tree is listed. */
const MOST_LISTS_IN_ORDER = 1000;
/** So many lost threads mean a dead drive, not bad files. */
const MOST_LOSSES = 8;
const WATCH_TICKS = 10;
const READER_LIMITS = { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 12 };

interface Task {
  job: Job;
  resolve(result: Listing | FileResult[]): void;
  reject(error: Error): void;
}

interface Reader {
  worker: Worker;
  thread: PooledThread<JobMessage, string>;
  heartbeat: Heartbeat;
  tasks: Task[];
  beatsSeen: number;
  quietTicks: number;
}

/** Shares jobs among reading threads. One that hangs or dies is replaced, and its jobs run again without the guilty path. */
export class ReaderPool {
  readonly #readers = new Set<Reader>();
  readonly #waiting = { list: [] as Task[], read: [] as Task[] };
  readonly #shunned = new Map<string, string>();
  readonly #losses = new Map<string, number>();
  readonly #watchdog: NodeJS.Timeout;
  #sent = 0;
  #failure: Error | undefined;

  constructor(patienceMs: number) {
    this.#watchdog = setInterval(() => this.#watch(patienceMs), patienceMs / WATCH_TICKS);
  }

  run(job: ListJob): Promise<Listing>;
  run(job: ReadJob): Promise<FileResult[]>;
  run(job: Job): Promise<Listing | FileResult[]> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      const { list, read } = this.#waiting;
      // Jobs that were already waiting go out when a reader has room, and this one with them.
      if (list.length + read.length === 0) setImmediate(() => this.#dispatch());
      this.#waiting[job.kind].push({ job, resolve, reject });
    });
  }

  /** Fails every job, present and future, with `reason`. */
  close(reason: Error): void {
    this.#failure ??= reason;
    clearInterval(this.#watchdog);
    const unfinished = [this.#waiting.list, this.#waiting.read, ...[...this.#readers].map((reader) => reader.tasks)];
    for (const reader of this.#readers) this.#dismiss(reader);
    for (const tasks of unfinished) for (const task of tasks.splice(0)) task.reject(reason);
  }

  #dispatch(): void {
    const { list, read } = this.#waiting;
    const shunned = this.#shunned.size > 0 ? this.#shunned : undefined;
    while (list.length + read.length > 0) {
      const reader = this.#leastBusy();
      if (!reader) return;
      const tasks = this.#take(Math.min(MOST_JOBS_A_MESSAGE, Math.ceil((list.length + read.length) / MOST_READERS)));
      reader.tasks.push(...tasks);
      reader.thread.run({ jobs: tasks.map((task) => task.job), shunned }).then(
        (json) => this.#hear(reader, json),
        (error: unknown) => this.#blame(reader, error),
      );
    }
  }

  #take(count: number): Task[] {
    const { list, read } = this.#waiting;
    const tasks: Task[] = [];
    for (let taken = 0; taken < count; taken++) {
      const readsTurn =
        read.length > 0 &&
        (list.length === 0 || read.length > MOST_READS_WAITING || this.#sent++ % (LISTS_PER_READ + 1) === 0);
      const task = readsTurn ? read.shift()! : list.length > MOST_LISTS_IN_ORDER ? list.pop()! : list.shift()!;
      const { musicFolder, folder } = task.job;
      if ((this.#losses.get(musicFolder) ?? 0) < MOST_LOSSES) tasks.push(task);
      else task.reject(new OnebitError('io', `${folder}: its drive has stopped answering`));
    }
    return tasks;
  }

  #leastBusy(): Reader | undefined {
    let best: Reader | undefined;
    for (const reader of this.#readers) if (!best || reader.tasks.length < best.tasks.length) best = reader;
    if (!best || (best.tasks.length > 1 && this.#readers.size < MOST_READERS)) return this.#hire();
    return best.tasks.length < JOBS_AHEAD ? best : undefined;
  }

  #hire(): Reader {
    const heartbeat = new Heartbeat();
    const worker = new Worker(workerFile('library-reader', import.meta.url), {
      workerData: heartbeat.memory,
      resourceLimits: READER_LIMITS,
    });
    const reader: Reader = {
      worker,
      thread: new PooledThread(worker),
      heartbeat,
      tasks: [],
      beatsSeen: 0,
      quietTicks: 0,
    };
    this.#readers.add(reader);
    return reader;
  }

  #hear(reader: Reader, json: string): void {
    if (!this.#readers.has(reader)) return;
    for (const reply of JSON.parse(json) as JobReply[]) {
      const task = reader.tasks.shift()!;
      if ('error' in reply) task.reject(new OnebitError(reply.error.code, reply.error.message));
      else task.resolve(reply.result);
    }
    this.#dispatch();
  }

  #blame(reader: Reader, error: unknown): void {
    if (!this.#readers.has(reader)) return;
    if (reader.heartbeat.path) this.#replace(reader, `reading it failed: ${messageOf(error)}`);
    else this.close(new Error(`A scanning thread failed: ${messageOf(error)}`, { cause: error }));
  }

  /** Counts ticks and not time, so that a computer which slept blames no file. */
  #watch(patienceMs: number): void {
    for (const reader of this.#readers) {
      const { beats, path } = reader.heartbeat;
      reader.quietTicks = path && beats === reader.beatsSeen ? reader.quietTicks + 1 : 0;
      reader.beatsSeen = beats;
      if (reader.quietTicks >= WATCH_TICKS) this.#replace(reader, `it did not answer within ${patienceMs / 1000} s`);
    }
  }

  #replace(reader: Reader, cause: string): void {
    this.#shunned.set(reader.heartbeat.path, cause);
    this.#dismiss(reader);
    const guilty = reader.tasks.find(({ job }) => isWithin(reader.heartbeat.path, job.musicFolder))?.job.musicFolder;
    if (guilty) this.#losses.set(guilty, (this.#losses.get(guilty) ?? 0) + 1);
    for (const task of reader.tasks) this.#waiting[task.job.kind].push(task);
    this.#dispatch();
  }

  #dismiss(reader: Reader): void {
    this.#readers.delete(reader);
    void reader.thread.stop();
    reader.worker.unref();
  }
}
