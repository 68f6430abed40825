import { EventEmitter } from 'node:events';
import type { Effects } from '../dsp/effects.ts';
import type { AudioPath, PathEvent } from './audio-path.ts';
import type { Job, Position } from './engine/protocol.ts';
import type { QueueEntry } from './types.ts';
import { UpnpPath } from './upnp/upnp-path.ts';

/** Hands each job to the engine or to a UPnP renderer, as its output needs, and lets go of the one that is left. */
export class PathSwitch extends EventEmitter<{ event: [PathEvent] }> implements AudioPath {
  readonly #engine: AudioPath;
  readonly #upnp: AudioPath;
  #current: AudioPath;

  constructor(engine: AudioPath, dataFolder: string) {
    super();
    this.#current = this.#engine = engine;
    this.#upnp = new UpnpPath(dataFolder);
    for (const path of [engine, this.#upnp])
      path.on('event', (event) => path === this.#current && this.emit('event', event));
  }

  enqueue(job: Job, entry?: QueueEntry): void {
    const path = !job.ref ? this.#current : job.target.device.backend === 'upnp' ? this.#upnp : this.#engine;
    if (path !== this.#current) void this.#current.release();
    this.#current = path;
    path.enqueue(job, entry);
  }

  drop(tokens: number[]): void {
    this.#current.drop(tokens);
  }

  setEffects(token: number, effects: Effects): void {
    this.#current.setEffects(token, effects);
  }

  setFades(fades: boolean): void {
    this.#engine.setFades(fades);
  }

  run(): void {
    this.#current.run();
  }

  pause(): Promise<Position | undefined> {
    return this.#current.pause();
  }

  release(): Promise<void> {
    return this.#current.release();
  }

  async close(): Promise<void> {
    await Promise.all([this.#engine.close(), this.#upnp.close()]);
  }
}
