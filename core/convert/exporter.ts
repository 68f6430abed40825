import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { fileError, messageOf } from '../errors.ts';
import { makeFolder } from '../folders.ts';
import { trackInfo } from '../formats/open.ts';
import type { TrackInfo } from '../formats/types.ts';
import { freePath, titleOf, trackFileName } from './file-names.ts';
import { LanePool } from './lane-pool.ts';
import { hasFades, type Plan, planConversion } from './plan.ts';
import type { Context } from './run-output.ts';
import { autoGainDb, describeFaults, isSeekable, TrackRun } from './track-run.ts';
import type { ExportProgress, ExportRequest } from './types.ts';

interface Group {
  tracks: TrackInfo[];
  plan: Plan;
}

const REPORT_MS = 100;
/** The app's playback, analysis and scans need WebAssembly memories too. */
const MOST_THREADS = 4;

/** Whether `next` may be the same recording going on. */
function follows(last: TrackInfo, next: TrackInfo): boolean {
  if (!isSeekable(last) || !isSeekable(next)) return false;
  const sameFile = last.ref.path === next.ref.path && last.ref.area === next.ref.area;
  if (sameFile) return last.ref.track !== undefined && next.ref.track === last.ref.track + 1;
  const [before, after] = [last.tags, next.tags];
  const sameDisc = before.album !== undefined && before.album === after.album && before.discNumber === after.discNumber;
  return sameDisc && before.trackNumber !== undefined && after.trackNumber === before.trackNumber + 1;
}

/** One export, on the calling thread. A track that fails is reported, and the rest go on. */
export class Exporter {
  readonly #request: ExportRequest;
  readonly #onProgress: (progress: ExportProgress) => void;
  readonly #context: Context;
  readonly #progress: ExportProgress = { state: 'running', fraction: 0, written: [], warnings: [], failures: [] };
  #totalSeconds = 0;
  #doneSeconds = 0;
  #reportedAt = -Infinity;

  constructor(request: ExportRequest, onProgress: (progress: ExportProgress) => void, signal: AbortSignal) {
    this.#request = request;
    this.#onProgress = onProgress;
    this.#context = {
      pool: new LanePool(Math.min(availableParallelism(), MOST_THREADS)),
      signal,
      advance: (seconds) => this.#advance(seconds),
    };
  }

  async run(): Promise<ExportProgress> {
    const { folder, options } = this.#request;
    try {
      await makeFolder(folder);
      const groups = await this.#group();
      const seconds = groups.flatMap(({ tracks }) => tracks).reduce((sum, track) => sum + track.seconds, 0);
      this.#totalSeconds = seconds * (options.gainDb === 'auto' ? 2 : 1);
      const gainDb = options.gainDb === 'auto' ? await this.#measure(groups) : undefined;
      for (const { tracks, plan } of groups) await this.#write(tracks, { ...plan, gainDb: gainDb ?? plan.gainDb });
    } catch (error) {
      this.#fail(fileError(folder, error));
    } finally {
      await this.#context.pool.close();
    }
    const ending = this.#context.signal.aborted
      ? ({ state: 'cancelled' } as const)
      : ({ state: 'done', fraction: 1 } as const);
    return { ...this.#progress, current: undefined, ...ending };
  }

  #fail(error: unknown): void {
    if (!this.#context.signal.aborted) this.#progress.failures.push(messageOf(error));
  }

  #advance(seconds: number): void {
    this.#doneSeconds += seconds;
    this.#progress.fraction = Math.min(1, this.#doneSeconds / this.#totalSeconds || 0);
    if (seconds > 0 && performance.now() - this.#reportedAt < REPORT_MS) return;
    this.#reportedAt = performance.now();
    this.#onProgress(this.#progress);
  }

  #begin(track: TrackInfo): void {
    this.#progress.current = titleOf(track);
    this.#advance(0);
  }

  async #group(): Promise<Group[]> {
    const { tracks, container, options } = this.#request;
    const groups: Group[] = [];
    for (const ref of tracks) {
      this.#context.signal.throwIfAborted();
      try {
        const track = await trackInfo(ref);
        const plan = planConversion(track, container, options, ref.path);
        const group = groups.at(-1);
        const joins =
          group && !hasFades(plan) && isDeepStrictEqual(group.plan, plan) && follows(group.tracks.at(-1)!, track);
        if (joins) group.tracks.push(track);
        else groups.push({ tracks: [track], plan });
      } catch (error) {
        this.#fail(error);
      }
    }
    return groups;
  }

  /** Tracks are measured one by one. One that cannot be read is passed over here, and reported when it is written. */
  async #measure(groups: Group[]): Promise<number> {
    const rooms: number[] = [];
    for (const { tracks, plan } of groups) {
      for (const track of tracks) {
        this.#context.signal.throwIfAborted();
        this.#begin(track);
        const room = TrackRun.open([track], plan, this.#context).then((run) => run.roomDb());
        rooms.push(await room.catch(() => Infinity));
      }
    }
    return autoGainDb(rooms);
  }

  /** A run reads ahead, so a fault may be a later track's. The one in hand is then tried alone. */
  async #write(tracks: TrackInfo[], plan: Plan): Promise<void> {
    const { folder, container } = this.#request;
    let index = 0;
    try {
      this.#context.signal.throwIfAborted();
      const run = await TrackRun.open(tracks, plan, this.#context);
      for (; index < tracks.length; index++) {
        this.#begin(tracks[index]);
        const path = await freePath(folder, trackFileName(tracks[index]), container);
        const faults = describeFaults(path, await run.write(index, path, false));
        this.#progress.warnings = [...new Set([...this.#progress.warnings, ...faults])];
        this.#progress.written.push(path);
      }
    } catch (error) {
      if (tracks.length === 1 || this.#context.signal.aborted) return this.#fail(error);
      await this.#write([tracks[index]], plan);
      if (index + 1 < tracks.length) await this.#write(tracks.slice(index + 1), plan);
    }
  }
}
