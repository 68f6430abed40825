import { EventEmitter } from 'node:events';
import { errorData, messageOf, OnebitError, type ErrorData } from '../errors.ts';
import type { Evidence } from '../output/types.ts';
import type { Measurements } from './effects-for.ts';
import type { Engine, EngineEvent } from './engine/engine.ts';
import type { Position } from './engine/protocol.ts';
import { EngineJobs } from './engine-jobs.ts';
import { FIXED_VOLUME_REASON, type Outputs } from './outputs.ts';
import { Queue, type Placement } from './queue.ts';
import { describeSignalPath } from './route/signal-path.ts';
import type { Settings } from './settings.ts';
import type { Notice, Playable, PlayerStatus, QueueEntry } from './types.ts';
import { IdlePolicy, type KeepAwake } from './idle-policy.ts';

/** Within this, "previous" means the track before. */
const TRACK_START_SECONDS = 3;
/** A track counts as played at half its length, or at this. */
const PLAYED_SECONDS = 240;

export interface PlayerParts {
  engine: Engine;
  outputs: Outputs;
  settings: Settings;
  keepAwake?: KeepAwake;
  measurements?: Measurements;
}

/** The transport: what is playing, where, and why it stopped. Commands take effect one at a time, in order. */
export class Player extends EventEmitter<{ status: [PlayerStatus]; notice: [Notice]; played: [QueueEntry] }> {
  readonly queue: Queue = new Queue();
  readonly #parts: PlayerParts;
  readonly #jobs: EngineJobs;
  readonly #idlePolicy: IdlePolicy;
  #state: PlayerStatus['state'] = 'stopped';
  #seconds = 0;
  #untouched = true;
  #problem: ErrorData | null = null;
  #evidence: Evidence | undefined;
  #underruns = 0;
  #countedAsPlayed = false;
  /** The entry that the decode thread last died on. */
  #suspect: QueueEntry | null = null;
  #commands: Promise<unknown> = Promise.resolve();

