import { messageOf } from '../../errors.ts';
import type { DecodeEvent, Job, TrackJob } from '../engine/protocol.ts';
import type { Media } from './media.ts';
import type { Examined } from './piece.ts';

/** A file's length depends on the track after it, and a renderer may hold two files besides the one that is heard. */
const LOOK_AHEAD = 4;

interface Slot {
  job: Job;
  track?: Examined;
  hasAskedForNext?: boolean;
}

/** The jobs in hand, in order, each opened ahead of its time. One that cannot be opened leaves the line. */
export class Lineup {
  readonly #media: Media;
  readonly #emit: (event: DecodeEvent) => void;
  readonly #onChange: () => void;
  #slots: Slot[] = [];

  constructor(media: Media, emit: (event: DecodeEvent) => void, onChange: () => void) {
    this.#media = media;
    this.#emit = emit;
    this.#onChange = onChange;
  }

  get first(): Slot | undefined {
    return this.#slots[0];
  }

  add(job: Job): void {
    const slot: Slot = { job };
    this.#slots.push(slot);
    if (!job.ref) return this.#onChange();
    this.#media.examine(job).then(
      (track) => {
        if (!this.#slots.includes(slot)) return;
        slot.track = { ...track, job: slot.job as TrackJob };
        this.#emit({ type: 'opened', token: job.token, route: track.route });
        this.#askAhead();
        this.#onChange();
      },
      (error: unknown) => this.fail(job.token, messageOf(error)),
    );
  }

  /** The track after this job: null at the end of the queue, and undefined while it is not known. */
  after(token: number): Examined | null | undefined {
    const index = this.#slots.findIndex(({ job }) => job.token === token);
    const next = index < 0 ? undefined : this.#slots.at(index + 1);
    return next && !next.job.ref ? null : next?.track;
  }

  amend(token: number, changes: Partial<TrackJob>): void {
    const slot = this.#slots.find(({ job }) => job.token === token);
    if (!slot?.job.ref) return;
    const job = { ...slot.job, ...changes };
    slot.job = job;
    slot.track &&= { ...slot.track, job };
  }

  fail(token: number, message: string): void {
    const slot = this.#slots.find(({ job }) => job.token === token);
    if (!slot) return;
    this.remove([token]);
    this.#emit({ type: 'failed', token, message });
    if (!slot.hasAskedForNext) this.#emit({ type: 'wants-next', token });
    this.#onChange();
  }

  remove(tokens: number[]): void {
    this.#slots = this.#slots.filter(({ job }) => !tokens.includes(job.token));
    // Not at once: whoever dropped these may be about to hand over others.
    queueMicrotask(() => this.#askAhead());
  }

  clear(): void {
    this.#slots = [];
  }

  #askAhead(): void {
    for (const slot of this.#slots.slice(0, LOOK_AHEAD)) {
      if (!slot.track || slot.hasAskedForNext) continue;
      slot.hasAskedForNext = true;
      this.#emit({ type: 'wants-next', token: slot.job.token });
    }
  }
}
