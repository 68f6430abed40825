import { dirname } from 'node:path';
import { formatRank, joinIntoAlbums, type Part, VARIOUS_ARTISTS, type Version } from '../model/albums.ts';
import { nameKey, searchWords, sortKey, splitNames } from '../model/text.ts';
import type { Store } from '../store/store.ts';

interface StoredPart extends Part {
  albumId: number;
  versionId: number;
  versionRank: number;
  coverId: string | null;
}

/** More names than this make an album a collection, which a search for one of them should not offer. */
const MOST_SEARCHED_NAMES = 4;

/** The picture above the disc folders serves when the discs have none of their own. */
function coverOf(store: Store, { parts, home }: Version<StoredPart>): string | undefined {
  const own = parts.find((part) => part.coverId)?.coverId;
  if (own) return own;
  const spread = parts.some((part) => part.folder !== parts[0].folder);
  const above = home !== parts[0].folder ? home : spread ? dirname(home) : undefined;
  return above && store.value<string>('SELECT coverId FROM folders WHERE path = ? AND coverId IS NOT NULL', above);
}

function albumWords(title: string, { artist, parts, year }: Version<Part>): string {
  const few = (names: string[]): string[] => (new Set(names).size <= MOST_SEARCHED_NAMES ? names : []);
  const names = [...few(parts.flatMap((part) => part.artists)), ...few(parts.flatMap((part) => part.composers))];
  return searchWords([...new Set([title, artist, ...names]), year].join(' '));
}

function saveAlbum(store: Store, id: number | undefined, versions: Version<StoredPart>[]): number {
  const [main] = versions;
  const { title } = main.parts[0];
  const parts = versions.flatMap((version) => version.parts);
  return store.run(
    `INSERT OR REPLACE INTO albums VALUES (?${', ?'.repeat(18)})`,
    id ?? null,
    title,
    sortKey(title),
    main.artist,
    sortKey(main.artist),
    `\n${splitNames(main.artist).map(nameKey).join('\n')}\n`,
    versions.find((version) => version.year)?.year ?? null,
    parts.find((part) => part.genre)?.genre ?? null,
    versions
      .values()
      .map((version) => coverOf(store, version))
      .find(Boolean) ?? null,
    main.trackCount,
    main.seconds,
    JSON.stringify(main.format),
    formatRank(main.format),
    versions.length,
    Number(main.artist === VARIOUS_ARTISTS || main.parts.some((part) => part.compilation)),
    Number(main.onlineCount > 0),
    Number(parts.some((part) => part.favourite)),
    Math.min(...parts.map((part) => part.addedAt)),
    albumWords(title, main),
  );
}

/** Rebuilds the albums that have one title. Gives the ids that their parts had before, some of which may now be unused. */
export function rebuildAlbums(store: Store, titleKey: string): number[] {
  const parts = store
    .all<StoredPart & { summary: string }>(
      `SELECT p.id, f.path AS folder, albumId, versionId, versionRank, trackCount, onlineCount, seconds, p.coverId, summary
       FROM parts p JOIN folders f ON f.id = p.folderId WHERE titleKey = ?`,
      titleKey,
    )
    .map((row): StoredPart => Object.assign(JSON.parse(row.summary), row));
  const taken = new Set([0]);
  // When some of an album's tracks are retitled, the id stays with the old title.
  const isFree = (id: number): boolean =>
    !taken.has(id) &&
    (!store.value('SELECT 1 FROM parts WHERE albumId = ? AND titleKey != ?', id, titleKey) ||
      nameKey(store.value<string>('SELECT title FROM albums WHERE id = ?', id)) === titleKey);

  for (const versions of joinIntoAlbums(parts)) {
    const oldIds = versions.flatMap((version) => version.parts.map((part) => part.albumId)).sort((a, b) => a - b);
    const albumId = saveAlbum(store, oldIds.find(isFree), versions);
    taken.add(albumId);
    for (const [rank, version] of versions.entries()) {
      const versionId = Math.min(...version.parts.map((part) => part.id));
      for (const part of version.parts)
        if (part.albumId !== albumId || part.versionId !== versionId || part.versionRank !== rank)
          store.run(
            'UPDATE parts SET albumId = ?, versionId = ?, versionRank = ? WHERE id = ?',
            albumId,
            versionId,
            rank,
            part.id,
          );
    }
  }
  return parts.map((part) => part.albumId);
}
