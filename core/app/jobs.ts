import { EventEmitter } from 'node:events';
import { messageOf } from '../errors.ts';

const ENDED_JOBS_KEPT = 20;

export interface JobProgress {
  /** From 0 to 1. */
  fraction?: number;
  /** What is in hand, and at the end what came of it. */
  detail?: string;
  /** A file that it made. */
  path?: string;
  warnings?: string[];
  failures?: string[];
  /** Whoever asked for it is still waiting, and tells the listener how it went. So it leaves the list as it ends. */
  answered?: boolean;
}

export interface Job extends JobProgress {
  id: number;
  title: string;
  state: 'running' | 'done' | 'failed' | 'cancelled';
}

type Work = (report: (progress: JobProgress) => void, signal: AbortSignal) => Promise<void>;

/** Long work that belongs to the app, and so outlives the dialog, the window or the connection that asked for it. */
export class Jobs {
  readonly #jobs = new Map<number, Job>();
  readonly #running = new Map<number, { cancelling: AbortController; ended: Promise<void> }>();
  readonly #events = new EventEmitter<{ change: [Job[]] }>().setMaxListeners(0);
  #lastId = 0;

  start(title: string, work: Work): number {
    const id = ++this.#lastId;
    const cancelling = new AbortController();
    this.#jobs.set(id, { id, title, state: 'running' });
    this.#running.set(id, { cancelling, ended: this.#run(id, work, cancelling.signal) });
    this.#announce();
    return id;
  }

  /** Calls `listener` with the jobs, oldest first, now and at every change, until the function that it returns is called. */
  watch(listener: (jobs: Job[]) => void): () => void {
    listener([...this.#jobs.values()]);
    this.#events.on('change', listener);
    return () => this.#events.off('change', listener);
  }

  /** Returns when the job has cleared up after itself. */
  async cancel(id: number): Promise<void> {
    const job = this.#running.get(id);
    job?.cancelling.abort();
    await job?.ended;
  }

  /** Takes a job that has ended off the list. */
  dismiss(id: number): void {
    if (!this.#running.has(id) && this.#jobs.delete(id)) this.#announce();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.keys()].map((id) => this.cancel(id)));
  }

  async #run(id: number, work: Work, signal: AbortSignal): Promise<void> {
    const update = (changes: Partial<Job>): void => {
      if (!this.#running.has(id)) return;
      this.#jobs.set(id, { ...this.#jobs.get(id)!, ...changes });
      this.#announce();
    };
    const thrown = await Promise.resolve()
      .then(() => work(update, signal))
      .then(
        () => [],
        (error: unknown) => (signal.aborted ? [] : [messageOf(error)]),
      );
    if (this.#jobs.get(id)!.answered) {
      this.#running.delete(id);
      return this.dismiss(id);
    }
    const failures = [...(this.#jobs.get(id)!.failures ?? []), ...thrown];
    update({ failures, state: signal.aborted ? 'cancelled' : failures.length > 0 ? 'failed' : 'done' });
    this.#running.delete(id);
    const ended = [...this.#jobs.keys()].filter((other) => !this.#running.has(other));
    for (const old of ended.slice(0, -ENDED_JOBS_KEPT)) this.dismiss(old);
  }

  #announce(): void {
    this.#events.emit('change', [...this.#jobs.values()]);
  }
}
