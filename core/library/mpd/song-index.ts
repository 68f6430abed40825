import { hash } from 'node:crypto';
import { setImmediate as giveWay } from 'node:timers/promises';
import type { TrackInfo } from '../../formats/types.ts';
import { refOf } from '../browse/tracks.ts';
import { correctedTags } from '../catalogue/corrections.ts';
import type { Store } from '../store/store.ts';
import { SongTree } from './song-tree.ts';
import { songMaker, type Song } from './song.ts';
import { songNamer } from './uris.ts';

/** Between batches the thread answers others, the transport among them. */
const BATCH = 1000;
const ROWS = `
  SELECT t.id, f.path AS folder, t.file, t.track, t.area, t.seconds, t.stamp, t.title, t.artist, t.album, t.corrections, d.info
  FROM json_each(?) j CROSS JOIN tracks t ON t.id = j.value JOIN folders f ON f.id = t.folderId JOIN details d ON d.trackId = t.id`;

type Row = Record<'id' | 'track' | 'seconds', number> &
  Record<'folder' | 'file' | 'area' | 'stamp' | 'title' | 'artist' | 'album' | 'info', string> & {
    corrections: string | null;
  };

/** A tree, and what it was made from. */
interface Made {
  tree: SongTree;
  make: ReturnType<typeof songMaker>;
  musicFolders: string;
  folderHashes: Map<number, string>;
}

/** The library's songs, held in memory from the first time that a client asks. After a change, only its folders are read again. */
export class SongIndex {
  /** In seconds since 1970. Clients that keep a copy of the library fetch it again when this rises. */
  changedAt = 0;
  readonly #store: Store;
  readonly #isScanning: () => boolean;
  #outline = '';
  #stamp = '';
  #tree: Promise<SongTree> | undefined;
  #ready: SongTree | undefined;
  #folderHashes = new Map<number, string>();
  #made: Made | undefined;

  constructor(store: Store, isScanning: () => boolean) {
    this.#store = store;
    this.#isScanning = isScanning;
  }

  /** Differs once the songs do, but not for a rating or a play. What a scan finds counts when the scan ends. */
  stamp(): string {
    if (this.#stamp && this.#isScanning()) return this.#stamp;
    const store = this.#store;
    const outline = store.cached('mpd outline', () =>
      store.value<string>(`SELECT json_array((SELECT generation FROM state), (SELECT count(*) FROM tracks),
        (SELECT count(*) FROM tracks WHERE lostIn IS NOT NULL), (SELECT group_concat(path) FROM musicFolders),
        (SELECT max(id) || ' ' || count(*) FROM edits), (SELECT count(*) FROM editedFiles))`),
    );
    if (outline === this.#outline) return this.#stamp;
    const folders = store.all<{ folderId: number; text: string }>(`SELECT folderId,
        group_concat(id || file || stamp || readBy || title || artist || album || coalesce(corrections, '')) AS text
      FROM tracks WHERE lostIn IS NULL GROUP BY folderId`);
    this.#folderHashes = new Map(folders.map(({ folderId, text }) => [folderId, hash('sha1', text)]));
    const stamp = hash('sha1', [this.#musicFolders(), ...this.#folderHashes].join());
    if (stamp !== this.#stamp) {
      this.#tree = this.#ready = undefined;
      this.changedAt = Math.max(this.changedAt + 1, Math.floor(Date.now() / 1000));
    }
    this.#outline = outline;
    return (this.#stamp = stamp);
  }

  tree(): Promise<SongTree> {
    this.stamp();
    if (this.#tree) return this.#tree;
    const made = this.#makeTree();
    const making = (this.#tree = made.then(({ tree }) => tree));
    made.then(
      (result) => this.#tree === making && (this.#ready = (this.#made = result).tree),
      () => this.#tree === making && this.forget(),
    );
    return making;
  }

  /** The tree, if it is made and up to date. */
  ready(): SongTree | undefined {
    this.stamp();
    return this.#ready;
  }

  /** Finds any of these tracks, even one that is unavailable or outside the library, without making the tree. */
  finder(tracks: (number | TrackInfo)[]): (track: number | TrackInfo) => Song | undefined {
    const known = this.ready()?.byId;
    const [make, name] = [songMaker(), songNamer(this.#musicFolders())];
    const others = tracks.filter((track): track is number => typeof track === 'number' && !known?.has(track));
    const loaded = new Map(this.#load(others, make).map((song) => [song.id, song]));
    return (track) =>
      typeof track === 'number' ? (known?.get(track) ?? loaded.get(track)) : make(0, name(track.ref), track, 0);
  }

  forget(): void {
    this.#tree = this.#ready = this.#made = undefined;
    this.#outline = this.#stamp = '';
  }

  #musicFolders(): string[] {
    return this.#store.column<string>('SELECT path FROM musicFolders');
  }

  #load(ids: number[], make: ReturnType<typeof songMaker>): Song[] {
    if (ids.length === 0) return [];
    const name = songNamer(this.#musicFolders());
    return this.#store.all<Row>(ROWS, JSON.stringify(ids)).map((row) => {
      const { format, tags: own } = JSON.parse(row.info) as TrackInfo;
      const tags = correctedTags(own, row.corrections);
      // As in the app, a file with no tags goes by what its path says.
      tags.title ||= row.title;
      tags.artist ||= row.artist;
      tags.album ||= row.album;
      const modified = Math.floor(Number(row.stamp.split(':')[1]) / 1e6) || 0;
      return make(row.id, name(refOf(row)), { format, tags, seconds: row.seconds }, modified);
    });
  }

  async #makeTree(): Promise<Made> {
    const [musicFolders, folderHashes] = [this.#musicFolders().join('\0'), this.#folderHashes];
    // The music folders are part of every song's name.
    const before = this.#made?.musicFolders === musicFolders ? this.#made : undefined;
    const [tree, make] = [new SongTree(), before?.make ?? songMaker()];
    const [ids, folderIds] = this.#store.intColumns(['id', 'folderId'], 'tracks WHERE lostIn IS NULL');
    const kept = (at: number): Song | undefined => {
      const now = folderHashes.get(folderIds[at]);
      return now && now === before?.folderHashes.get(folderIds[at]) ? before.tree.byId.get(ids[at]) : undefined;
    };
    for (let start = 0; start < ids.length; start += BATCH) {
      const unknown: number[] = [];
      for (let at = start; at < Math.min(ids.length, start + BATCH); at++) {
        const song = kept(at);
        if (song) tree.add(song);
        else unknown.push(ids[at]);
      }
      for (const song of this.#load(unknown, make)) tree.add(song);
      await giveWay();
    }
    return { tree: await tree.finish(before?.tree), make, musicFolders, folderHashes };
  }
}
