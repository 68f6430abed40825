import { dirname } from 'node:path';
import { messageOf } from '../errors.ts';
import { titleOf } from './file-names.ts';
import { addToGroups, type Group, type GroupEvent, type Item } from './group.ts';
import { LanePool } from './lane-pool.ts';
import { planConversion } from './plan.ts';
import { spreadGroups } from './spread-groups.ts';
import { autoGainDb, type Converted, describeFaults, TrackRun } from './track-run.ts';
import type { ConvertContainer, ConvertOptions, ExportProgress } from './types.ts';

export interface BatchControls {
  signal: AbortSignal;
  threads: number;
  /** Hears only of the running state. */
  onProgress(progress: ExportProgress): void;
  onWritten?(item: Item, result: Converted): void;
  onFailure?(message: string): void;
}

const REPORT_MS = 100;

const secondsOf = (items: Item[]): number => items.reduce((sum, { track }) => sum + track.seconds, 0);
const isWanted = ({ items }: Group): boolean => items.some(({ done }) => !done);

/** Many tracks, each to a file. One that fails is reported, and the rest go on. */
export class Batch {
  readonly #container: ConvertContainer;
  readonly #options: ConvertOptions;
  readonly #controls: BatchControls;
  readonly #groups: Group[] = [];
  readonly #progress: ExportProgress = { state: 'running', fraction: 0, written: [], warnings: [], failures: [] };
  readonly #warnings = new Set<string>();
  #totalSeconds = 0;
  #doneSeconds = 0;
  #reportedAt = -Infinity;

  constructor(container: ConvertContainer, options: ConvertOptions, controls: BatchControls) {
    this.#container = container;
    this.#options = options;
    this.#controls = controls;
  }

  /** In the order of play. It throws if the track cannot be converted as asked. */
  add(item: Item): void {
    addToGroups(this.#groups, item, planConversion(item.track, this.#container, this.#options, item.track.ref.path));
  }

  fail(error: unknown): void {
    if (this.#controls.signal.aborted) return;
    this.#progress.failures.push(messageOf(error));
    this.#controls.onFailure?.(messageOf(error));
  }

  async run(): Promise<ExportProgress> {
    const { signal, threads } = this.#controls;
    const items = this.#groups.flatMap((group) => group.items);
    this.#totalSeconds = secondsOf(items.filter(({ done }) => !done));
    if (this.#options.gainDb === 'auto') await this.#chooseGains();
    await spreadGroups(this.#groups.filter(isWanted), threads, signal, (group, event) => this.#hear(group, event));
    const written = new Set(this.#progress.written);
    return {
      ...this.#progress,
      written: items.map(({ path }) => path).filter((path) => written.delete(path)),
      current: undefined,
      ...(signal.aborted ? { state: 'cancelled' } : { state: 'done', fraction: 1 }),
    };
  }

  #hear({ items }: Group, event: GroupEvent): void {
    if (event.kind === 'begun') this.#begin(items[event.item]);
    else if (event.kind === 'advanced') this.#advance(event.seconds);
    else if (event.kind === 'failed') this.fail(event.message);
    else {
      const { path } = items[event.item];
      for (const line of describeFaults(path, event.result)) this.#warnings.add(line);
      this.#progress.warnings = [...this.#warnings];
      this.#progress.written.push(path);
      this.#controls.onWritten?.(items[event.item], event.result);
    }
  }

  #advance(seconds: number): void {
    this.#doneSeconds += seconds;
    this.#progress.fraction = Math.min(1, this.#doneSeconds / this.#totalSeconds || 0);
    if (seconds !== 0 && performance.now() - this.#reportedAt < REPORT_MS) return;
    this.#reportedAt = performance.now();
    this.#controls.onProgress(this.#progress);
  }

  #begin({ track }: Item): void {
    this.#progress.current = titleOf(track);
    this.#advance(0);
  }

  /** One gain for all that goes into a folder. A track that cannot be read is reported later, when it is written. */
  async #chooseGains(): Promise<void> {
    const { signal, threads } = this.#controls;
    const context = { pool: new LanePool(threads), signal, advance: (seconds: number) => this.#advance(seconds) };
    const folders = [...Map.groupBy(this.#groups, ({ items }) => dirname(items[0].path)).values()];
    const wanted = folders.filter((groups) => groups.some(isWanted));
    this.#totalSeconds += secondsOf(wanted.flat().flatMap(({ items }) => items));
    for (const groups of wanted) {
      const rooms: number[] = [];
      for (const { items, plan } of groups) {
        for (const item of items) {
          if (signal.aborted) break;
          this.#begin(item);
          const room = TrackRun.open([item.track], plan, context).then((run) => run.roomDb());
          rooms.push(await room.catch(() => Infinity));
        }
      }
      for (const group of groups) group.plan = { ...group.plan, gainDb: autoGainDb(rooms) };
    }
    await context.pool.close();
  }
}
