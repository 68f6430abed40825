import { join } from 'node:path';
import { creditsOf, divideIntoParts, summarisePart } from '../model/parts.ts';
import { nameKey, remembering, searchWords } from '../model/text.ts';
import type { TrackFacts } from '../model/track-facts.ts';
import { contentStamp } from '../scan/stamp.ts';
import type { Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import { rebuildAlbums } from './album-rows.ts';
import { registerCover } from './cover-ids.ts';
import { currentGeneration, departTrack, indexTrack, saveTrack, type TrackRow, unindexTrack } from './track-rows.ts';

export interface FolderRow {
  id: number;
  path: string;
  coverId: string | null;
}

interface OldPart {
  id: number;
  key: string;
  titleKey: string;
  albumId: number;
}

const nameWords = remembering(searchWords);

/** Keeps the parts, credits, albums and search index in step with the tracks, through one transaction. */
export class Catalogue {
  readonly store: Store;
  readonly generation: number;
  readonly #staleFolders = new Set<number>();
  readonly #staleTitles = new Set<string>();
  readonly #albumsAtRisk = new Set<number>();
  /** Written last and together, as FTS5 starts a new segment whenever other statements come between. */
  readonly #staleWords = new Set<number>();
  readonly #newWords = new Map<number, TrackFacts>();

  static change<T>(store: Store, change: (catalogue: Catalogue) => T): T {
    return store.write(() => {
      const catalogue = new Catalogue(store);
      const result = change(catalogue);
      catalogue.#finish();
      return result;
    });
  }

  private constructor(store: Store) {
    this.store = store;
    this.generation = currentGeneration(store);
  }

  tracksIn(folderId: number): TrackRow[] {
    return this.store.all('SELECT * FROM tracks WHERE folderId = ?', folderId);
  }

  /** Says that the tracks of a folder were changed in the table. */
  touchFolder(folderId: number): void {
    this.#staleFolders.add(folderId);
  }

  touchAlbumsUnder(path: string): void {
    const sql = `SELECT titleKey FROM folders f JOIN parts p ON p.folderId = f.id WHERE ${IN_SUBTREE}`;
    for (const title of this.store.column<string>(sql, subtree(path))) this.#staleTitles.add(title);
  }

  /** With no facts, the id is only taken out of the index. */
  reindex(id: number, facts?: TrackFacts): void {
    this.#staleWords.add(id);
    if (facts) this.#newWords.set(id, facts);
    else this.#newWords.delete(id);
  }

  depart({ id, folderId }: { id: number; folderId: number }): void {
    departTrack(this.store, id);
    this.reindex(id);
    this.touchFolder(folderId);
  }

  /** Gives the parts of an album another's id, which they keep if that album is left with no parts of its own. */
  offerAlbumId(from: number, to: number): void {
    this.store.run('UPDATE parts SET albumId = ? WHERE albumId = ?', to, from);
    this.#albumsAtRisk.add(from);
  }

  /** `tracks` are all that the folder now has. Those that carry `info` are saved. */
  arrange(folder: FolderRow, tracks: TrackRow[]): void {
    const { store } = this;
    const oldParts = store.all<OldPart>('SELECT id, key, titleKey, albumId FROM parts WHERE folderId = ?', folder.id);
    const unused = new Map(oldParts.map((part) => [part.key, part]));
    const albumOfPart = new Map(oldParts.map((part) => [part.id, part.albumId]));
    for (const old of oldParts) {
      store.run('DELETE FROM credits WHERE partId = ?', old.id);
      this.#staleTitles.add(old.titleKey);
      this.#albumsAtRisk.add(old.albumId);
    }
    for (const [key, members] of divideIntoParts(tracks)) {
      const old = unused.get(key);
      unused.delete(key);
      // A retitled album keeps its id by way of its tracks.
      const albumId = old?.albumId ?? albumOfPart.get(members[0].partId) ?? 0;
      const partId = this.#savePart(folder, { id: old?.id, key, albumId }, members);
      for (const track of members) this.#place(folder.id, partId, track);
    }
    for (const { id } of unused.values()) store.run('DELETE FROM parts WHERE id = ?', id);
    this.#staleFolders.delete(folder.id);
  }

  #savePart(folder: FolderRow, part: { id?: number; key: string; albumId: number }, tracks: TrackRow[]): number {
    const { store } = this;
    const online = tracks.filter((track) => track.lostIn === null);
    const pictured = (online.length > 0 ? online : tracks).find((track) => track.hasCover);
    const titleKey = nameKey(tracks[0].album);
    const id = store.run(
      `INSERT OR REPLACE INTO parts (id, folderId, key, titleKey, albumId, trackCount, onlineCount, seconds, coverId, summary)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      part.id ?? null,
      folder.id,
      part.key,
      titleKey,
      part.albumId,
      tracks.length,
      online.length,
      tracks.reduce((sum, track) => sum + track.seconds, 0),
      pictured ? registerCover(store, join(folder.path, pictured.file), contentStamp(pictured.stamp)) : folder.coverId,
      JSON.stringify(summarisePart(tracks)),
    );
    for (const { role, key, name, trackCount } of creditsOf(tracks))
      store.run('INSERT INTO credits VALUES (?, ?, ?, ?, ?, ?)', role, key, id, name, nameWords(name), trackCount);
    this.#staleTitles.add(titleKey);
    return id;
  }

  #place(folderId: number, partId: number, track: TrackRow): void {
    if (track.id && track.partId !== partId)
      this.store.run('UPDATE tracks SET partId = ? WHERE id = ?', partId, track.id);
    track.partId = partId;
    if (track.info === undefined) return;
    if (track.id) this.#staleWords.add(track.id);
    this.#newWords.set(saveTrack(this.store, folderId, this.generation, track), track);
  }

  #finish(): void {
    const { store } = this;
    for (const id of this.#staleFolders)
      this.arrange(store.get<FolderRow>('SELECT id, path, coverId FROM folders WHERE id = ?', id)!, this.tracksIn(id));
    for (const title of this.#staleTitles) for (const id of rebuildAlbums(store, title)) this.#albumsAtRisk.add(id);
    for (const id of this.#albumsAtRisk)
      store.run('DELETE FROM albums WHERE id = ? AND NOT EXISTS (SELECT 1 FROM parts WHERE albumId = ?)', id, id);
    for (const id of [...this.#staleWords].sort((a, b) => a - b)) unindexTrack(store, id);
    for (const [id, facts] of [...this.#newWords].sort(([a], [b]) => a - b)) indexTrack(store, id, facts);
  }
}
