import { EventEmitter } from 'node:events';
import { OnebitError } from '../errors.ts';
import type { QueueEntries } from './queue/entries.ts';
import type { AlbumIds, Order, Placement, Queue } from './queue/queue.ts';
import { trackListOf, type TrackList } from './queue/track-list.ts';
import type { Settings } from './settings.ts';
import { EngineListener } from './transport/engine-listener.ts';
import { OutputFollower } from './transport/output-follower.ts';
import { transportStatus } from './transport/status.ts';
import { Transport, type TransportParts } from './transport/transport.ts';
import type { Notice, Playable, PlayerStatus, QueueEntry } from './types.ts';

/** Within this, "previous" means the track before. */
const TRACK_START_SECONDS = 3;

export interface AddOptions extends Partial<Order> {
  when: Placement;
  /** Puts the tracks before this entry, whatever `when` says. */
  beforeKey?: number;
  startIndex?: number;
  startSeconds?: number;
  albumIds?: AlbumIds;
}

/** The listener's commands. They take effect one at a time, in order. */
export class Player extends EventEmitter<{ status: [PlayerStatus]; notice: [Notice]; played: [QueueEntry] }> {
  readonly queue: Queue;
  readonly entries: QueueEntries;
  readonly #transport: Transport;
  readonly #listener: EngineListener;
  readonly #follower: OutputFollower;
  #sleep: { at: number; timer: NodeJS.Timeout } | undefined;
  #continueSimilar = false;
  #announced: PlayerStatus | undefined;
  /** The place in the queue that an undo would bring back. */
  #undoSeconds = 0;

