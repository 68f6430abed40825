import { messageOf } from '../../errors.ts';
import type { DecodeEvent, Job, TrackJob } from '../engine/protocol.ts';
import type { Media } from './media.ts';
import type { Examined } from './piece.ts';

/** A file's length depends on the track after it, and a renderer may hold two files besides the one that is heard. */
const LOOK_AHEAD = 4;

interface PendingJob {
  job: Job;
  track?: Examined;
  hasAskedForNext?: boolean;
}

/** The jobs in hand, in order, each opened ahead of its time. One that cannot be opened leaves the line. */
export class PendingJobs {
  readonly #media: Media;
  readonly #emit: (event: DecodeEvent) => void;
  readonly #onChange: () => void;
  #jobs: PendingJob[] = [];

  constructor(media: Media, emit: (event: DecodeEvent) => void, onChange: () => void) {
    this.#media = media;
    this.#emit = emit;
    this.#onChange = onChange;
  }

  get first(): PendingJob | undefined {
    return this.#jobs[0];
  }

  add(job: Job): void {
    const pending: PendingJob = { job };
    this.#jobs.push(pending);
    if (!job.ref) return this.#onChange();
    this.#media.examine(job).then(
      (track) => {
        if (!this.#jobs.includes(pending)) return;
        pending.track = { ...track, job: pending.job as TrackJob };
        this.#emit({ type: 'opened', token: job.token, route: track.route });
        this.#askAhead();
        this.#onChange();
      },
      (error: unknown) => this.fail(job.token, messageOf(error)),
    );
  }

  /** The track after this job: null at the end of the queue, and undefined while it is not known. */
  after(token: number): Examined | null | undefined {
    const index = this.#jobs.findIndex(({ job }) => job.token === token);
    const next = index < 0 ? undefined : this.#jobs.at(index + 1);
    return next && !next.job.ref ? null : next?.track;
  }

  amend(token: number, changes: Partial<TrackJob>): void {
    const pending = this.#jobs.find(({ job }) => job.token === token);
    if (!pending?.job.ref) return;
    const job = { ...pending.job, ...changes };
    pending.job = job;
    pending.track &&= { ...pending.track, job };
  }

  fail(token: number, message: string): void {
    const pending = this.#jobs.find(({ job }) => job.token === token);
    if (!pending) return;
    this.remove([token]);
    this.#emit({ type: 'failed', token, message });
    if (!pending.hasAskedForNext) this.#emit({ type: 'wants-next', token });
    this.#onChange();
  }

  remove(tokens: number[]): void {
    this.#jobs = this.#jobs.filter(({ job }) => !tokens.includes(job.token));
    // Not at once: whoever dropped these may be about to hand over others.
    queueMicrotask(() => this.#askAhead());
  }

  clear(): void {
    this.#jobs = [];
  }

  #askAhead(): void {
    for (const pending of this.#jobs.slice(0, LOOK_AHEAD)) {
      if (!pending.track || pending.hasAskedForNext) continue;
      pending.hasAskedForNext = true;
      this.#emit({ type: 'wants-next', token: pending.job.token });
    }
  }
}
