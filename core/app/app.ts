import { EventEmitter } from 'node:events';
import { removeAbandonedDrafts } from '../drafts.ts';
import { Analyser } from '../library/analysis/analyser.ts';
import { LibraryThread } from '../library/thread/library-thread.ts';
import { keepMemoryLow } from '../memory-keeper.ts';
import { restoreAfterCrash } from '../output/hardware.ts';
import { setNetworkOutputs } from '../output/network/index.ts';
import { dataFolder } from '../paths.ts';
import { Engine } from '../playback/engine/engine.ts';
import type { Monitor } from '../playback/engine/monitor/monitor.ts';
import { Outputs } from '../playback/outputs.ts';
import { PathSwitch } from '../playback/path-switch.ts';
import { Player } from '../playback/player.ts';
import type { Placement } from '../playback/queue/queue.ts';
import { SettingsStore, type Settings } from '../playback/settings.ts';
import { DeviceSetup } from '../playback/setup/device-setup.ts';
import type { KeepAwake } from '../playback/transport/idle-policy.ts';
import type { Notice } from '../playback/types.ts';
import { writeDemoAlbum } from './demo/demo-album.ts';
import { doctorReport } from './doctor.ts';
import type { AppEvent } from './events.ts';
import { Jobs } from './jobs.ts';
import { LibraryQueue } from './library-queue.ts';
import { Loudness } from './loudness.ts';
import { Session } from './session/session.ts';

/** So many notices wait for the first page to open. */
const MOST_UNSEEN = 10;

export interface AppOptions {
  /** Hears every notice, for a log. */
  onNotice?: (notice: Notice) => void;
  dataFolder?: string;
  keepAwake?: KeepAwake;
  /** Looks for network streamers in this run, whatever the setting says. */
  networkOutputs?: boolean;
}

/** The running product: the parts behind the API, joined together. */
export class App {
  readonly dataFolder: string;
  readonly library: LibraryThread;
  readonly analyser: Analyser;
  readonly outputs: Outputs;
  readonly player: Player;
  readonly queue: LibraryQueue;
  readonly monitor: Monitor;
  readonly deviceSetup: DeviceSetup;
  readonly jobs: Jobs = new Jobs();
  readonly #settings: SettingsStore;
  readonly #events = new EventEmitter<{ event: [AppEvent] }>().setMaxListeners(0);
  /** Notices from before anyone was watching, such as a damaged file set aside at start. */
  #unseen: AppEvent[] = [];
  readonly #options: AppOptions;
  readonly #session: Session;
  readonly #clock: Engine['clock'];
  #stopKeepingMemoryLow = (): void => {};

  static async start(options: AppOptions = {}): Promise<App> {
    const app = new App(options);
    await app.library.opened;
    await restoreAfterCrash(app.dataFolder);
    await app.#switchNetwork();
    await app.outputs.refresh();
    app.outputs.watch();
    await app.#session.restore();
    app.#stopKeepingMemoryLow = keepMemoryLow();
    void removeAbandonedDrafts(app.dataFolder);
    app.library.tell('start');
    return app;
  }

