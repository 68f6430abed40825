import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { messageOf, OnebitError } from '../../errors.ts';
import { exitDespiteStuckThread } from '../../forced-exit.ts';
import { workerFile } from '../../paths.ts';
import type { LibraryStatus } from '../types.ts';
import type { LibraryCalls } from './calls.ts';
import { OPENING, type LibraryMessage, type LibraryRequest } from './protocol.ts';

/** A thread that takes longer than this to end is stuck in a system call. */
const ENDING_MS = 500;
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

/** The library on a thread of its own, so that no query, lock or disk ever holds up the transport. */
export class LibraryThread extends EventEmitter<{ status: [LibraryStatus]; notice: [string] }> {
  readonly opened: Promise<unknown>;
  /** As last announced. It is there once the library has opened. */
  status!: LibraryStatus;
  readonly #worker: Worker;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = OPENING;
  #ended: Error | undefined;

  constructor(dataFolder: string) {
    super();
    this.opened = this.#expect(OPENING);
    this.#worker = new Worker(workerFile('library', import.meta.url), {
      workerData: dataFolder,
      resourceLimits: RESOURCE_LIMITS,
    });
    this.#worker.on('message', (message: LibraryMessage) => this.#hear(message));
    this.#worker.on('error', (error) => {
      const message = `The library stopped working, until Onebit is started again: ${messageOf(error)}`;
      this.#end(new OnebitError('io', message, { cause: error }));
      this.emit('notice', message);
    });
  }

  async call<Name extends keyof LibraryCalls>(
    name: Name,
    ...args: Parameters<LibraryCalls[Name]>
  ): Promise<Awaited<ReturnType<LibraryCalls[Name]>>> {
    if (this.#ended) throw this.#ended;
    const id = ++this.#lastId;
    this.#worker.postMessage({ id, name, args } satisfies LibraryRequest);
    return (await this.#expect(id)) as Awaited<ReturnType<LibraryCalls[Name]>>;
  }

  /** For work that nobody waits on. A failure becomes a notice. */
  tell<Name extends keyof LibraryCalls>(name: Name, ...args: Parameters<LibraryCalls[Name]>): void {
    this.call(name, ...args).catch((error: unknown) => this.#ended ?? this.emit('notice', messageOf(error)));
  }

  async close(): Promise<void> {
    if (!this.#ended) await this.call('close');
    this.#end(new OnebitError('cancelled', 'The library is closed'));
    const ending = this.#worker.terminate();
    if (await Promise.race([ending.then(() => false), sleep(ENDING_MS, true, { ref: false })])) {
      this.#worker.unref();
      await exitDespiteStuckThread(ending);
    }
  }

  #expect(id: number): Promise<unknown> {
    const answer = Promise.withResolvers<unknown>();
    this.#waiting.set(id, answer);
    return answer.promise;
  }

  #hear(message: LibraryMessage): void {
    if (message.type === 'status') this.emit('status', (this.status = message.status));
    else if (message.type === 'notice') this.emit('notice', message.message);
    else {
      const answer = this.#waiting.get(message.id);
      this.#waiting.delete(message.id);
      if (message.type === 'answer') answer?.resolve(message.result);
      else
        answer?.reject(
          message.type === 'bug' ? message.error : new OnebitError(message.error.code, message.error.message),
        );
    }
  }

  #end(reason: Error): void {
    this.#ended ??= reason;
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }
}
