import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import type { Device } from '../types.ts';
import type { ServerEvent } from './protocol.ts';

/** The main thread's handle on the SlimProto server. */
export class SlimServer {
  readonly #thread = new Worker(workerFile('slimproto', import.meta.url));
  readonly #ended = once(this.#thread, 'exit').catch(() => {});
  #devices: Device[] = [];

  constructor(warn: (message: string) => void) {
    this.#thread.on('message', (event: ServerEvent) => {
      if ('devices' in event) this.#devices = event.devices;
      else warn(event.warning);
    });
    this.#thread.on('error', (error) => warn(`The server for Squeezebox players stopped: ${messageOf(error)}`));
    this.#thread.on('exit', () => (this.#devices = []));
  }

  devices(): Device[] {
    return this.#devices;
  }

  async close(): Promise<void> {
    this.#thread.postMessage('close');
    await this.#ended;
  }
}