  constructor(parts: PlayerParts) {
    super();
    this.#parts = parts;
    this.#jobs = new EngineJobs(parts.engine, this.queue, parts.measurements);
    this.#idlePolicy = new IdlePolicy(parts.keepAwake, () => void this.release());
    this.applySettings(parts.settings);
    parts.engine.on('event', (event) => this.#hear(event));
    parts.outputs.on('change', () => this.#inBackground(() => this.#followOutput()));
  }

  status(): PlayerStatus {
    const { queue } = this;
    const { head, target } = this.#jobs;
    const state = { untouched: this.#untouched, evidence: this.#evidence };
    const route =
      head && target
        ? describeSignalPath(head.route, { ...state, info: head.entry.info, effects: head.effects, target })
        : null;
    const { name, profile } = this.#parts.outputs.current();
    const fixed = profile.volume === 'fixed';
    return {
      state: this.#state,
      seconds: this.#seconds,
      entry: queue.current,
      index: queue.index,
      queueLength: queue.entries.length,
      queueRevision: queue.revision,
      shuffle: queue.shuffle,
      repeat: queue.repeat,
      device: name,
      bitPerfect: route?.light === 'bit-perfect',
      route,
      volume: { db: fixed ? 0 : profile.volumeDb, fixedBecause: fixed ? FIXED_VOLUME_REASON : null },
      problem: this.#problem,
      underruns: this.#underruns,
    };
  }

  applySettings(settings: Settings): void {
    this.#parts.settings = settings;
    this.#parts.engine.setFades(settings.fades);
  }

  /** Takes up a saved place in the queue's current entry, without opening the device. */
  cue(seconds: number): void {
    this.#seconds = seconds;
    this.#setState('paused');
  }

  add(
    tracks: Playable[],
    options: { when: Placement; startIndex?: number; startSeconds?: number; shuffle?: boolean },
  ): Promise<void> {
    const { when, startIndex, startSeconds, shuffle } = options;
    if (when !== 'now') return this.editQueue((queue) => queue.insert(tracks, when));
    return this.#command(() => {
      if (tracks.length === 0) throw new OnebitError('invalid', 'There is nothing here that can be played now');
      this.queue.setOrder({ shuffle });
      this.queue.replace(tracks, startIndex);
      return this.#goTo(this.queue.current, 'playing', startSeconds);
    });
  }

  editQueue(edit: (queue: Queue) => void): Promise<void> {
    return this.#command(async () => {
      const before = this.queue.current;
      edit(this.queue);
      if (this.queue.current === before) this.#jobs.follow();
      else await this.#goTo(this.queue.current, this.#state);
    });
  }

  jump(key: number): Promise<void> {
    return this.#command(() => {
      const entry = this.queue.entries.find((each) => each.key === key);
      if (!entry) throw new OnebitError('missing', 'That track is no longer in the queue');
      return this.#goTo(entry, 'playing');
    });
  }

  pause(): Promise<void> {
    return this.#command(async () => {
      if (this.#state !== 'playing') return;
      this.#setState('paused');
      await this.#parts.engine.pause();
    });
  }

  resume(): Promise<void> {
    return this.#command(async () => {
      if (this.#state === 'playing') return;
      if (this.#jobs.head) {
        this.#parts.engine.run();
        this.#setState('playing');
        return;
      }
      this.queue.current ??= this.queue.entries[0] ?? null;
      if (!this.queue.current) throw new OnebitError('invalid', 'The queue is empty');
      if (this.#problem) await this.#parts.outputs.refresh();
      await this.#start('playing');
    });
  }

  seek(seconds: number): Promise<void> {
    return this.#command(() => {
      if (!this.queue.current) throw new OnebitError('invalid', 'Nothing is playing');
      this.#jobs.clear();
      this.#seconds = Math.min(seconds, this.queue.current.info.seconds);
      return this.#start(this.#state === 'playing' ? 'playing' : 'paused');
    });
  }

  next(): Promise<void> {
    return this.#command(() => this.#skip());
  }

  previous(): Promise<void> {
    return this.#command(() => {
      const { current } = this.queue;
      const earlier = current && this.#seconds < TRACK_START_SECONDS ? this.queue.neighbour(current, -1) : null;
      return this.#goTo(earlier ?? current, this.#state);
    });
  }

  stop(): Promise<void> {
    return this.#command(() => this.#goTo(this.queue.current, 'stopped'));
  }

  /** Pauses, leads out and lets go of the device, keeping the place. Resuming opens the device afresh. */
  release(): Promise<void> {
    return this.#command(async () => {
      if (this.#state === 'playing') this.#setState('paused');
      await this.#halt();
      await this.#parts.engine.release();
    });
  }

  async close(): Promise<void> {
    await this.release();
    this.#idlePolicy.follow('stopped');
    await this.#parts.engine.close();
  }

  #command(work: () => Promise<void>): Promise<void> {
    const done = this.#commands.then(work).finally(() => this.#announce());
    this.#commands = done.catch(() => {});
    return done;
  }

  /** For work that nobody is waiting on. A failure of the device shows as the status's problem. */
  #inBackground(work: () => Promise<void>): void {
    this.#command(work).catch((error: unknown) => {
      if (!this.#problem) this.emit('notice', { level: 'error', message: messageOf(error) });
    });
  }

  #skip(): Promise<void> {
    const { current } = this.queue;
    return this.#goTo(current && this.queue.neighbour(current, 1), this.#state);
  }

  async #goTo(entry: QueueEntry | null, state: PlayerStatus['state'], seconds = 0): Promise<void> {
    this.#jobs.clear();
    this.queue.current = entry;
    this.#seconds = seconds;
    this.#countedAsPlayed = false;
    if (entry && state !== 'stopped') return this.#start(state);
    this.#problem = null;
    await this.#parts.engine.release();
    this.#setState('stopped');
  }

  /** Hands the current place to the engine. A pause does not open a device that is closed. */
  async #start(state: 'playing' | 'paused'): Promise<void> {
    const { engine, outputs } = this.#parts;
    try {
      this.#jobs.start(this.queue.current as QueueEntry, this.#seconds, await outputs.target());
    } catch (error) {
      this.#fail(errorData(error));
      await engine.release();
      throw error;
    }
    this.#problem = null;
    this.#untouched = true;
    if (state === 'playing') engine.run();
    this.#setState(state);
  }

  /** Empties the engine, and notes the first frame that it did not send. */
  async #halt(): Promise<void> {
    const position = await this.#parts.engine.pause();
    if (position) this.#moveTo(position);
    this.#jobs.clear();
  }

  async #followOutput(): Promise<void> {
    const { outputs } = this.#parts;
    const { head, target } = this.#jobs;
    const { id, connected } = outputs.current();
    if (id !== target?.device.id) this.#problem = null;
    // An unplugged device is the output thread's to report, since it knows what was heard.
    if (!head || (id === target?.device.id && (!connected || this.#jobs.retarget(await outputs.target())))) return;
    await this.#halt();
    if (this.#state === 'paused') await this.#parts.engine.release();
    else await this.#start('playing');
  }

  async #restartDecoder(cause: string): Promise<void> {
    if (!this.#jobs.head) return;
    await this.#halt();
    const entry = this.queue.current as QueueEntry;
    const again = entry === this.#suspect;
    this.#suspect = entry;
    const outcome = again ? 'stopped again, so the track was skipped' : 'stopped and was restarted';
    this.emit('notice', { level: 'error', message: `${entry.info.ref.path}: the decoder ${outcome} (${cause})` });
    await (again ? this.#skip() : this.#start(this.#state === 'playing' ? 'playing' : 'paused'));
  }

  #hear(event: EngineEvent): void {
    const slot = 'token' in event ? this.#jobs.find(event.token) : undefined;
    switch (event.type) {
      case 'opened':
        if (slot) slot.route = event.route;
        break;
      case 'wants-next':
        if (slot) slot.wantsNext = true;
        return this.#jobs.follow();
      case 'failed':
      case 'warning':
        if (!slot) return;
        slot.failed ||= event.type === 'failed';
        this.emit('notice', { level: event.type === 'failed' ? 'error' : 'warning', message: event.message });
        return;
      case 'device-warning':
        this.emit('notice', { level: 'warning', message: event.message });
        return;
      case 'streaming':
        this.#evidence = event.evidence;
        break;
      case 'heard':
        this.#moveTo(event.position);
        break;
      case 'underrun':
        if (this.#underruns++ === 0) {
          this.emit('notice', {
            level: 'warning',
            message: 'The device ran out of audio for a moment. A longer buffer in its profile helps.',
          });
        }
        break;
      case 'ended':
        return this.#inBackground(async () =>
          this.#jobs.endsWith(event.token) ? this.#goTo(null, 'stopped') : undefined,
        );
      case 'lost':
        if (this.#jobs.head) this.#fail(event.error);
        break;
      case 'decoder-died':
        return this.#inBackground(() => this.#restartDecoder(event.message));
      default:
        return;
    }
    this.#announce();
  }

  #moveTo({ token, seconds, untouched }: Position): void {
    const slot = this.#jobs.find(token);
    if (!slot) return;
    if (slot.entry !== this.queue.current || slot !== this.#jobs.head) this.#countedAsPlayed = false;
    this.#jobs.advanceTo(slot);
    this.queue.current = slot.entry;
    this.#seconds = seconds;
    this.#untouched = untouched;
    if (this.#countedAsPlayed || seconds < Math.min(PLAYED_SECONDS, slot.entry.info.seconds / 2)) return;
    this.#countedAsPlayed = true;
    this.emit('played', slot.entry);
  }

  #fail(problem: ErrorData): void {
    this.#jobs.clear();
    this.#problem = problem;
    this.#setState('paused');
  }

  #setState(state: PlayerStatus['state']): void {
    this.#state = state;
    this.#idlePolicy.follow(state, this.#parts.settings.releaseAfterSeconds);
  }

  #announce(): void {
    this.emit('status', this.status());
  }
}
