import { trackCredits } from '../model/credits.ts';
import type { FolderTrack } from '../model/parts.ts';
import { catalogueWords, remembering, searchWords, signWords } from '../model/text.ts';
import { extrasOf } from '../model/track-facts.ts';
import { LIST, type Store } from '../store/store.ts';

/** A typo is forgiven only in such words. */
const SPELLABLE = /(?<= )[a-zа-яёα-ω]{3,30}(?= )/g;

const wordsAndSigns = (text: string): string => `${searchWords(text)} ${signWords(text).join(' ')}`;
const sharedWords = remembering(wordsAndSigns);

/** What a search looks at: the track's own title, and all else that is said of it. */
export function searchedTexts(track: FolderTrack): { title: string; other: string } {
  const { title, work, movement, artist, album, albumArtist, composer, genre, year } = track;
  const titles = [title, ...[work, movement].filter((name) => name && !title.includes(name))];
  const people = track.credits
    ? trackCredits(track).flatMap(({ name, sortName, instrument }) => [name, sortName, instrument])
    : [];
  const { discSubtitle, albumVersion } = extrasOf(track);
  const release = [
    track.label,
    catalogueWords(track.catalogueNumber),
    track.originalDate?.slice(0, 4),
    discSubtitle,
    albumVersion,
  ];
  const others = new Set([artist, album, albumArtist, composer, genre, year, ...people, ...release]);
  return { title: titles.join(' '), other: [...others].filter(Boolean).join(' ') };
}

/** One transaction's changes to the search index. FTS5 starts a new segment whenever other statements come between. */
export class WordIndex {
  readonly #stale = new Set<number>();
  readonly #fresh = new Map<number, FolderTrack>();
  readonly #albums = new Set<number>();

  /** For an album that was stored or deleted. */
  touchAlbum(id: number): void {
    this.#albums.add(id);
  }

  remove(id: number): void {
    this.#stale.add(id);
    this.#fresh.delete(id);
  }

  add(id: number, track: FolderTrack): void {
    this.#fresh.set(id, track);
  }

  write(store: Store): void {
    for (const id of [...this.#stale].sort((a, b) => a - b)) store.run('DELETE FROM trackWords WHERE rowid = ?', id);
    const texts = new Set<string>();
    for (const [id, track] of [...this.#fresh].sort(([a], [b]) => a - b)) {
      const { title, other } = searchedTexts(track);
      const words = [wordsAndSigns(title), sharedWords(other)];
      store.run('INSERT INTO trackWords (rowid, title, other) VALUES (?, ?, ?)', id, words);
      texts.add(words[0]).add(words[1]);
    }
    if (this.#albums.size > 0) {
      const albums = JSON.stringify([...this.#albums]);
      store.run(`DELETE FROM albumWords WHERE rowid IN ${LIST}`, albums);
      store.run(`INSERT INTO albumWords (rowid, words) SELECT id, words FROM albums WHERE id IN ${LIST}`, albums);
    }
    const vocabulary = JSON.stringify([...new Set([...texts].join(' ').match(SPELLABLE))]);
    if (texts.size > 0)
      store.run('INSERT OR IGNORE INTO vocabulary SELECT length(value), value FROM json_each(?)', vocabulary);
  }
}
