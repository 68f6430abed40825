import pLimit from 'p-limit';
import type { TrackInfo } from '../../formats/types.ts';
import type { Api } from '../router.ts';
import { integerOf, rangeOf } from './arguments.ts';
import { badArgument, Refusal } from './refusal.ts';

export interface QueuedSong {
  position: number;
  key: number;
  track: number | TrackInfo;
}

/** The queue with MPD's version numbers, by which a client asks for only what has changed. A song's id is its key. */
export class QueueView {
  keys: number[] = [];
  version = 1;
  readonly #api: Api;
  readonly #onChange: () => void;
  readonly #inTurn = pLimit(1);
  /** For each position, the version that last changed it. */
  #changedIn: number[] = [];
  /** 0 for a file that is not in the library. */
  #trackIds: number[] = [];
  #revision = -1;

  constructor(api: Api, onChange: () => void) {
    this.#api = api;
    this.#onChange = onChange;
  }

  /** Call this before reading. */
  async current(): Promise<this> {
    await this.#inTurn(() => this.#catchUp());
    return this;
  }

  /** For when the songs' tags may have changed. */
  touchAll(): void {
    if (this.keys.length === 0) return;
    this.#changedIn.fill(++this.version);
    this.#onChange();
  }

  /** A version from the future is one from before a restart. */
  changedSince(version: number): number[] {
    return this.#changedIn.flatMap((changed, position) =>
      changed > version || version > this.version ? [position] : [],
    );
  }

  positions(range?: string): number[] {
    const [start, end] = rangeOf(range);
    const isOne = range !== undefined && /^\d+$/.test(range);
    if (start + Number(isOne) > this.keys.length) badArgument('The queue is not that long');
    return Array.from({ length: Math.min(end, this.keys.length) - start }, (_, at) => start + at);
  }

  positionOfId(id: string): number {
    const position = this.keys.indexOf(integerOf(id));
    if (position < 0) throw new Refusal('missing', 'The queue has no song with that id');
    return position;
  }

  async songs(positions: number[]): Promise<QueuedSong[]> {
    const [keys, trackIds] = [this.keys, this.#trackIds];
    const songs: QueuedSong[] = [];
    for (const position of positions) {
      const track =
        trackIds[position] || (await this.#api.queue.page({ offset: position, limit: 1 })).items.at(0)?.info;
      if (track) songs.push({ position, key: keys[position], track });
    }
    return songs;
  }

  async #catchUp(): Promise<void> {
    const { queueRevision } = await this.#api.player.status();
    if (queueRevision === this.#revision) return;
    const { keys, trackIds } = await this.#api.queue.keys({ offset: 0, limit: Number.MAX_SAFE_INTEGER });
    this.#trackIds = trackIds;
    this.#revision = queueRevision;
    if (keys.length === this.keys.length && keys.every((key, position) => key === this.keys[position])) return;
    this.version++;
    this.#changedIn = keys.map((key, position) =>
      key === this.keys[position] ? this.#changedIn[position] : this.version,
    );
    this.keys = keys;
    this.#onChange();
  }
}
