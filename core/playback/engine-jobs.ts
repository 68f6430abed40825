import type { Effects } from '../dsp/effects.ts';
import { effectsFor, type Measurements } from './effects-for.ts';
import type { Engine } from './engine/engine.ts';
import type { Queue } from './queue.ts';
import { planRoute } from './route/plan.ts';
import type { Route, Target } from './route/route.ts';
import type { QueueEntry } from './types.ts';

export interface TrackSlot {
  token: number;
  entry: QueueEntry;
  route: Route;
  effects: Effects;
  /** The decode thread is ready for whatever follows it. */
  wantsNext: boolean;
  failed: boolean;
}

/** A slot with no entry is the end of the queue. */
type Slot = TrackSlot | { token: number; entry: null };

/** The jobs that the engine has in hand: the one being heard, and those that it is reading ahead. */
export class EngineJobs {
  target: Target | undefined;
  readonly #engine: Engine;
  readonly #queue: Queue;
  readonly #measurements: Measurements | undefined;
  #slots: Slot[] = [];
  #lastToken = 0;

  constructor(engine: Engine, queue: Queue, measurements?: Measurements) {
    this.#engine = engine;
    this.#queue = queue;
    this.#measurements = measurements;
  }

  /** The track that is being heard, or that will be first. */
  get head(): TrackSlot | undefined {
    return this.#tracks().find(({ failed }) => !failed) ?? this.#tracks()[0];
  }

  find(token: number): TrackSlot | undefined {
    return this.#tracks().find((slot) => slot.token === token);
  }

  endsWith(token: number): boolean {
    return this.#slots.at(-1)?.token === token;
  }

  start(entry: QueueEntry, seconds: number, target: Target): void {
    this.clear();
    this.target = target;
    this.#add(entry, seconds);
  }

  clear(): void {
    this.#dropFrom(0);
  }

  /** Forgets the jobs before the one that is now heard. */
  advanceTo(slot: TrackSlot): void {
    this.#slots.splice(0, this.#slots.indexOf(slot));
  }

  /** Drops the jobs that no longer follow the head in the queue, and hands over the next if the engine is ready for it. */
  follow(): void {
    const wrong = this.#slots.findIndex((slot, index) => index > 0 && slot.entry !== this.#entryAfter(index - 1));
    if (wrong > 0) this.#dropFrom(wrong);
    const last = this.#slots.at(-1);
    if (last?.entry && last.wantsNext) this.#add(this.#entryAfter(this.#slots.length - 1), 0);
  }

  /** Takes on a changed profile without a break, if that can be done. */
  retarget(target: Target): boolean {
    const old = this.target;
    const shape = ({ device, profile }: Target): string =>
      JSON.stringify([
        device.id,
        profile.bufferMs,
        this.#tracks().map(({ route }) => planRoute(route.source, { device, profile })),
      ]);
    if (!old || shape(old) !== shape(target)) return false;
    this.target = target;
    for (const slot of this.#tracks()) {
      const effects = effectsFor(slot.entry.info, target.profile, this.#measurements);
      if (JSON.stringify(effects) !== JSON.stringify(slot.effects)) this.#engine.setEffects(slot.token, effects);
      slot.effects = effects;
    }
    return true;
  }

  #tracks(): TrackSlot[] {
    return this.#slots.filter((slot) => slot.entry !== null);
  }

  /** A track that failed is not repeated, and a queue in which every track fails comes to an end. */
  #entryAfter(index: number): QueueEntry | null {
    const slots = this.#slots.slice(0, index + 1) as TrackSlot[];
    const { entry, failed } = slots[index];
    if (!failed) return this.#queue.follower(entry);
    const failures = slots.length - 1 - slots.findLastIndex((slot) => !slot.failed);
    return failures >= this.#queue.entries.length ? null : this.#queue.neighbour(entry, 1);
  }

  #add(entry: QueueEntry | null, startSeconds: number): void {
    const token = ++this.#lastToken;
    if (!entry) {
      this.#slots.push({ token, entry });
      this.#engine.enqueue({ token });
      return;
    }
    const target = this.target as Target;
    const effects = effectsFor(entry.info, target.profile, this.#measurements);
    // The decode thread plans again from the file as it is now, and that route replaces this one.
    this.#slots.push({
      token,
      entry,
      effects,
      route: planRoute(entry.info.format, target),
      wantsNext: false,
      failed: false,
    });
    this.#engine.enqueue({ token, ref: entry.info.ref, startSeconds, target, effects });
  }

  #dropFrom(index: number): void {
    this.#engine.drop(this.#slots.splice(index).map(({ token }) => token));
  }
}
