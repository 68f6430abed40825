import { join } from 'node:path';
import pLimit from 'p-limit';
import { messageOf } from '../../errors.ts';
import { readJsonFile, saveJsonFile, writeJsonFile } from '../../json-file.ts';
import type { Player } from '../../playback/player.ts';
import { slotsFrom } from '../../playback/queue/queue.ts';
import type { TrackList } from '../../playback/queue/track-list.ts';
import type { LibraryQueue } from '../library-queue.ts';
import { queueToSave, savedPlaceSchema, savedQueueSchema, type SavedPlace, type SavedQueue } from './saved-queue.ts';

const SAVE_MS = 5000;

interface Save {
  path: string;
  value: unknown;
  done(): void;
}

/** Puts back the queue and the place in it, and keeps them saved. */
export class Session {
  readonly #player: Player;
  readonly #links: LibraryQueue;
  readonly #warn: (message: string) => void;
  readonly #queuePath: string;
  readonly #placePath: string;
  readonly #inTurn = pLimit(1);
  #timer: NodeJS.Timeout | undefined;
  #stamp = 0;
  #savedRevision = 0;
  #savedPlace = '';
  #lastFailure = '';

  constructor(dataFolder: string, player: Player, links: LibraryQueue, warn: (message: string) => void) {
    this.#player = player;
    this.#links = links;
    this.#warn = warn;
    this.#queuePath = join(dataFolder, 'queue.json');
    this.#placePath = join(dataFolder, 'place.json');
  }

  async restore(): Promise<void> {
    const { queue, entries } = this.#player;
    const saved = readJsonFile(this.#queuePath, (value) => savedQueueSchema.parse(value), this.#warn);
    const place = readJsonFile(this.#placePath, (value) => savedPlaceSchema.parse(value), this.#warn);
    if (saved) {
      const { tracks, order, index } = await this.#contentsOf(saved, place?.stamp === saved.stamp ? place : undefined);
      const unshuffled = slotsFrom(0, tracks.refs.length);
      queue.restore({ tracks, unshuffled, order: order ?? unshuffled }, index, place ?? {});
      this.#stamp = saved.stamp;
      if (saved.version === 2 && saved.libraryId === this.#links.libraryId) this.#savedRevision = queue.revision;
    }
    if (place && queue.current !== null) {
      this.#player.cue(place.seconds);
      await entries.load(queue.current);
    }
    if (place?.continueSimilar) this.#player.setContinueSimilar(true);
    this.#timer = setInterval(() => this.#inTurn.activeCount || void this.#save(), SAVE_MS).unref();
  }

  saveNow(): void {
    try {
      for (const save of this.#due()) {
        writeJsonFile(save.path, save.value);
        save.done();
      }
    } catch (error) {
      this.#report(error);
    }
  }

  close(): Promise<void> {
    clearInterval(this.#timer);
    return this.#save();
  }

  async #contentsOf(
    saved: SavedQueue,
    place: SavedPlace | undefined,
  ): Promise<{ tracks: TrackList; order?: Int32Array; index: number }> {
    const index = place?.index ?? -1;
    if (saved.version === 1)
      return { tracks: await this.#links.listOf(saved.tracks), order: Int32Array.from(saved.order), index };
    const { refs, files, order, libraryId } = saved;
    if (libraryId === this.#links.libraryId || refs.every((ref) => ref < 0))
      return { tracks: { refs, files }, order, index };
    const tracks = await this.#links.listOfFiles(place?.nearby ?? []);
    if (tracks.refs.length < (order ?? refs).length - Math.max(0, index))
      this.#warn(`The library is a new one, so only the next ${tracks.refs.length} tracks of the queue were kept.`);
    return { tracks, index: Math.min(0, index) };
  }

  #due(): Save[] {
    const { revision, contents } = this.#player.queue;
    const saves: Save[] = [];
    if (revision !== this.#savedRevision) {
      const value = queueToSave(contents, ++this.#stamp, this.#links.libraryId);
      saves.push({ path: this.#queuePath, value, done: () => (this.#savedRevision = revision) });
    }
    const { index, seconds, shuffle, shuffleBy, repeat, continueSimilar } = this.#player.status();
    const nearby = this.#links.nearbyFiles();
    const place: SavedPlace = {
      version: 1,
      stamp: this.#stamp,
      index,
      seconds,
      shuffle,
      shuffleBy,
      repeat,
      continueSimilar,
      nearby,
    };
    const text = JSON.stringify(place);
    if (text !== this.#savedPlace)
      saves.push({ path: this.#placePath, value: place, done: () => (this.#savedPlace = text) });
    return saves;
  }

  #save(): Promise<void> {
    return this.#inTurn(async () => {
      for (const save of this.#due()) {
        await saveJsonFile(save.path, save.value);
        save.done();
      }
    }).catch((error: unknown) => this.#report(error));
  }

  #report(error: unknown): void {
    if (messageOf(error) !== this.#lastFailure) this.#warn((this.#lastFailure = messageOf(error)));
  }
}
