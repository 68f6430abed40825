import { isDeepStrictEqual } from 'node:util';
import type { Effects } from '../../dsp/effects.ts';
import type { ErrorData } from '../../errors.ts';
import type { TrackInfo } from '../../formats/types.ts';
import type { AudioPath } from '../audio-path.ts';
import { effectsFor, type Measurements } from '../effects-for.ts';
import type { QueueEntries } from '../queue/entries.ts';
import type { Queue } from '../queue/queue.ts';
import { planRoute } from '../route/plan.ts';
import type { Route, Target } from '../route/route.ts';
import type { QueueEntry } from '../types.ts';

/** What ReplayGain knew of a track when it began. A tag or an analysis that comes later must not make it louder. */
interface Loudness {
  key: number;
  info: TrackInfo;
  measured: ReturnType<Measurements>;
}

export interface TrackJobState {
  token: number;
  entry: QueueEntry;
  startSeconds: number;
  route: Route;
  effects: Effects;
  loudness: Loudness;
  /** The decode thread is ready for whatever follows it. */
  wantsNext: boolean;
  /** What the source had to skip, cut or replace. */
  warning?: string;
  /** A track that cannot be read is looked into, and then either skipped or the reason to stop. */
  failure?: 'open' | 'skipped' | ErrorData;
}

/** A job with no entry is the end of the queue. */
type JobState = TrackJobState | { token: number; entry: null };

export interface JobSources {
  engine: AudioPath;
  queue: Queue;
  entries: QueueEntries;
  measurements?: Measurements;
  /** Asked for an entry that is not at hand. `follow` is to be called once it is. */
  request(key: number): void;
}

/** The jobs that the engine has in hand: the one being heard, and those that it is reading ahead. */
export class EngineJobs {
  target: Target | undefined;
  stopAfterCurrent = false;
  readonly #sources: JobSources;
  #jobs: JobState[] = [];
  #lastToken = 0;
  #heardLoudness: Loudness | undefined;

  constructor(sources: JobSources) {
    this.#sources = sources;
  }

  get tracks(): TrackJobState[] {
    return this.#jobs.filter((job) => job.entry !== null);
  }

  /** The track that is being heard, or that will be first. */
  get head(): TrackJobState | undefined {
    const { tracks } = this;
    return tracks.find(({ failure }) => !failure) ?? tracks[0];
  }

  /** The jobs at the end that have all failed. */
  get failedRun(): TrackJobState[] {
    const { tracks } = this;
    return tracks.slice(tracks.findLastIndex(({ failure }) => !failure) + 1);
  }

  find(token: number): TrackJobState | undefined {
    return this.tracks.find((job) => job.token === token);
  }

  endsWith(token: number): boolean {
    return this.#jobs.at(-1)?.token === token;
  }

  start(entry: QueueEntry, seconds: number, target: Target): void {
    this.clear();
    this.target = target;
    if (seconds === 0 || this.#heardLoudness?.key !== entry.key) this.#heardLoudness = this.#loudnessOf(entry);
    this.#add(entry, seconds, this.#heardLoudness);
  }

  clear(): void {
    this.#dropFrom(0);
  }

  /** Forgets the jobs before the one that is now heard. */
  advanceTo(job: TrackJobState): void {
    this.#jobs.splice(0, this.#jobs.indexOf(job));
    this.#heardLoudness = job.loudness;
  }

  /** Drops the jobs that no longer follow the head in the queue, and hands over the next if the engine is ready for it. */
  follow(): void {
    const { engine, entries } = this.#sources;
    const wrong = this.#jobs.findIndex((_, index) => index > 0 && !this.#stillFollows(index));
    if (wrong > 0) this.#dropFrom(wrong);
    const last = this.#jobs.at(-1);
    if (!last?.entry || !last.wantsNext || last.failure === 'open') return;
    const key = this.#keyAfter(this.#jobs.length - 1);
    const entry = entries.get(key);
    if (entry) this.#add(entry, 0, this.#loudnessOf(entry));
    else if (key !== null) this.#sources.request(key);
    else {
      this.#jobs.push({ token: ++this.#lastToken, entry: null });
      engine.enqueue({ token: this.#lastToken });
    }
  }

  /** Takes on a changed profile without a break, unless it needs another stream or route. */
  retarget(target: Target): 'same' | 'new-effects' | 'new-route' {
    const old = this.target;
    const shape = (each: Target): unknown => [
      each.device.id,
      each.profile.bufferMs,
      this.tracks.map(({ route }) => planRoute(route.source, each)),
    ];
    if (!old || !isDeepStrictEqual(shape(old), shape(target))) return 'new-route';
    this.target = target;
    let changed = false;
    for (const job of this.tracks) {
      if (old.profile.replayGain !== target.profile.replayGain)
        Object.assign(job.loudness, this.#loudnessOf(job.entry));
      const effects = this.#effectsOf(job.loudness);
      if (isDeepStrictEqual(effects, job.effects)) continue;
      this.#sources.engine.setEffects(job.token, (job.effects = effects));
      changed = true;
    }
    return changed ? 'new-effects' : 'same';
  }

  #loudnessOf({ key, info }: QueueEntry): Loudness {
    return { key, info, measured: this.#sources.measurements?.(info) };
  }

  #effectsOf({ info, measured }: Loudness): Effects {
    return effectsFor(info, (this.target as Target).profile, () => measured);
  }

  /** A file that has moved is handed over again, unless it is already open. */
  #stillFollows(index: number): boolean {
    const job = this.#jobs[index];
    if ((job.entry?.key ?? null) !== this.#keyAfter(index - 1)) return false;
    const now = job.entry && this.#sources.entries.get(job.entry.key);
    return !job.entry || !now || !job.failure || isDeepStrictEqual(now.info.ref, job.entry.info.ref);
  }

  /** A track that failed is not repeated, and a queue in which every track fails comes to an end. */
  #keyAfter(index: number): number | null {
    const { queue } = this.#sources;
    const { entry, failure } = this.#jobs[index] as TrackJobState;
    if (!failure) return this.stopAfterCurrent ? null : queue.follower(entry.key);
    if (typeof failure === 'object') return null;
    const failures = index - this.#jobs.findLastIndex((job, at) => at <= index && job.entry && !job.failure);
    return failures >= queue.length ? null : queue.neighbour(entry.key, 1);
  }

  #add(entry: QueueEntry, startSeconds: number, loudness: Loudness): void {
    const token = ++this.#lastToken;
    const target = this.target as Target;
    const effects = this.#effectsOf(loudness);
    // The decode thread plans again from the file as it is now, and that route replaces this one.
    const route = planRoute(entry.info.format, target);
    this.#jobs.push({ token, entry, startSeconds, effects, loudness, route, wantsNext: false });
    this.#sources.engine.enqueue({ token, ref: entry.info.ref, startSeconds, target, effects });
  }

  #dropFrom(index: number): void {
    const tokens = this.#jobs.splice(index).map(({ token }) => token);
    this.#sources.engine.drop(tokens, this.#jobs.at(-1)?.token);
  }
}
