import { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Effects } from '../../dsp/effects.ts';
import { messageOf } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import { Monitor } from './monitor/monitor.ts';
import { Doorbell } from './doorbell.ts';
import { HeardClock } from './heard-clock.ts';
import { levelOf } from './level.ts';
import type { DecodeCommand, DecodeEvent, Job, OutputCommand, OutputEvent, Position, ThreadData } from './protocol.ts';
import { Ring } from './ring.ts';

const RING_BYTES = 8 * 1024 * 1024;
/** The threads make little but short-lived blocks, which a small nursery frees sooner. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 4 };

export type EngineEvent = DecodeEvent | OutputEvent | { type: 'decoder-died'; message: string };

/** The main thread's handle on the decode and output threads. A thread starts when it is needed, also after it has died. */
export class Engine extends EventEmitter<{ event: [EngineEvent] }> {
  readonly monitor: Monitor = new Monitor((command) => this.#tellOutput(command));
  readonly clock: HeardClock = new HeardClock();
  readonly #doorbell = new Doorbell();
  readonly #data: ThreadData;
  #decodeThread: Worker | undefined;
  #outputThread: Worker | undefined;
  #fades = true;

  constructor(dataFolder: string) {
    super();
    const ring = Ring.create(RING_BYTES).memory;
    this.#data = { ring, doorbell: this.#doorbell.memory, clock: this.clock.memory, dataFolder };
  }

  /** Starts the threads if they are not running, and gives them. */
  threads(): { decode: Worker; output: Worker } {
    return { decode: this.#decode(), output: this.#output() };
  }

  enqueue(job: Job): void {
    if (job.ref && job.target.device.backend === 'virtual') this.monitor.start();
    this.#tellDecode({ type: 'enqueue', job });
    this.#tellOutput({ type: 'wake' });
  }

  drop(tokens: number[], lastKept?: number): void {
    if (tokens.length === 0) return;
    this.#tellOutput({ type: 'drop', tokens });
    this.#tellDecode({ type: 'drop', tokens, lastKept });
  }

  setEffects(token: number, effects: Effects): void {
    this.#tellOutput({ type: 'level', token, gainDb: levelOf(effects) });
    this.#tellDecode({ type: 'effects', token, effects });
  }

  setFades(fades: boolean): void {
    this.#fades = fades;
    if (this.#outputThread) this.#tellOutput({ type: 'fades', fades });
  }

  run(): void {
    this.#tellOutput({ type: 'run' });
  }

  /** Gives the place of the first frame that was not sent, if any has been. */
  async pause(): Promise<Position | undefined> {
    return (await this.#ask({ type: 'pause' }, 'paused'))?.position;
  }

  /** Leads out and closes the device. Every job must have been dropped. */
  async release(): Promise<void> {
    await this.#ask({ type: 'release' }, 'released');
  }

  async close(): Promise<void> {
    await this.release();
    const threads = [this.#decodeThread, this.#outputThread];
    this.#decodeThread = this.#outputThread = undefined;
    // A thread that is stuck in a read must not hold up the exit.
    for (const thread of threads) {
      void thread?.terminate();
      thread?.unref();
    }
    this.monitor.close();
  }

  #ask<Type extends OutputEvent['type']>(
    command: OutputCommand,
    answer: Type,
  ): Promise<Extract<OutputEvent, { type: Type }> | undefined> {
    const thread = this.#outputThread;
    if (!thread) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const settle = (event?: Extract<OutputEvent, { type: Type }>): void => {
        thread.off('message', onMessage).off('exit', onExit);
        resolve(event);
      };
      const onMessage = (event: OutputEvent): void => {
        if (event.type === answer) settle(event as Extract<OutputEvent, { type: Type }>);
      };
      const onExit = (): void => settle();
      thread.on('message', onMessage).on('exit', onExit);
      this.#tellOutput(command);
    });
  }

  #tellDecode(command: DecodeCommand): void {
    this.#decode().postMessage(command);
  }

  #tellOutput(command: OutputCommand): void {
    this.#output().postMessage(command, command.type === 'tap' && command.port ? [command.port] : []);
    this.#doorbell.ring();
  }

  #decode(): Worker {
    this.#decodeThread ??= this.#spawn('decode/decode', (thread, message) => {
      if (this.#decodeThread !== thread) return;
      this.#decodeThread = undefined;
      this.emit('event', { type: 'decoder-died', message });
    });
    return this.#decodeThread;
  }

  #output(): Worker {
    if (this.#outputThread) return this.#outputThread;
    this.#outputThread = this.#spawn('send/output', (thread, message) => {
      if (this.#outputThread !== thread) return;
      this.#outputThread = undefined;
      this.monitor.reconnect();
      this.emit('event', { type: 'lost', error: { code: 'io', message: `The output thread stopped: ${message}` } });
    });
    this.#tellOutput({ type: 'fades', fades: this.#fades });
    return this.#outputThread;
  }

  #spawn(name: string, onExit: (thread: Worker, cause: string) => void): Worker {
    const thread = new Worker(workerFile(name, import.meta.url), {
      workerData: this.#data,
      resourceLimits: RESOURCE_LIMITS,
    });
    let cause = 'it ended without a reason';
    thread.on('message', (event: EngineEvent) => this.emit('event', event));
    thread.on('error', (error) => (cause = messageOf(error)));
    thread.on('exit', () => onExit(thread, cause));
    return thread;
  }
}
