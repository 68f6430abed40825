import { parentPort, type Transferable, type Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { errorData, OnebitError, type ErrorData } from './errors.ts';

type Answer<Reply> = { reply: Reply } | { error: ErrorData };

/** A thread that answers its requests in order. It keeps the process alive only while it has some. */
export class PooledThread<Request, Reply> {
  readonly #worker: Worker;
  readonly #waiting: PromiseWithResolvers<Reply>[] = [];
  /** Why it takes no more requests. */
  failure: unknown;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.on('message', (answer: Answer<Reply>) => this.#hear(answer));
    worker.on('error', (error) => this.#fail(error));
    worker.on('exit', () => this.#fail(new Error('a working thread stopped')));
    worker.unref();
  }

  get load(): number {
    return this.#waiting.length;
  }

  /** The result may be left unused: its failure is then no unhandled rejection. */
  run(request: Request, transfer: Transferable[] = []): Promise<Reply> {
    const job = Promise.withResolvers<Reply>();
    job.promise.catch(() => {});
    if (this.failure) job.reject(this.failure);
    else {
      this.#worker.postMessage(request, transfer);
      this.#worker.ref();
      this.#waiting.push(job);
    }
    return job.promise;
  }

  /** Fails its requests with `reason` at once. A thread that is stuck in a system call may take long to end. */
  async stop(reason: unknown = new OnebitError('cancelled', 'The work was cancelled')): Promise<void> {
    this.#fail(reason);
    await this.#worker.terminate();
  }

  #hear(answer: Answer<Reply>): void {
    const job = this.#waiting.shift();
    if (!job) return;
    if (this.#waiting.length === 0) this.#worker.unref();
    if ('reply' in answer) job.resolve(answer.reply);
    else job.reject(new OnebitError(answer.error.code, answer.error.message));
  }

  #fail(reason: unknown): void {
    this.failure ??= reason;
    for (const job of this.#waiting.splice(0)) job.reject(this.failure);
  }
}

/** Up to `size` threads, started as they are needed. One that has failed is replaced. */
export class WorkerPool<Request, Reply> {
  readonly #size: number;
  readonly #start: () => Worker;
  #threads: PooledThread<Request, Reply>[] = [];

  constructor(size: number, start: () => Worker) {
    this.#size = size;
    this.#start = start;
  }

  leastBusy(): PooledThread<Request, Reply> {
    const threads = (this.#threads = this.#threads.filter(({ failure }) => !failure));
    if (threads.length < this.#size && threads.every(({ load }) => load > 0))
      threads.push(new PooledThread(this.#start()));
    return threads.reduce((best, thread) => (thread.load < best.load ? thread : best));
  }

  run(request: Request, transfer?: Transferable[]): Promise<Reply> {
    return this.leastBusy().run(request, transfer);
  }

  async close(reason?: unknown): Promise<void> {
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop(reason)));
  }
}

/** The pooled thread's own side. `transferOf` names the buffers of a reply that are to be moved, not copied. */
export function answerRequests<Request, Reply>(
  answer: (request: Request) => Reply | Promise<Reply>,
  transferOf: (reply: Reply) => Transferable[] = () => [],
): void {
  const inTurn = pLimit(1);
  parentPort?.on('message', (request: Request) => {
    void inTurn(async () => {
      try {
        const reply = await answer(request);
        parentPort?.postMessage({ reply } satisfies Answer<Reply>, transferOf(reply));
      } catch (error) {
        parentPort?.postMessage({ error: errorData(error) } satisfies Answer<Reply>);
      }
    });
  });
}
