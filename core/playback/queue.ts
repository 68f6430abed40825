import { parse } from 'node:path';
import type { Playable, QueueEntry, Repeat } from './types.ts';

export type Placement = 'now' | 'next' | 'last';

export interface Order {
  shuffle: boolean;
  repeat: Repeat;
}

function titleOf({ info: { tags, ref } }: Playable): string {
  return tags.title ?? (ref.track === undefined ? parse(ref.path).name : `Track ${ref.track}`);
}

/** The tracks to play, in order. It knows nothing of audio. */
export class Queue implements Order {
  /** In the order of play. */
  entries: QueueEntry[] = [];
  current: QueueEntry | null = null;
  shuffle = false;
  repeat: Repeat = 'off';
  revision = 0;
  /** The order that turning shuffle off goes back to. */
  unshuffled: QueueEntry[] = [];
  readonly #random: () => number;
  #lastKey = 0;

  constructor(random: () => number = Math.random) {
    this.#random = random;
  }

  get index(): number {
    return this.current ? this.entries.indexOf(this.current) : -1;
  }

  /** What plays when `entry` ends by itself. */
  follower(entry: QueueEntry): QueueEntry | null {
    return this.repeat === 'one' ? entry : this.neighbour(entry, 1);
  }

  neighbour(entry: QueueEntry, step: 1 | -1): QueueEntry | null {
    const index = this.entries.indexOf(entry) + step;
    return (this.repeat === 'off' ? this.entries[index] : this.entries.at(index % this.entries.length)) ?? null;
  }

  /** With no `startIndex`, a shuffled queue starts anywhere. */
  replace(tracks: Playable[], startIndex?: number): void {
    this.unshuffled = this.#entriesFor(tracks);
    this.current = startIndex === undefined ? null : (this.unshuffled[startIndex] ?? null);
    this.#arrange();
    this.current ??= this.entries[0] ?? null;
  }

  /** Puts back a saved queue. `order` gives the tracks' indices in the order of play. */
  restore(tracks: Playable[], order: number[], index: number, { shuffle, repeat }: Order): void {
    this.unshuffled = this.#entriesFor(tracks);
    this.entries = order.map((at) => this.unshuffled[at]);
    this.current = this.entries[index] ?? null;
    this.shuffle = shuffle;
    this.repeat = repeat;
    this.revision++;
  }

  insert(tracks: Playable[], where: 'next' | 'last'): void {
    const added = this.#entriesFor(tracks);
    this.#editBoth((list) => {
      const at = where === 'last' ? list.length : list.indexOf(this.current as QueueEntry) + 1;
      return list.slice(0, at).concat(added, list.slice(at));
    });
  }

  /** If the current entry goes, the next one that stays takes its place. */
  remove(keys: number[]): void {
    const doomed = new Set(keys);
    const stays = ({ key }: QueueEntry): boolean => !doomed.has(key);
    if (this.current) this.current = this.entries.slice(this.index).find(stays) ?? null;
    this.#editBoth((list) => list.filter(stays));
  }

  move(keys: number[], beforeKey: number | null): void {
    const chosen = new Set(keys);
    const found = this.entries.findIndex(({ key }) => key === beforeKey);
    const at = found < 0 ? this.entries.length : found;
    const others = (list: QueueEntry[]): QueueEntry[] => list.filter(({ key }) => !chosen.has(key));
    const moved = this.entries.filter(({ key }) => chosen.has(key));
    this.entries = others(this.entries.slice(0, at)).concat(moved, others(this.entries.slice(at)));
    if (!this.shuffle) this.unshuffled = this.entries;
    this.revision++;
  }

  setOrder({ shuffle = this.shuffle, repeat = this.repeat }: Partial<Order>): void {
    this.repeat = repeat;
    if (shuffle === this.shuffle) return;
    this.shuffle = shuffle;
    this.#arrange();
  }

  #entriesFor(tracks: Playable[]): QueueEntry[] {
    return tracks.map((track) => ({ ...track, key: ++this.#lastKey, title: titleOf(track) }));
  }

  #editBoth(edit: (list: QueueEntry[]) => QueueEntry[]): void {
    this.entries = edit(this.entries);
    this.unshuffled = edit(this.unshuffled);
    this.revision++;
  }

  /** A shuffle puts the current entry first, so that all the others are still to come. */
  #arrange(): void {
    this.revision++;
    this.entries = this.unshuffled;
    if (!this.shuffle) return;
    const others = this.unshuffled.filter((entry) => entry !== this.current);
    for (let last = others.length - 1; last > 0; last--) {
      const pick = Math.floor(this.#random() * (last + 1));
      [others[last], others[pick]] = [others[pick], others[last]];
    }
    this.entries = this.current ? [this.current, ...others] : others;
  }
}
