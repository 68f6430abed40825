import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createRouterClient } from '@orpc/server';
import pLimit from 'p-limit';
import type { App } from '../../app/app.ts';
import { mayCall } from '../../app/rights.ts';
import type { LibraryCalls } from '../../library/thread/calls.ts';
import type { PlayerStatus } from '../../playback/types.ts';
import { jumpDetector } from '../jumps.ts';
import { router, type Api } from '../router.ts';
import { Modes } from './modes.ts';
import { QueueView } from './queue-view.ts';
import { Refusal } from './refusal.ts';

/** A long list of additions is one change. */
const GATHER_MS = 20;
const SCAN_POLL_MS = 100;

type Question = Extract<keyof LibraryCalls, `mpd${string}`> | 'coverFile';

/** What all connections share. Whatever changes the app goes through `api`, with an MPD client's rights. */
export class Backend extends EventEmitter<{ change: [subsystem: string] }> {
  readonly api: Api;
  readonly queue: QueueView;
  readonly modes: Modes;
  readonly startedAt = Date.now();
  /** That of the scan in hand, or else of the next. */
  updateNumber = 1;
  playedSeconds = 0;
  /** A problem that a client has asked to hear no more of. */
  clearedProblem: string | undefined;
  readonly #app: App;
  readonly #seen = new Map<string, string>();
  readonly #outputIds: string[] = [];
  readonly #hasJumped = jumpDetector();
  readonly #inTurn = pLimit(1);
  #last: PlayerStatus | undefined;
  #libraryState = '';
  #awaitsScan = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(app: App) {
    super();
    this.setMaxListeners(0);
    this.#app = app;
    this.api = createRouterClient(router, { context: { app, caller: 'mpd' } });
    this.queue = new QueueView(this.api, () => this.emit('change', 'playlist'));
    this.modes = new Modes(this.api);
    app.player.on('status', this.#onStatus);
    app.library.on('status', this.#onLibrary);
    app.outputs.on('change', this.#onOutputs);
    this.#onOutputs();
    this.#onLibrary();
  }

  get isScanning(): boolean {
    return this.#awaitsScan || this.#app.library.status.scan !== null;
  }

  /** A client waits to hear that its scan has ended, and a short one may be over before the library announces it. */
  async scan(reread: boolean): Promise<void> {
    await this.api.library.scan({ reread });
    if (this.#awaitsScan) return;
    this.#awaitsScan = true;
    this.#onLibrary();
    void this.#scanEnded()
      .catch(() => {})
      .then(() => {
        this.#awaitsScan = false;
        this.#onLibrary();
      });
  }

  /** These only read, and show no more than the library's own list of tracks. */
  ask<Name extends Question>(
    name: Name,
    ...args: Parameters<LibraryCalls[Name]>
  ): Promise<Awaited<ReturnType<LibraryCalls[Name]>>> {
    if (!mayCall('mpd', 'library.tracks')) throw new Refusal('permission', 'The library may not be read');
    return this.#app.library.call(name, ...args);
  }

  /** The output in use, as it was last seen. To list them all looks for devices afresh. */
  get output(): ReturnType<App['outputs']['current']> {
    return this.#app.outputs.current();
  }

  /** MPD's ids are small numbers. An output keeps its own while others come and go. */
  outputNumber(id: string): number {
    return this.#outputIds.includes(id) ? this.#outputIds.indexOf(id) : this.#outputIds.push(id) - 1;
  }

  /** Announces the changes that take some looking for. `libraryToo` does not wait for the library to speak. */
  catchUp({ libraryToo = false } = {}): Promise<void> {
    return this.#inTurn(async () => {
      await this.queue.current();
      this.#noteOptions(this.#app.player.status());
      const state = `${this.#app.library.status.revision} ${this.isScanning}`;
      if (state === this.#libraryState && !libraryToo) return;
      this.#libraryState = state;
      for (const [name, stamp] of Object.entries(await this.ask('mpdStamps')))
        if (this.#note(name, stamp) && name === 'database') this.queue.touchAll();
    });
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#app.player.off('status', this.#onStatus);
    this.#app.library.off('status', this.#onLibrary);
    this.#app.outputs.off('change', this.#onOutputs);
    this.#app.library.tell('mpdForget');
  }

  async #scanEnded(): Promise<void> {
    do await sleep(SCAN_POLL_MS, undefined, { ref: false });
    while ((await this.api.library.status()).scan);
  }

  #note(subsystem: string, ...state: unknown[]): boolean {
    const [before, now] = [this.#seen.get(subsystem), JSON.stringify(state)];
    this.#seen.set(subsystem, now);
    return before !== undefined && before !== now && (this.emit('change', subsystem), true);
  }

  #noteOptions(status: PlayerStatus): void {
    const { crossfadeSeconds, replayGain } = this.output.profile;
    this.#note(
      'options',
      status.shuffle,
      status.repeat,
      this.modes.single(status),
      this.modes.consume,
      crossfadeSeconds,
      replayGain,
    );
  }

  #catchUpSoon(): void {
    if (this.#timer || this.listenerCount('change') === 0) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      // The next command meets the same failure, and can tell of it.
      this.catchUp().catch(() => {});
    }, GATHER_MS);
  }

  readonly #onStatus = (status: PlayerStatus): void => {
    const before = this.#last;
    this.#last = status;
    if (this.#hasJumped(status)) this.emit('change', 'player');
    else if (before?.state === 'playing') this.playedSeconds += Math.max(0, status.seconds - before.seconds);
    if (!status.problem) this.clearedProblem = undefined;
    this.#note('player', status.state, status.entry?.key, status.problem);
    this.#note('mixer', status.volume);
    this.#noteOptions(status);
    this.modes.follow(status).catch(() => {});
    if (status.queueRevision !== before?.queueRevision) this.#catchUpSoon();
  };

  readonly #onLibrary = (): void => {
    if (this.#note('update', this.isScanning) && !this.isScanning) this.updateNumber++;
    this.#catchUpSoon();
  };

  #noteOutputs(): void {
    this.#note(
      'output',
      this.#app.outputs.list().map(({ id, current }) => [id, current]),
    );
  }

  readonly #onOutputs = (): void => {
    this.#noteOutputs();
    this.#onStatus(this.#app.player.status());
  };
}
