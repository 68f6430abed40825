import { EventEmitter } from 'node:events';
import type { Effects } from '../dsp/effects.ts';
import type { AudioPath, PathEvent } from './audio-path.ts';
import type { Job, Position } from './engine/protocol.ts';

/** Stands in for the path to a renderer while its code is loaded, which a listener with no renderer never pays for. */
class LazyUpnpPath extends EventEmitter<{ event: [PathEvent] }> implements AudioPath {
  readonly #path: Promise<AudioPath>;

  constructor(dataFolder: string) {
    super();
    this.#path = import('./upnp/upnp-path.ts').then(({ UpnpPath }) =>
      new UpnpPath(dataFolder).on('event', (event) => this.emit('event', event)),
    );
  }

  enqueue = (job: Job): void => void this.#path.then((path) => path.enqueue(job));
  drop = (tokens: number[]): void => void this.#path.then((path) => path.drop(tokens));
  setEffects = (token: number, effects: Effects): void =>
    void this.#path.then((path) => path.setEffects(token, effects));
  setFades = (): void => {};
  run = (): void => void this.#path.then((path) => path.run());
  pause = (): Promise<Position | undefined> => this.#path.then((path) => path.pause());
  release = (): Promise<void> => this.#path.then((path) => path.release());
  close = (): Promise<void> => this.#path.then((path) => path.close());
}

/** Hands each job to the engine or to a UPnP renderer, as its output needs, and lets go of the one that is left. */
export class PathSwitch extends EventEmitter<{ event: [PathEvent] }> implements AudioPath {
  readonly #engine: AudioPath;
  readonly #dataFolder: string;
  #upnp: AudioPath | undefined;
  #current: AudioPath;

  constructor(engine: AudioPath, dataFolder: string) {
    super();
    this.#current = this.#engine = this.#heard(engine);
    this.#dataFolder = dataFolder;
  }

  enqueue(job: Job): void {
    const isForRenderer = job.ref ? job.target.device.backend === 'upnp' : this.#current === this.#upnp;
    const path = isForRenderer ? (this.#upnp ??= this.#heard(new LazyUpnpPath(this.#dataFolder))) : this.#engine;
    if (path !== this.#current) void this.#current.release();
    this.#current = path;
    path.enqueue(job);
  }

  drop(tokens: number[], lastKept?: number): void {
    this.#current.drop(tokens, lastKept);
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
    await Promise.all([this.#engine.close(), this.#upnp?.close()]);
  }

  #heard(path: AudioPath): AudioPath {
    path.on('event', (event) => path === this.#current && this.emit('event', event));
    return path;
  }
}