  constructor(parts: TransportParts) {
    super();
    const transport = (this.#transport = new Transport(parts));
    ({ queue: this.queue, entries: this.entries } = transport);
    this.#listener = new EngineListener(transport);
    this.#follower = new OutputFollower(transport);
    this.applySettings(parts.settings);
    transport.on('notice', (notice) => this.emit('notice', notice));
    transport.on('played', (entry) => this.emit('played', entry));
    transport.on('change', () => this.#announce());
    transport.on('progress', () => this.#announceProgress());
    this.entries.on('change', () => {
      transport.jobs.follow();
      this.emit('status', (this.#announced = this.status()));
    });
  }

  status(): PlayerStatus {
    return {
      ...transportStatus(this.#transport, this.#listener),
      deviceBack: this.#follower.deviceBack,
      sleepAt: this.#sleep?.at ?? null,
      continueSimilar: this.#continueSimilar,
    };
  }

  applySettings(settings: Settings): void {
    this.#transport.parts.settings = settings;
    this.#transport.parts.engine.setFades(settings.fades);
  }

  /** Takes up a saved place in the queue's current entry, without opening the device. */
  cue(seconds: number): void {
    this.#transport.seconds = seconds;
    this.#transport.setState('paused');
  }

  /** Gives the first of the new entries' keys, which follow each other. */
  async add(added: Playable[] | TrackList, { when, beforeKey, startSeconds, ...order }: AddOptions): Promise<number> {
    const tracks = Array.isArray(added) ? trackListOf(added) : added;
    let firstKey = 0;
    if (beforeKey !== undefined) await this.editQueue((queue) => (firstKey = queue.insert(tracks, { beforeKey })));
    else if (when !== 'now') await this.editQueue((queue) => (firstKey = queue.insert(tracks, when)));
    else {
      await this.#transport.command(() => {
        if (tracks.refs.length === 0) throw new OnebitError('invalid', 'There is nothing here that can be played now');
        this.#undoSeconds = this.#transport.seconds;
        firstKey = this.queue.replace(tracks, order);
        return this.#transport.goTo(this.queue.current, 'playing', startSeconds);
      });
    }
    return firstKey;
  }

  editQueue(edit: (queue: Queue) => void): Promise<void> {
    return this.#transport.command(async () => {
      const before = this.queue.current;
      edit(this.queue);
      if (this.queue.current === before) return this.#transport.jobs.follow();
      this.#undoSeconds = this.#transport.seconds;
      await this.#transport.goTo(this.queue.current);
    });
  }

  /** Brings back the queue as it was before the last replacing, clearing or removal, and the place in it. */
  undo(): Promise<void> {
    const transport = this.#transport;
    return transport.command(async () => {
      const before = this.queue.current;
      if (!this.queue.undoable) throw new OnebitError('invalid', 'There is nothing to undo');
      this.queue.undo();
      if (this.queue.current === before) return transport.jobs.follow();
      await transport.goTo(this.queue.current, transport.state === 'playing' ? 'playing' : 'paused', this.#undoSeconds);
    });
  }

  jump(key: number, seconds = 0): Promise<void> {
    return this.#transport.command(() => {
      if (this.queue.indexOf(key) < 0) throw new OnebitError('missing', 'That track is no longer in the queue');
      return this.#transport.goTo(key, 'playing', seconds);
    });
  }

  pause(): Promise<void> {
    const transport = this.#transport;
    return transport.command(async () => {
      transport.interrupted = false;
      if (transport.state !== 'playing') return;
      transport.setState('paused');
      await transport.parts.engine.pause();
    });
  }

  resume(): Promise<void> {
    const transport = this.#transport;
    return transport.command(async () => {
      if (transport.state === 'playing') return;
      // A file that failed during the pause, or whose drive was gone, gets another try.
      if (transport.jobs.tracks.some(({ failure }) => typeof failure === 'object')) await transport.halt();
      if (transport.jobs.head) {
        transport.parts.engine.run();
        return transport.setState('playing');
      }
      this.queue.current ??= this.queue.keys(0, 1).at(0) ?? null;
      if (transport.problem) await transport.parts.outputs.refresh();
      await transport.start('playing');
    });
  }

  seek(seconds: number): Promise<void> {
    const transport = this.#transport;
    return transport.command(() => {
      if (this.queue.current === null) throw new OnebitError('invalid', 'Nothing is playing');
      transport.seconds = Math.min(seconds, this.entries.get(this.queue.current)?.info.seconds ?? seconds);
      return transport.start();
    });
  }

  next(): Promise<void> {
    return this.#transport.command(() => this.#transport.skip());
  }

  previous(): Promise<void> {
    return this.#transport.command(() => {
      const { current } = this.queue;
      const atStart = current !== null && this.#transport.seconds < TRACK_START_SECONDS;
      return this.#transport.goTo((atStart ? this.queue.neighbour(current, -1) : null) ?? current);
    });
  }

  stop(): Promise<void> {
    return this.#transport.command(() => this.#transport.goTo(this.queue.current, 'stopped'));
  }

  setStopAfterCurrent(enabled: boolean): Promise<void> {
    return this.editQueue(() => (this.#transport.jobs.stopAfterCurrent = enabled));
  }

  setContinueSimilar(enabled: boolean): void {
    this.#continueSimilar = enabled;
    this.#announce();
  }

  /** Pauses after so many minutes. Null calls that off. */
  setSleepTimer(minutes: number | null): void {
    clearTimeout(this.#sleep?.timer);
    const sleep = (): void => {
      this.#sleep = undefined;
      void this.pause();
    };
    const delay = (minutes ?? 0) * 60_000;
    this.#sleep = minutes === null ? undefined : { at: Date.now() + delay, timer: setTimeout(sleep, delay).unref() };
    this.#announce();
  }

  /** Pauses, leads out and lets go of the device, keeping the place. Resuming opens the device afresh. */
  release(): Promise<void> {
    return this.#transport.command(() => this.#transport.release());
  }

  async close(): Promise<void> {
    await this.release();
    this.#transport.setState('stopped');
    await this.#transport.parts.engine.close();
  }

  #announce(): void {
    if (this.queue.current !== null) this.#transport.request(this.queue.current);
    this.emit('status', (this.#announced = this.status()));
  }

  /** This comes up to four times a second, and nothing but the time has changed. */
  #announceProgress(): void {
    const status = (this.#announced ??= this.status());
    this.emit('status', { ...status, seconds: Math.min(this.#transport.seconds, status.entry?.info.seconds ?? 0) });
  }
}
