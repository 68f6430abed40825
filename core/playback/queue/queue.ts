import type { Playable, QueueUndo, Repeat, ShuffleBy } from '../types.ts';
import { shuffleAlbums, shuffleTracks } from './shuffle.ts';
import { joinInts, joinTrackLists, NO_TRACKS, type TrackList } from './track-list.ts';

export type Placement = 'now' | 'next' | 'last';

export interface Order {
  shuffle: boolean;
  shuffleBy: ShuffleBy;
  repeat: Repeat;
}

/** Never changed in place, so that to keep one is to be able to go back to it. A slot is an index into `tracks`. */
export interface QueueContents {
  tracks: TrackList;
  /** The slots in the order of play. */
  order: Int32Array;
  /** The order that turning shuffle off goes back to. */
  unshuffled: Int32Array;
}

/** The library's album for each slot. Only a shuffle by album needs it. */
export type AlbumIds = ArrayLike<number>;

interface Earlier extends QueueUndo, Order {
  contents: QueueContents;
  firstKey: number;
  current: number | null;
  edited: boolean;
}

export function slotsFrom(first: number, count: number): Int32Array {
  const slots = new Int32Array(count);
  for (let at = 0; at < count; at++) slots[at] = first + at;
  return slots;
}

/** References to the tracks to play, in order. An entry is known by its key, which is never used for another. */
export class Queue implements Order {
  contents: QueueContents = { tracks: NO_TRACKS, order: slotsFrom(0, 0), unshuffled: slotsFrom(0, 0) };
  current: number | null = null;
  shuffle = false;
  shuffleBy: ShuffleBy = 'track';
  repeat: Repeat = 'off';
  revision = 0;
  readonly #random: () => number;
  #firstKey = 1;
  #unusedKey = 1;
  /** Whether the listener has worked on this queue. */
  #edited = false;
  #earlier: Earlier | undefined;

  constructor(random: () => number = Math.random) {
    this.#random = random;
  }

  get length(): number {
    return this.contents.order.length;
  }

  get index(): number {
    return this.indexOf(this.current);
  }

  /** What `undo` would take back. */
  get undoable(): QueueUndo | null {
    const earlier = this.#earlier;
    return earlier ? { revision: earlier.revision, act: earlier.act, byHand: earlier.byHand } : null;
  }