  private constructor(options: AppOptions) {
    this.dataFolder = options.dataFolder ?? dataFolder();
    this.#options = options;
    this.#settings = new SettingsStore(this.dataFolder, this.#warn);
    this.library = new LibraryThread(this.dataFolder);
    this.analyser = new Analyser(this.dataFolder);
    this.outputs = new Outputs(this.dataFolder, this.#warn);
    const engine = new Engine(this.dataFolder);
    this.monitor = engine.monitor;
    this.#clock = engine.clock;
    this.#clock.setWatched(false);
    const loudness = new Loudness(this.analyser);
    this.player = new Player({
      engine: new PathSwitch(engine, this.dataFolder),
      clock: engine.clock,
      outputs: this.outputs,
      settings: this.#settings.get(),
      keepAwake: options.keepAwake,
      loudness,
      lookUp: (ids) => this.library.call('playablesById', ids),
      musicFolders: () => this.queue.musicFolders,
    });
    this.queue = new LibraryQueue(this.library, this.player, () => engine.threads(), this.#warn);
    this.#session = new Session(this.dataFolder, this.player, this.queue, this.#warn);
    this.deviceSetup = new DeviceSetup(this.dataFolder, this.outputs, () => this.player.release());

    this.player.on('status', (status) => {
      this.#emit({ type: 'player', status });
      if (this.outputs.current().profile.replayGain !== 'off') loudness.prepare(this.player);
    });
    this.player.on('notice', (notice) => this.notify(notice));
    this.player.on('played', ({ id }) => id !== undefined && this.library.tell('recordPlay', id));
    this.library.on('notice', this.#warn);
    this.library.on('status', (status) => this.#emit({ type: 'library', status }));
    this.outputs.on('change', () => this.#emit({ type: 'outputs', outputs: this.outputs.list() }));
    this.outputs.on('new', (output) => this.#emit({ type: 'new-output', output }));
    this.deviceSetup.on('notice', (notice) => this.notify(notice));
  }

  /** Calls `listener` with the present state and then with every change, until the function that it returns is called. */
  watch(listener: (event: AppEvent) => void): () => void {
    listener({ type: 'settings', settings: this.#settings.get() });
    listener({ type: 'library', status: this.library.status });
    listener({ type: 'outputs', outputs: this.outputs.list() });
    listener({ type: 'player', status: this.player.status() });
    for (const event of this.#unseen.splice(0)) listener(event);
    this.#events.on('event', listener);
    this.#clock.setWatched(true);
    return () => this.#clock.setWatched(this.#events.off('event', listener).listenerCount('event') > 0);
  }

  notify(notice: Notice): void {
    this.#options.onNotice?.(notice);
    this.#emit({ type: 'notice', notice });
  }

  async updateSettings(changes: Partial<Settings>): Promise<void> {
    const settings = this.#settings.update(changes);
    this.player.applySettings(settings);
    this.#emit({ type: 'settings', settings });
    if (changes.networkOutputs === undefined) return;
    if (!settings.networkOutputs && this.outputs.current().link === 'network') await this.player.release();
    await this.#switchNetwork();
    await this.outputs.refresh();
  }

  /** Gives a line for each path that could not be opened, and fails if none could. */
  playPaths(paths: string[], when: Placement = 'now'): Promise<string[]> {
    return this.queue.addPaths(paths, when);
  }

  async addDemoAlbum(): Promise<void> {
    await this.library.call('addFolder', await writeDemoAlbum(this.dataFolder));
    await this.library.call('scan');
  }

  doctor(): Promise<string> {
    return doctorReport(this.dataFolder, this.outputs);
  }

  /** Saves the queue and the place before it returns, for when the system may end the process at any moment. */
  saveNow(): void {
    this.#session.saveNow();
  }

  /** Leads out, releases and restores the device, and saves the queue. */
  async close(): Promise<void> {
    await this.jobs.close();
    this.outputs.close();
    await this.deviceSetup.cancelSetup();
    await this.player.release();
    this.#stopKeepingMemoryLow();
    await Promise.all([this.#session.close(), this.outputs.saved(), this.#settings.saved()]);
    await this.player.close();
    await Promise.all([this.analyser.close(), this.library.close(), setNetworkOutputs(false)]);
  }

  #switchNetwork(): Promise<void> {
    return setNetworkOutputs(this.#options.networkOutputs || this.#settings.get().networkOutputs, this.#warn);
  }

  readonly #warn = (message: string): void => this.notify({ level: 'warning', message });

  #emit(event: AppEvent): void {
    if (!this.#events.emit('event', event) && event.type === 'notice')
      this.#unseen = [...this.#unseen.slice(1 - MOST_UNSEEN), event];
  }
}
