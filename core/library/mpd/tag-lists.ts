/** The replies that sum songs up by their tags. */
import { line, lines } from './lines.ts';
import { tagReader, type Song, type Values } from './song.ts';
import type { Tag } from './types.ts';

const ABSENT = [''];

/** Each value of a tag in order, with the songs that have it. */
function groupsOf(songs: Song[], tag: Tag): [string, Song[]][] {
  const read = tagReader(tag);
  const groups = new Map<string, Song[]>();
  for (const song of songs) {
    for (const value of read(song)?.list ?? ABSENT) {
      const group = groups.get(value);
      if (group) group.push(song);
      else groups.set(value, [song]);
    }
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
}

export function distinctValues(songs: Song[], tag: Tag): string[] {
  const read = tagReader(tag);
  const found = new Set<string>();
  let last: Values | undefined | null = null;
  for (const song of songs) {
    const values = read(song);
    // Neighbours mostly agree.
    if (values !== last) for (const value of values?.list ?? ABSENT) found.add(value);
    last = values;
  }
  return [...found];
}

/** `tags` runs from the outermost group to the tag that is listed. */
export function listText(songs: Song[], [tag, ...inner]: Tag[]): string {
  if (inner.length > 0)
    return groupsOf(songs, tag)
      .map(([value, group]) => line(tag, value) + listText(group, inner))
      .join('');
  return distinctValues(songs, tag)
    .sort()
    .map((value) => `${tag}: ${value}\n`)
    .join('');
}

export function playingTime(songs: Song[]): number {
  return Math.floor(songs.reduce((sum, { seconds }) => sum + seconds, 0));
}

export function countText(songs: Song[], group?: Tag): string {
  if (group)
    return groupsOf(songs, group)
      .map(([value, part]) => line(group, value) + countText(part))
      .join('');
  return lines({ songs: songs.length, playtime: playingTime(songs) });
}
