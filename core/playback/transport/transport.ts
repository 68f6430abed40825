import { EventEmitter } from 'node:events';
import pLimit from 'p-limit';
import { errorData, messageOf, OnebitError, type ErrorData } from '../../errors.ts';
import { atMost } from '../../at-most.ts';
import type { TrackInfo } from '../../formats/types.ts';
import type { AudioPath } from '../audio-path.ts';
import type { Measurements } from '../effects-for.ts';
import type { HeardClock } from '../engine/heard-clock.ts';
import type { Position } from '../engine/protocol.ts';
import type { Outputs } from '../outputs.ts';
import { QueueEntries, type LookUp } from '../queue/entries.ts';
import { Queue } from '../queue/queue.ts';
import type { Settings } from '../settings.ts';
import type { Notice, PlayerStatus, QueueEntry } from '../types.ts';
import { EngineJobs } from './engine-jobs.ts';
import { IdlePolicy, type KeepAwake } from './idle-policy.ts';
import { PlayCounter } from './play-counter.ts';

/** How long a start waits for what ReplayGain may know of its track. */
const LOUDNESS_MS = 200;

type State = PlayerStatus['state'];

export interface TransportParts {
  engine: AudioPath;
  clock?: HeardClock;
  outputs: Outputs;
  settings: Settings;
  keepAwake?: KeepAwake;
  lookUp?: LookUp;
  /** `known` answers from memory, which `recall` fills. */
  loudness?: { known: Measurements; recall(info: TrackInfo): Promise<void> };
  musicFolders?: () => string[];
}

/** What is playing, where, and why it stopped. It is changed one command at a time, none of which waits for the library. */
export class Transport extends EventEmitter<{ change: []; progress: []; notice: [Notice]; played: [QueueEntry] }> {
  readonly parts: TransportParts;
  readonly queue: Queue = new Queue();
  readonly entries: QueueEntries;
  readonly jobs: EngineJobs;
  state: State = 'stopped';
  /** Whether what was last heard was the file's own bits. */
  untouched = true;
  problem: ErrorData | null = null;
  /** Whether the problem stopped music that the listener still wants to hear. */
  interrupted = false;
  readonly #idlePolicy: IdlePolicy;
  readonly #playCounter = new PlayCounter();
  readonly #inTurn = pLimit(1);
  /** As it was last set or reported. With a token, that job's music may have gone on since. */
  #place: { seconds: number; token?: number } = { seconds: 0 };
  /** A start that is put off until its entry has been looked up. */
  #putOff: { key: number } | undefined;

  constructor(parts: TransportParts) {
    super();
    this.parts = parts;
    const { queue } = this;
    const entries = (this.entries = new QueueEntries(queue, parts.lookUp));
    const request = (key: number): void => this.request(key);
    this.jobs = new EngineJobs({ engine: parts.engine, queue, entries, measurements: parts.loudness?.known, request });
    this.#idlePolicy = new IdlePolicy(parts.keepAwake, () => this.inBackground(() => this.release()));
  }

  get seconds(): number {
    const { seconds, token } = this.#place;
    return Math.max(seconds, (token && this.parts.clock?.secondsOf(token)) ?? 0);
  }

  set seconds(seconds: number) {
    this.#place = { seconds };
  }

