import { EventEmitter, once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import { workerFile } from '../../../paths.ts';
import type { OutputCommand } from '../protocol.ts';
import type { ListenBlock, Meters } from '../../types.ts';
import type { MonitorEvent, StreamReport, Wishes } from './receiver.ts';

type Events = { [Event in MonitorEvent as Event['type']]: [Event] };

/** The main thread's handle on the thread that hears what is played. Each watch ends by the function that it returns. */
export class Monitor {
  readonly #tellOutput: (command: OutputCommand) => void;
  readonly #events = new EventEmitter().setMaxListeners(0);
  #thread: Worker | undefined;

  constructor(tellOutput: (command: OutputCommand) => void) {
    this.#tellOutput = tellOutput;
  }

  watchMeters(listener: (meters: Meters) => void): () => void {
    return this.#watch('meters', ({ meters }) => listener(meters));
  }

  listen(listener: (block: ListenBlock) => void): () => void {
    return this.#watch('listen', ({ block }) => listener(block));
  }

  /** Hears all that the Virtual DAC decodes. */
  record(listener: (samples: Uint8Array | Int32Array) => void): () => void {
    return this.#watch('recorded', ({ samples }) => listener(samples));
  }

  /** Hears the Virtual DAC's verdict at the end of each stream. */
  watchReports(listener: (report: StreamReport) => void): () => void {
    return this.#watch('report', ({ report }) => listener(report));
  }

  /** Resolves when all that has been played so far has been dealt with. */
  async settle(): Promise<void> {
    if (!this.#thread) return;
    this.#tellOutput({ type: 'settle' });
    await once(this.#events, 'settled');
  }

  start(): void {
    if (this.#thread) return;
    const { port1: tap, port2: port } = new MessageChannel();
    const workerData = { tap, firstWishes: this.#wishes() };
    const thread = (this.#thread = new Worker(workerFile('monitor', import.meta.url), {
      workerData,
      transferList: [tap],
    }));
    thread.on('message', (event: MonitorEvent) => this.#events.emit(event.type, event));
    // The music does not depend on it, and the next track starts it again.
    thread.on('error', (error) => console.error('The monitor thread stopped:', error));
    thread.on('exit', () => {
      if (this.#thread === thread) this.#thread = undefined;
      this.#events.emit('settled');
    });
    this.#tellOutput({ type: 'tap', port, everyDevice: workerData.firstWishes.meters });
  }

  /** The output thread has been replaced. */
  reconnect(): void {
    this.close();
    if (this.#wishes().meters) this.start();
  }

  close(): void {
    void this.#thread?.terminate();
    this.#thread = undefined;
  }

  #watch<Type extends keyof Events>(type: Type, listener: (...event: Events[Type]) => void): () => void {
    this.#events.on(type, listener as () => void);
    if (type === 'meters') this.start();
    this.#sendWishes();
    return () => {
      this.#events.off(type, listener as () => void);
      this.#sendWishes();
    };
  }

  #wishes(): Wishes {
    const wanted = (type: keyof Events): boolean => this.#events.listenerCount(type) > 0;
    return { meters: wanted('meters'), listen: wanted('listen'), record: wanted('recorded') };
  }

  #sendWishes(): void {
    if (!this.#thread) return;
    const wishes = this.#wishes();
    this.#thread.postMessage(wishes);
    this.#tellOutput({ type: 'tap', everyDevice: wishes.meters });
  }
}
