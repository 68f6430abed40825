import { EventEmitter } from 'node:events';
import { parse } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Playable, QueueEntry } from '../types.ts';
import type { Queue } from './queue.ts';

/** So many tracks can join while the library is busy. They are looked up again when half have played. */
const LOOK_AHEAD = 64;
/** Changes to so many of the entries last shown are noticed. */
const MOST_SHOWN = 300;

/** Gives those of the tracks that the library still has. */
export type LookUp = (ids: number[]) => Promise<Playable[]>;

function titleOf({ info: { tags, ref } }: Playable): string {
  return tags.title ?? (ref.track === undefined ? parse(ref.path).name : `Track ${ref.track}`);
}

/** The titles and paths behind the queue's references. Those around the current entry are kept at hand. */
export class QueueEntries extends EventEmitter<{ change: []; gone: [] }> {
  /** Rises when an entry that has been given out has changed. */
  revision = 0;
  readonly #queue: Queue;
  readonly #lookUp: LookUp;
  #near = new Map<number, Playable>();
  #shown = new Map<number, Playable>();
  readonly #loading = new Map<number, Promise<void>>();

  constructor(queue: Queue, lookUp: LookUp = async () => []) {
    super();
    this.#queue = queue;
    this.#lookUp = lookUp;
  }

  /** Undefined until it has been loaded. */
  get(key: number | null): QueueEntry | undefined {
    return key === null ? undefined : this.#entryFrom(this.#near, key);
  }

  /** Brings an entry and those after it to hand. */
  load(key: number): Promise<void> {
    if (this.#idsAround(key, LOOK_AHEAD / 2).every((id) => this.#near.has(id))) return Promise.resolve();
    const loading = this.#loading.get(key) ?? this.#loadAround(key).finally(() => this.#loading.delete(key));
    this.#loading.set(key, loading);
    return loading;
  }

  /** Entries as they are now, wherever they lie. Those that have left the library are left out. */
  async read(keys: number[]): Promise<QueueEntry[]> {
    const found = await this.#fetch(this.#idsOf(keys));
    const earlier = [...this.#shown].filter(([id]) => !found.has(id));
    this.#shown = new Map([...found, ...earlier].slice(0, MOST_SHOWN));
    return keys.flatMap((key) => this.#entryFrom(found, key) ?? this.get(key) ?? []);
  }

  /** Looks again at all that is at hand, after the library has changed. */
  async refresh(): Promise<void> {
    const found = await this.#fetch([...new Set([...this.#near.keys(), ...this.#shown.keys()])]);
    let changed = false;
    for (const known of [this.#near, this.#shown])
      for (const [id, before] of known) {
        changed ||= !isDeepStrictEqual(before, found.get(id) ?? before);
        known.set(id, found.get(id) ?? before);
      }
    for (const id of this.#shown.keys()) if (!found.has(id)) this.#shown.delete(id);
    if (!changed) return;
    this.revision++;
    this.emit('change');
  }

  /** For when the library's ids no longer mean what they did. */
  forget(): void {
    this.#near.clear();
    this.#shown.clear();
  }

  async #loadAround(key: number): Promise<void> {
    const found = await this.#fetch(this.#idsAround(key, LOOK_AHEAD));
    const { current } = this.#queue;
    const kept = new Set(current === null ? [] : this.#idsAround(current, 2 * LOOK_AHEAD));
    this.#near = new Map([...[...this.#near].filter(([id]) => kept.has(id)), ...found]);
    if (found.size > 0) this.emit('change');
  }

  async #fetch(ids: number[]): Promise<Map<number, Playable>> {
    const tracks = ids.length > 0 ? await this.#lookUp(ids) : [];
    const found = new Map(tracks.map((track) => [track.id as number, track]));
    if (ids.some((id) => !found.has(id))) this.emit('gone');
    return found;
  }

  #idsAround(key: number, ahead: number): number[] {
    const queue = this.#queue;
    const index = queue.indexOf(key);
    if (index < 0) return [];
    const keys = queue.keys(Math.max(0, index - 1), ahead + 2);
    return this.#idsOf(queue.repeat === 'all' ? keys.concat(queue.keys(0, ahead + 2 - keys.length)) : keys);
  }

  #idsOf(keys: number[]): number[] {
    return [...new Set(keys.map((key) => this.#queue.trackOf(key)).filter((track) => typeof track === 'number'))];
  }

  #entryFrom(known: Map<number, Playable>, key: number): QueueEntry | undefined {
    const reference = this.#queue.trackOf(key);
    const track = typeof reference === 'number' ? known.get(reference) : reference;
    return track && { ...track, key, title: titleOf(track) };
  }
}