  /** Runs `work` after the commands before it. The next may go ahead while an entry is being looked up. */
  async command(work: () => Promise<void> | void): Promise<void> {
    const putOff = await this.#inTurn(async () => {
      const before = this.#putOff;
      await work();
      return this.#putOff === before ? undefined : this.#putOff;
    }).finally(() => this.emit('change'));
    if (!putOff) return;
    const failure = await this.entries.load(putOff.key).catch(errorData);
    await this.command(async () => {
      if (this.#putOff !== putOff) return;
      if (failure) this.fail(failure);
      else if (this.entries.get(putOff.key)) await this.start();
      else await this.#dropUnknown(putOff.key);
    });
  }

  /** For work that nobody is waiting on. A failure of the device shows as the status's problem. */
  inBackground(work: () => Promise<void> | void): void {
    this.command(work).catch((error: unknown) => this.problem ?? this.notify('error', messageOf(error)));
  }

  /** Has an entry and those after it looked up. A library that cannot answer has said so itself. */
  request(key: number): void {
    this.entries.load(key).catch(() => {});
  }

  notify(level: Notice['level'], message: string): void {
    this.emit('notice', { level, message });
  }

  async goTo(key: number | null, state: State = this.state, seconds = 0): Promise<void> {
    this.#clear();
    this.placeAt(key, seconds);
    if (key !== null && state !== 'stopped') return this.start(state);
    this.problem = null;
    await this.letGo();
    this.setState('stopped');
  }

  placeAt(key: number | null, seconds: number): void {
    this.queue.current = key;
    this.seconds = seconds;
    this.#playCounter.reset();
  }

  skip(): Promise<void> {
    const { current } = this.queue;
    return this.goTo(current === null ? null : this.queue.neighbour(current, 1));
  }

  /** Hands the current place to the engine. A pause does not open a device that is closed. */
  async start(wanted: State = this.state): Promise<void> {
    const { engine, outputs, loudness } = this.parts;
    const state = wanted === 'playing' ? 'playing' : 'paused';
    const key = this.queue.current;
    if (key === null) throw new OnebitError('invalid', 'The queue is empty');
    this.#clear();
    const entry = this.entries.get(key);
    if (!entry) this.#putOff = { key };
    else {
      try {
        if (loudness && outputs.current().profile.replayGain !== 'off')
          await atMost(LOUDNESS_MS, loudness.recall(entry.info));
        this.jobs.start(entry, this.seconds, await outputs.target());
      } catch (error) {
        this.fail(errorData(error));
        await this.letGo();
        throw error;
      }
      this.problem = null;
      this.untouched = true;
      if (state === 'playing') engine.run();
    }
    this.setState(state);
  }

  /** Empties the engine, and notes the first frame that it did not send. */
  async halt(): Promise<void> {
    const position = await this.parts.engine.pause();
    if (position) this.moveTo(position);
    this.#clear();
  }

  /** Pauses, leads out and lets go of the device, keeping the place. */
  async release(problem?: ErrorData): Promise<void> {
    if (this.state === 'playing') this.setState('paused');
    await this.halt();
    if (problem) this.fail(problem);
    await this.letGo();
  }

  async letGo(): Promise<void> {
    this.parts.outputs.deviceVolumes.rest();
    await this.parts.engine.release();
  }

  moveTo({ token, seconds, untouched }: Position): void {
    const job = this.jobs.find(token);
    if (!job) return;
    if (job !== this.jobs.tracks[0]) this.#playCounter.reset();
    this.jobs.advanceTo(job);
    this.queue.current = job.entry.key;
    this.#place = { seconds, token };
    this.untouched = untouched;
    if (this.#playCounter.hear(job, seconds, job.entry.info.seconds)) this.emit('played', job.entry);
  }

  fail(problem: ErrorData): void {
    this.#clear();
    this.interrupted = this.state === 'playing' || (this.interrupted && this.problem !== null);
    this.problem = problem;
    this.setState('paused');
  }

  setState(state: State): void {
    this.state = state;
    this.#idlePolicy.follow(state, this.parts.settings.releaseAfterSeconds);
  }

  /** The entry's track has left the library. */
  #dropUnknown(key: number): Promise<void> {
    const { refs } = this.queue.contents.tracks;
    const id = this.queue.trackOf(key);
    this.queue.keepOnly((slot) => refs[slot] !== id);
    return this.goTo(this.queue.current);
  }

  #clear(): void {
    this.#putOff = undefined;
    this.jobs.clear();
  }
}
