import { EventEmitter } from 'node:events';
import { OnebitError } from '../errors.ts';
import { expandPaths } from '../formats/expand.ts';
import { Analyser } from '../library/analysis/analyser.ts';
import { LibraryThread } from '../library/thread/library-thread.ts';
import { restoreAfterCrash } from '../output/hardware.ts';
import { dataFolder } from '../paths.ts';
import { writeDemoAlbum } from './demo/demo-album.ts';
import { doctorReport } from './doctor.ts';
import { Engine } from '../playback/engine/engine.ts';
import type { Monitor } from '../playback/engine/monitor/monitor.ts';
import { Outputs } from '../playback/outputs.ts';
import { Player } from '../playback/player.ts';
import type { Placement } from '../playback/queue.ts';
import { keepSession } from './session.ts';
import { SettingsStore, type Settings } from '../playback/settings.ts';
import { DeviceSetup } from '../playback/setup/device-setup.ts';
import type { Notice, Playable, QueueEntry } from '../playback/types.ts';
import type { KeepAwake } from '../playback/idle-policy.ts';
import type { AppEvent } from './events.ts';
import { Jobs } from './jobs.ts';

export interface AppOptions {
  dataFolder?: string;
  keepAwake?: KeepAwake;
}

/** The running product: the parts behind the API, joined together. */
export class App {
  readonly dataFolder: string;
  readonly library: LibraryThread;
  readonly analyser: Analyser;
  readonly outputs: Outputs;
  readonly player: Player;
  readonly monitor: Monitor;
  readonly deviceSetup: DeviceSetup;
  readonly jobs: Jobs = new Jobs();
  readonly #settings: SettingsStore;
  readonly #events = new EventEmitter<{ event: [AppEvent] }>().setMaxListeners(0);
  /** Notices from before anyone was watching, such as a damaged file set aside at start. */
  #unseen: AppEvent[] = [];
  #measured: QueueEntry | undefined;
  #closeSession = (): void => {};

  static async start(options: AppOptions = {}): Promise<App> {
    const app = new App(options);
    await app.library.opened;
    await restoreAfterCrash(app.dataFolder);
    await app.outputs.refresh();
    app.outputs.watch();
    app.#closeSession = keepSession(app.player, app.dataFolder, app.#warn);
    app.library.tell('start');
    return app;
  }

  private constructor(options: AppOptions) {
    this.dataFolder = options.dataFolder ?? dataFolder();
    this.#settings = new SettingsStore(this.dataFolder, this.#warn);
    this.library = new LibraryThread(this.dataFolder);
    this.analyser = new Analyser(this.dataFolder);
    this.outputs = new Outputs(this.dataFolder, this.#warn);
    const engine = new Engine(this.dataFolder);
    this.monitor = engine.monitor;
    this.player = new Player({
      engine,
      outputs: this.outputs,
      settings: this.#settings.get(),
      keepAwake: options.keepAwake,
      measurements: (info) => this.analyser.cached(info),
    });
    this.deviceSetup = new DeviceSetup(this.dataFolder, this.outputs, () => this.player.release());

    this.player.on('status', (status) => {
      this.#emit({ type: 'player', status });
      this.#measureAhead(status.entry);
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
    for (const event of this.#unseen) listener(event);
    this.#events.on('event', listener);
    return () => this.#events.off('event', listener);
  }

  notify(notice: Notice): void {
    this.#emit({ type: 'notice', notice });
  }

  updateSettings(changes: Partial<Settings>): void {
    const settings = this.#settings.update(changes);
    this.player.applySettings(settings);
    this.#emit({ type: 'settings', settings });
  }

  /** Gives a line for each path that could not be opened, and fails if none could. */
  async playPaths(paths: string[], when: Placement = 'now'): Promise<string[]> {
    const { tracks, problems } = await expandPaths(paths);
    if (tracks.length === 0) throw new OnebitError('invalid', problems[0] ?? `${paths[0]}: there is no music in it`);
    const playables: Playable[] = [];
    for (const info of tracks) {
      playables.push({
        ...((await this.library.call('findTrack', info.ref)) ?? {
          coverId: await this.library.call('coverIdFor', info.ref.path),
        }),
        info,
      });
    }
    await this.player.add(playables, { when });
    return problems;
  }

  async addDemoAlbum(): Promise<void> {
    await this.library.call('addFolder', await writeDemoAlbum(this.dataFolder));
    await this.library.call('scan');
  }

  doctor(): Promise<string> {
    return doctorReport(this.dataFolder, this.outputs);
  }

  /** Leads out, releases and restores the device, and saves the queue. */
  async close(): Promise<void> {
    await this.jobs.close();
    this.outputs.close();
    await this.deviceSetup.cancelSetup();
    await this.player.release();
    this.#closeSession();
    await this.player.close();
    await Promise.all([this.analyser.close(), this.library.close()]);
  }

  /** ReplayGain for an untagged track comes from its analysis, which must be ready before the track starts. */
  #measureAhead(entry: QueueEntry | null): void {
    if (!entry || this.outputs.current().profile.replayGain === 'off') return;
    const next = this.player.queue.neighbour(entry, 1);
    if (!next || next === this.#measured || next.info.tags.replayGain) return;
    this.#measured = next;
    // A file that cannot be read is reported when it is played.
    this.analyser.analyse(next.info).catch(() => {});
  }

  readonly #warn = (message: string): void => this.notify({ level: 'warning', message });

  #emit(event: AppEvent): void {
    if (!this.#events.emit('event', event) && event.type === 'notice')
      this.#unseen = [...this.#unseen.slice(-9), event];
  }
}
