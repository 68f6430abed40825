import { join } from 'node:path';
import { kindOf, type ListedRole, namesIn, partCredits } from '../model/credits.ts';
import { divideIntoParts, summarisePart, titleKeyOf } from '../model/parts.ts';
import { fold, remembering, searchWords } from '../model/text.ts';
import { stemOf } from '../model/path-names.ts';
import { contentStamp } from '../scan/stamp.ts';
import { isSmallChange, noteArrangement, type Touched } from '../store/arranged.ts';
import { LIST, type Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import { rebuildAlbums } from './album-rows.ts';
import { withCorrections } from './corrections.ts';
import { registerCover } from './cover-ids.ts';
import { Names, personSort } from './names.ts';
import { saveRuns } from './runs.ts';
import { currentGeneration, departTrack, saveTrack, type TrackRow } from './track-rows.ts';
import { WordIndex } from './word-index.ts';

export interface FolderRow {
  id: number;
  path: string;
  coverId: string | null;
  namedCovers: string | null;
}

interface OldPart {
  id: number;
  key: string;
  titleKey: string;
  albumId: number;
}

const nameWords = remembering(searchWords);

/** A picture that has the name of the tracks' image or sheet. */
function namedCover({ namedCovers }: FolderRow, { file, track }: TrackRow): string | undefined {
  if (!namedCovers || !track) return undefined;
  return new Map(JSON.parse(namedCovers) as [string, string][]).get(fold(stemOf(file)));
}

/** Keeps the parts, credits, names, albums and search index in step with the tracks, through one transaction. */
export class Catalogue {
  readonly store: Store;
  readonly generation: number;
  readonly names: Names;
  readonly #rowsChanged: number;
  readonly #words = new WordIndex();
  readonly #staleFolders = new Set<number>();
  readonly #staleTracks = new Set<number>();
  readonly #staleTitles = new Set<string>();
  readonly #albumsAtRisk = new Set<number>();
  readonly #replaced: Touched = { parts: [], names: [] };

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
    this.names = new Names(store);
    this.#rowsChanged = store.rowsChanged();
  }

  tracksIn(folderId: number): TrackRow[] {
    return this.store.all('SELECT * FROM tracks WHERE folderId = ?', folderId);
  }

  /** Says that the tracks of a folder were changed in the table. */
  touchFolder(folderId: number): void {
    this.#staleFolders.add(folderId);
  }

  /** Says that a track's facts and words must be worked out again, as when its corrections have changed. */
  touchTrack({ id, folderId }: { id: number; folderId: number }): void {
    this.#staleTracks.add(id);
    this.touchFolder(folderId);
  }

  touchAlbumsUnder(path: string): void {
    const sql = `SELECT titleKey FROM folders f JOIN parts p ON p.folderId = f.id WHERE ${IN_SUBTREE}`;
    for (const title of this.store.column<string>(sql, subtree(path))) this.#staleTitles.add(title);
  }

  /** With no track, the id is only taken out of the index. */
  reindex(id: number, track?: TrackRow): void {
    this.#words.remove(id);
    if (track) this.#words.add(id, track);
  }

  depart({ id, folderId }: { id: number; folderId: number }): void {
    departTrack(this.store, id);
    this.reindex(id);
    this.touchFolder(folderId);
  }

  /** Gives the parts of an album another's id, which they keep if that album is left with no parts of its own. */
  offerAlbumId(from: number, to: number): void {
    const sql = 'UPDATE parts SET albumId = ? WHERE albumId = ? RETURNING id';
    for (const id of this.store.column(sql, to, from)) this.#replaced.parts.push(id);
    this.#albumsAtRisk.add(from);
  }

  /** `found` are all the tracks that the folder now has. Those that carry `info` are saved. */
  arrange(folder: FolderRow, found: TrackRow[]): void {
    const { store } = this;
    const tracks = found.map((track) =>
      this.#staleTracks.delete(track.id) || (track.info && track.corrections)
        ? withCorrections(store, folder.path, track)
        : track,
    );
    const oldParts = store.all<OldPart>('SELECT id, key, titleKey, albumId FROM parts WHERE folderId = ?', folder.id);
    const unused = new Map(oldParts.map((part) => [part.key, part]));
    const albumOfPart = new Map(oldParts.map((part) => [part.id, part.albumId]));
    for (const old of oldParts) {
      const sql = 'DELETE FROM credits WHERE partId = ? RETURNING role, key';
      for (const { role, key } of store.all<{ role: ListedRole; key: string }>(sql, old.id)) {
        this.names.doubt(kindOf(role), key);
        this.#replaced.names.push(key);
      }
      this.#replaced.parts.push(old.id);
      store.run('DELETE FROM runs WHERE partId = ?', old.id);
      this.#staleTitles.add(old.titleKey);
      this.#albumsAtRisk.add(old.albumId);
    }
    for (const [key, members] of divideIntoParts(tracks)) {
      const old = unused.get(key);
      unused.delete(key);
      // A retitled album keeps its id by way of its tracks.
      const albumId = old?.albumId ?? albumOfPart.get(members[0].partId) ?? 0;
      const partId = this.#savePart(folder, { id: old?.id, key, albumId }, members);
      const sortOf = remembering((name) => personSort(store, name));
      for (const track of members) this.#place(folder.id, partId, track, sortOf);
      saveRuns(store, partId, members);
    }
    for (const { id } of unused.values()) store.run('DELETE FROM parts WHERE id = ?', id);
    this.#staleFolders.delete(folder.id);
  }

  #savePart(folder: FolderRow, part: { id?: number; key: string; albumId: number }, tracks: TrackRow[]): number {
    const { store } = this;
    const online = tracks.filter((track) => track.lostIn === null);
    const pictured = (online.length > 0 ? online : tracks).find((track) => track.hasCover);
    const titleKey = titleKeyOf(part.key, tracks[0]);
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
      pictured
        ? registerCover(store, join(folder.path, pictured.file), contentStamp(pictured.stamp))
        : (namedCover(folder, tracks[0]) ?? folder.coverId),
      JSON.stringify(summarisePart(tracks)),
    );
    for (const credit of partCredits(tracks)) {
      const { role, key, name, trackCount, sortName = null, id: personId = null, instruments } = credit;
      const values = [
        role,
        key,
        id,
        name,
        nameWords(name),
        trackCount,
        sortName,
        personId,
        [...instruments].join('\n') || null,
      ];
      store.run('INSERT INTO credits VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', values);
      this.names.note(credit);
    }
    this.#staleTitles.add(titleKey);
    return id;
  }

  #place(folderId: number, partId: number, track: TrackRow, sortOf: (name: string) => string): void {
    const [composer] = namesIn(track, 'composer');
    const artistSort = sortOf(namesIn(track, 'artist')[0] ?? track.artist);
    const composerSort = composer ? sortOf(composer) : null;
    if (track.id && (track.partId !== partId || track.artistSort !== artistSort || track.composerSort !== composerSort))
      this.store.run(
        'UPDATE tracks SET partId = ?, artistSort = ?, composerSort = ? WHERE id = ?',
        partId,
        artistSort,
        composerSort,
        track.id,
      );
    Object.assign(track, { partId, artistSort, composerSort });
    if (track.info === undefined) return;
    if (track.id) this.#words.remove(track.id);
    track.id = saveTrack(this.store, folderId, this.generation, track);
    this.#words.add(track.id, track);
  }

  #finish(): void {
    const { store, names } = this;
    const creditedIn =
      "SELECT folderId FROM credits c JOIN parts p ON p.id = c.partId WHERE role IN ('artist', 'composer') AND c.key = ?";
    do {
      for (const id of this.#staleFolders) {
        const folder = store.get<FolderRow>('SELECT id, path, coverId, namedCovers FROM folders WHERE id = ?', id);
        this.arrange(folder!, this.tracksIn(id));
      }
      names.finish();
      for (const key of names.moved) for (const id of store.column(creditedIn, key)) this.touchFolder(id);
      names.moved.clear();
    } while (this.#staleFolders.size > 0);
    for (const title of this.#staleTitles) for (const id of rebuildAlbums(store, title)) this.#albumsAtRisk.add(id);
    for (const id of this.#albumsAtRisk) {
      store.run('DELETE FROM albums WHERE id = ? AND NOT EXISTS (SELECT 1 FROM parts WHERE albumId = ?)', id, id);
      this.#words.touchAlbum(id);
    }
    this.#words.write(store);
    if (store.rowsChanged() !== this.#rowsChanged) noteArrangement(store, this.#touched());
  }

  /** Any part with a title that was rebuilt may be in another album now. */
  #touched(): Touched | undefined {
    if (!isSmallChange(this.#staleTitles.size)) return undefined;
    const { parts, names } = this.#replaced;
    const titles = JSON.stringify([...this.#staleTitles]);
    const titled = this.store.column(`SELECT id FROM parts WHERE titleKey IN ${LIST}`, titles);
    return { parts: [...new Set([...parts, ...titled])], names };
  }
}