  indexOf(key: number | null): number {
    return key === null ? -1 : this.contents.order.indexOf(key - this.#firstKey);
  }

  keys(offset = 0, limit = Infinity): number[] {
    return Array.from(this.contents.order.subarray(offset, offset + limit), (slot) => this.#firstKey + slot);
  }

  /** A library track's id, or the file itself where it is not in the library. */
  trackOf(key: number): number | Playable | undefined {
    const { refs, files } = this.contents.tracks;
    const ref = refs[key - this.#firstKey];
    return ref < 0 ? files[-1 - ref] : ref;
  }

  /** What plays when an entry ends by itself. */
  follower(key: number): number | null {
    return this.repeat === 'one' ? key : this.neighbour(key, 1);
  }

  neighbour(key: number, step: 1 | -1): number | null {
    const index = this.indexOf(key) + step;
    return index < 0 && this.repeat === 'off' ? null : this.#keyAt(this.repeat === 'off' ? index : index % this.length);
  }

  /** With no `startIndex`, a shuffled queue starts anywhere. Gives the first track's key. */
  replace(
    tracks: TrackList,
    { startIndex, albumIds, ...order }: Partial<Order> & { startIndex?: number; albumIds?: AlbumIds } = {},
  ): number {
    this.#remember(tracks.refs.length === 0 ? 'clear' : 'replace');
    const slots = slotsFrom(0, tracks.refs.length);
    this.restore({ tracks, order: slots, unshuffled: slots }, startIndex ?? -1, order);
    this.#arrange(albumIds);
    this.current ??= this.#keyAt(0);
    return this.#firstKey;
  }

  restore(contents: QueueContents, index: number, order: Partial<Order>): void {
    this.#firstKey = this.#unusedKey;
    this.#edited = false;
    this.#adoptOrder(order);
    this.#set(contents);
    this.current = index < 0 ? null : this.#keyAt(index);
  }

  /** Gives the first of the new keys, which follow each other. */
  insert(added: TrackList, where: 'next' | 'last' | { beforeKey: number }): number {
    const { tracks, order, unshuffled } = this.contents;
    const slots = slotsFrom(tracks.refs.length, added.refs.length);
    const into = (list: Int32Array): Int32Array => {
      const found =
        where === 'last' ? -1 : list.indexOf(this.#slotOf(where === 'next' ? this.current : where.beforeKey));
      const at = where === 'next' ? found + 1 : found < 0 ? list.length : found;
      return joinInts(list.subarray(0, at), slots, list.subarray(at));
    };
    this.#earlier = undefined;
    this.#edited = true;
    this.#set({ tracks: joinTrackLists(tracks, added), order: into(order), unshuffled: into(unshuffled) });
    return this.#firstKey + tracks.refs.length;
  }

  /** Makes a queue of one track into a shuffle of `refs`, which that track is among and leads. It keeps and changes the array. */
  shuffleIn(refs: Int32Array): void {
    const { tracks } = this.contents;
    const at = Math.max(0, refs.indexOf(tracks.refs[0]));
    [refs[at], refs[0]] = [refs[0], tracks.refs[0]];
    const unshuffled = slotsFrom(0, refs.length);
    [unshuffled[0], unshuffled[at]] = [at, 0];
    this.contents = { tracks: { ...tracks, refs }, order: unshuffled, unshuffled };
    this.#arrange();
  }

  remove(keys: number[]): void {
    const doomed = new Set(keys.map((key) => this.#slotOf(key)));
    this.#remember('remove');
    this.#edited = true;
    this.keepOnly((slot) => !doomed.has(slot));
  }

  /** If the current entry goes, the next one that stays takes its place. */
  keepOnly(stays: (slot: number) => boolean): void {
    const { tracks, order, unshuffled } = this.contents;
    const successor = this.current === null ? undefined : order.subarray(this.index).find(stays);
    this.current = successor === undefined ? null : this.#firstKey + successor;
    this.#set({ tracks, order: order.filter(stays), unshuffled: unshuffled.filter(stays) });
  }

  /** The entries keep their order, unless they are to arrive `asGiven`. */
  move(keys: number[], beforeKey: number | null, asGiven = false): void {
    const { tracks, order: old, unshuffled } = this.contents;
    const chosen = new Set(keys.map((key) => this.#slotOf(key)));
    const present = new Set(old.filter((slot) => chosen.has(slot)));
    const found = this.indexOf(beforeKey);
    const at = found < 0 ? old.length : found;
    const others = (list: Int32Array): Int32Array => list.filter((slot) => !chosen.has(slot));
    const order = joinInts(
      others(old.subarray(0, at)),
      asGiven ? [...chosen].filter((slot) => present.has(slot)) : [...present],
      others(old.subarray(at)),
    );
    this.#earlier = undefined;
    this.#edited = true;
    this.#set({ tracks, order, unshuffled: this.shuffle ? unshuffled : order });
  }

  /** Turns library entries into plain files, and drops those that `known` cannot describe. */
  detach(known: (key: number) => Playable | undefined): void {
    const files = [...this.contents.tracks.files];
    const refs = this.contents.tracks.refs.map((ref, slot) => {
      const info = ref > 0 ? known(this.#firstKey + slot)?.info : undefined;
      return info ? -files.push({ info }) : ref;
    });
    this.#earlier = undefined;
    this.contents = { ...this.contents, tracks: { refs, files } };
    this.keepOnly((slot) => refs[slot] < 0);
  }

  setOrder(order: Partial<Order>, albumIds?: AlbumIds): void {
    const { shuffle, shuffleBy } = this;
    this.#adoptOrder(order);
    if (this.shuffle !== shuffle || (shuffle && this.shuffleBy !== shuffleBy)) this.#arrange(albumIds);
  }

  /** Takes back the last replacing, clearing or removal. After a removal, what plays now plays on. */
  undo(): void {
    const earlier = this.#earlier;
    if (!earlier) return;
    this.#earlier = undefined;
    this.#firstKey = earlier.firstKey;
    this.#edited = earlier.edited;
    this.#adoptOrder(earlier);
    this.#set(earlier.contents);
    this.current = (earlier.act === 'remove' ? this.current : null) ?? earlier.current;
  }

  #slotOf(key: number | null): number {
    return key === null ? -1 : key - this.#firstKey;
  }

  #keyAt(index: number): number | null {
    const slot = this.length > 0 ? this.contents.order.at(index) : undefined;
    return slot === undefined ? null : this.#firstKey + slot;
  }

  #adoptOrder({ shuffle = this.shuffle, shuffleBy = this.shuffleBy, repeat = this.repeat }: Partial<Order>): void {
    Object.assign(this, { shuffle, shuffleBy, repeat });
  }

  #set(contents: QueueContents): void {
    this.contents = contents;
    this.#unusedKey = Math.max(this.#unusedKey, this.#firstKey + contents.tracks.refs.length);
    this.revision++;
  }

  #remember(act: QueueUndo['act']): void {
    if (this.length === 0) return;
    const { contents, current, shuffle, shuffleBy, repeat, revision } = this;
    const [firstKey, edited] = [this.#firstKey, this.#edited];
    const byHand = edited && current !== null;
    this.#earlier = { act, byHand, revision, contents, firstKey, current, edited, shuffle, shuffleBy, repeat };
  }

  #arrange(albumIds: AlbumIds = []): void {
    const { tracks, unshuffled } = this.contents;
    const first = this.#slotOf(this.current);
    const albumOf = (slot: number): unknown => albumIds[slot] || tracks.files[-1 - tracks.refs[slot]]?.info.tags.album;
    const order = !this.shuffle
      ? unshuffled
      : this.shuffleBy === 'album'
        ? shuffleAlbums(unshuffled, first, this.#random, albumOf)
        : shuffleTracks(unshuffled, first, this.#random);
    this.#set({ tracks, order, unshuffled });
  }
}
