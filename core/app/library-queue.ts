import { messageOf, OnebitError } from '../errors.ts';
import type { TrackInfo, TrackRef } from '../formats/types.ts';
import type { LibraryThread } from '../library/thread/library-thread.ts';
import type { TrackSelection } from '../library/types.ts';
import type { AddOptions, Player } from '../playback/player.ts';
import type { AlbumIds, Order, Placement } from '../playback/queue/queue.ts';
import { trackListOf, type TrackList } from '../playback/queue/track-list.ts';
import type { Playable, PlayerStatus } from '../playback/types.ts';

/** How many entries, from the current one on, outlive the loss of the library by their paths. */
const KEPT_BY_PATH = 30;
/** Similar music is judged by the last few tracks, and repeats none of those lately heard. */
const SIMILAR = { seeds: 5, heard: 500, added: 10 };

/** Joins the queue to the library that it refers to: it fills it from there, and keeps it true to what changes there. */
export class LibraryQueue {
  musicFolders: string[] = [];
  /** The database in which the queue's ids have their meaning. */
  libraryId: string | undefined;
  readonly #library: LibraryThread;
  readonly #player: Player;
  readonly #warmUp: () => void;
  readonly #report: (error: unknown) => void;
  #revision = 0;
  #pruning = false;
  #continuedFrom: number | undefined;

  /** `warmUp` starts the engine, which then takes no time of its own while a long selection is looked up. */
  constructor(library: LibraryThread, player: Player, warmUp: () => void, warn: (message: string) => void) {
    this.#warmUp = warmUp;
    this.#library = library;
    this.#player = player;
    this.#report = (error) => (error instanceof OnebitError && error.code === 'cancelled') || warn(messageOf(error));
    library.on('status', () => void this.#followLibrary().catch(this.#report));
    player.entries.on('gone', () => void this.#prune().catch(this.#report));
    player.on('status', (status) => void this.#continue(status).catch(this.#report));
  }

  async add(selection: TrackSelection, options: AddOptions): Promise<number> {
    if (options.when === 'now') this.#warmUp();
    const {
      when,
      beforeKey,
      startIndex,
      shuffle = this.#player.queue.shuffle,
      shuffleBy = this.#player.queue.shuffleBy,
    } = options;
    const startsAnywhere =
      when === 'now' && shuffle && shuffleBy === 'track' && (beforeKey ?? startIndex) === undefined;
    if (startsAnywhere && selection.kind === 'query' && !selection.rows) return this.#shuffle(selection, options);
    const tracks = { refs: await this.#library.call('idsOfSelection', selection), files: [] };
    const albumIds = options.when === 'now' ? await this.#albumIds(tracks, options) : undefined;
    return this.#player.add(tracks, { ...options, albumIds });
  }

  /** Gives a line for each path that could not be opened, and fails if none could. */
  async addPaths(paths: string[], when: Placement): Promise<string[]> {
    const { expandPaths } = await import('../formats/expand.ts');
    const { tracks, problems } = await expandPaths(paths);
    if (tracks.length === 0) throw new OnebitError('invalid', problems[0] ?? `${paths[0]}: there is no music in it`);
    await this.#player.add(await this.listOf(tracks.map((info) => ({ info }))), { when });
    return problems;
  }

  async setOrder(order: Partial<Order>): Promise<void> {
    const albumIds = await this.#albumIds(this.#player.queue.contents.tracks, order);
    await this.#player.editQueue((queue) => queue.setOrder(order, albumIds));
  }

  /** Those of the tracks that the library has become references to it. */
  async listOf(tracks: Playable[]): Promise<TrackList> {
    const ids = await this.#library.call(
      'idsOfFiles',
      tracks.map(({ info }) => info.ref),
    );
    const listed: Playable[] = [];
    for (const [at, { info, coverId }] of tracks.entries()) {
      if (ids[at]) listed.push({ info, id: ids[at] });
      else
        listed.push({
          info,
          coverId: coverId === undefined ? await this.#library.call('coverIdFor', info.ref.path) : coverId,
        });
    }
    return trackListOf(listed);
  }

  /** The paths of the entries that are at hand, from the current one on. */
  nearbyFiles(): TrackRef[] {
    const { queue, entries } = this.#player;
    return queue.keys(Math.max(0, queue.index), KEPT_BY_PATH).flatMap((key) => entries.get(key)?.info.ref ?? []);
  }

  /** What can still be read of these files. */
  async listOfFiles(refs: TrackRef[]): Promise<TrackList> {
    const { trackInfo } = await import('../formats/open.ts');
    const infos = await Promise.all(refs.map((ref) => trackInfo(ref).catch((): TrackInfo[] => [])));
    return this.listOf(infos.flat().map((info) => ({ info })));
  }

  /** The first track starts while the library is still putting the others in order. */
  async #shuffle(selection: TrackSelection & { kind: 'query' }, options: AddOptions): Promise<number> {
    const first = await this.#library.call('randomTrackId', selection.query.filter);
    const tracks = { refs: Int32Array.from(first ? [first] : []), files: [] };
    try {
      return await this.#player.add(tracks, options);
    } finally {
      const all = await this.#library.call('idsOfSelection', selection);
      await this.#player.editQueue(
        (queue) => queue.contents.tracks === tracks && all.length > 0 && queue.shuffleIn(all),
      );
    }
  }

  async #albumIds({ refs }: TrackList, order: Partial<Order>): Promise<AlbumIds | undefined> {
    const { queue } = this.#player;
    const byAlbum = (order.shuffle ?? queue.shuffle) && (order.shuffleBy ?? queue.shuffleBy) === 'album';
    return byAlbum ? this.#library.call('albumIdsOfTracks', refs) : undefined;
  }

