import { dirname } from 'node:path';
import { joinIntoAlbums } from '../model/albums.ts';
import { catalogueWords, nameKey, searchWords, sortKey } from '../model/text.ts';
import {
  albumArtistNames,
  discShifts,
  formatRank,
  type Part,
  type Recording,
  VARIOUS_ARTISTS,
  type Version,
} from '../model/versions.ts';
import type { Store } from '../store/store.ts';
import { personSort } from './names.ts';

interface StoredPart extends Part {
  albumId: number;
  versionId: number;
  versionRank: number;
  discShift: number;
  coverId: string | null;
}

/** More names than this make an album a collection, which a search for one of them should not offer. */
const MOST_SEARCHED_NAMES = 4;
/** An opera has a cast, and a jazz album its personnel. */
const MOST_SEARCHED_PERFORMERS = 24;

/** The picture above the disc folders serves when the discs have none of their own. */
function coverOf(store: Store, { parts, home }: Version<StoredPart>): string | undefined {
  const own = parts.find((part) => part.coverId)?.coverId;
  if (own) return own;
  const spread = parts.some((part) => part.folder !== parts[0].folder);
  const above = home !== parts[0].folder ? home : spread ? dirname(home) : undefined;
  return above && store.value<string>('SELECT coverId FROM folders WHERE path = ? AND coverId IS NOT NULL', above);
}

function albumWords({ artist, parts, year }: Version, ofAllVersions: Part[]): string {
  const few = (names: string[], most = MOST_SEARCHED_NAMES): string[] => (new Set(names).size <= most ? names : []);
  const texts = [
    ...parts.map((part) => part.title),
    artist,
    ...few(parts.flatMap((part) => part.artists)),
    ...few(parts.flatMap((part) => part.composers)),
    ...few(
      parts.flatMap((part) => part.performers ?? []),
      MOST_SEARCHED_PERFORMERS,
    ),
    ...ofAllVersions.flatMap((part) => [part.label, catalogueWords(part.catalogueNumber), part.originalYear]),
  ];
  return searchWords([...new Set(texts), year].join(' '));
}

function saveAlbum(store: Store, id: number | undefined, versions: Version<StoredPart>[]): number {
  const [main] = versions;
  const { title } = main.parts[0];
  const parts = versions.flatMap((version) => version.parts);
  const names = albumArtistNames(main);
  return store.run(
    `INSERT OR REPLACE INTO albums VALUES (?${', ?'.repeat(19)})`,
    id ?? null,
    title,
    sortKey(main.parts[0].titleSort ?? title),
    main.artist,
    personSort(store, names[0] ?? main.artist),
    `\n${names.map(nameKey).join('\n')}\n`,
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
    albumWords(main, parts),
    parts.find((part) => part.originalYear)?.originalYear ?? null,
  );
}

function recordingsOf(store: Store, partId: number): () => Recording[] {
  const sql =
    'SELECT title, fileSort, seconds, sound FROM tracks WHERE partId = ? ORDER BY disc, coalesce(sideOrder, number), fileSort, track';
  let recordings: Recording[] | undefined;
  return () => (recordings ??= store.all<Recording>(sql, partId));
}

/** Rebuilds the albums that have one title. Gives their ids, and those that their parts had before, which may now be unused. */
export function rebuildAlbums(store: Store, titleKey: string): number[] {
  const parts = store
    .all<StoredPart & { summary: string }>(
      `SELECT p.id, f.path AS folder, albumId, versionId, versionRank, discShift, trackCount, onlineCount, seconds, p.coverId, summary
       FROM parts p JOIN folders f ON f.id = p.folderId WHERE titleKey = ?`,
      titleKey,
    )
    .map((row): StoredPart => Object.assign(JSON.parse(row.summary), row, { recordings: recordingsOf(store, row.id) }));
  const taken = new Set([0]);
  // When some of an album's tracks are retitled, the id stays with the old title.
  const isFree = (id: number): boolean =>
    !taken.has(id) &&
    (!store.value('SELECT 1 FROM parts WHERE albumId = ? AND titleKey != ?', id, titleKey) ||
      nameKey(store.value<string>('SELECT title FROM albums WHERE id = ?', id) ?? '') === titleKey);

  for (const versions of joinIntoAlbums(parts)) {
    const oldIds = versions.flatMap((version) => version.parts.map((part) => part.albumId)).sort((a, b) => a - b);
    const albumId = saveAlbum(store, oldIds.find(isFree), versions);
    taken.add(albumId);
    for (const [rank, version] of versions.entries()) {
      const versionId = Math.min(...version.parts.map((part) => part.id));
      for (const [part, shift] of discShifts(version)) {
        const now = [albumId, versionId, rank, shift];
        if (now.join() !== [part.albumId, part.versionId, part.versionRank, part.discShift].join())
          store.run(
            'UPDATE parts SET albumId = ?, versionId = ?, versionRank = ?, discShift = ? WHERE id = ?',
            now,
            part.id,
          );
      }
    }
  }
  return [...taken, ...parts.map((part) => part.albumId)].filter((id) => id > 0);
}