  async #followLibrary(): Promise<void> {
    const { revision, libraryId } = this.#library.status;
    const replaced = libraryId !== (this.libraryId ?? libraryId);
    this.libraryId = libraryId;
    if (replaced) await this.#leaveLostLibrary();
    if (revision === this.#revision) return;
    this.#revision = revision;
    await this.#player.entries.refresh();
    this.musicFolders = await this.#library.call('musicFolderPaths');
  }

  /** The entries that are at hand play on as plain files. The others' ids would now mean other tracks. */
  #leaveLostLibrary(): Promise<void> {
    const { entries } = this.#player;
    return this.#player.editQueue((queue) => {
      queue.detach((key) => entries.get(key));
      entries.forget();
    });
  }

  /** Takes out the entries whose tracks have left the library. One that is playing plays on. */
  async #prune(): Promise<void> {
    if (this.#pruning) return;
    this.#pruning = true;
    const { queue, entries } = this.#player;
    const { refs } = queue.contents.tracks;
    const albumIds = await this.#library.call('albumIdsOfTracks', refs).finally(() => (this.#pruning = false));
    await this.#player.editQueue(() => {
      const playing = entries.get(queue.current)?.id;
      const stays = (slot: number): boolean => refs[slot] < 0 || albumIds[slot] > 0 || refs[slot] === playing;
      if (queue.contents.tracks.refs === refs && !queue.contents.order.every(stays)) queue.keepOnly(stays);
    });
  }

  async #continue({ continueSimilar, state, repeat, index, queueLength, entry }: PlayerStatus): Promise<void> {
    const isLast = state === 'playing' && repeat === 'off' && index === queueLength - 1;
    if (!continueSimilar || !isLast || !entry?.id || entry.key === this.#continuedFrom) return;
    this.#continuedFrom = entry.key;
    const { order, tracks } = this.#player.queue.contents;
    const heard = Array.from(order.subarray(-SIMILAR.heard), (slot) => tracks.refs[slot]).filter((ref) => ref > 0);
    const ids = await this.#library.call('similarTracks', heard.slice(-SIMILAR.seeds), heard, SIMILAR.added);
    if (ids.length > 0) await this.#player.add({ refs: Int32Array.from(ids), files: [] }, { when: 'last' });
  }
}
