/** The replies that sum songs up by their tags. */
import { line, lines } from './lines.ts';
import type { SongTable } from './song-table.ts';
import type { Tag } from './types.ts';

const ABSENT = [''];

/** Each value of a tag, with the rows that have it. */
export function groupsOf(table: SongTable, rows: number[], tag: Tag): Map<string, number[]> {
  const column = table.column(tag);
  const groups = new Map<string, number[]>();
  // Neighbours mostly agree, so a run of them is looked up once.
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const values = column[rows[start]];
    while (end < rows.length && column[rows[end]] === values) end++;
    for (const value of values?.list ?? ABSENT) {
      const group = groups.get(value);
      if (!group) groups.set(value, rows.slice(start, end));
      else for (let at = start; at < end; at++) group.push(rows[at]);
    }
  }
  return groups;
}

function groupText(table: SongTable, rows: number[], tag: Tag, inner: (rows: number[]) => string): string {
  const groups = groupsOf(table, rows, tag);
  return [...groups.keys()].sort().reduce((text, value) => text + line(tag, value) + inner(groups.get(value)!), '');
}

/** `tags` runs from the outermost group to the tag that is listed. */
export function listText(table: SongTable, rows: number[], tags: Tag[]): string {
  const inner = tags.slice(1);
  return groupText(table, rows, tags[0], (group) => (inner.length > 0 ? listText(table, group, inner) : ''));
}

export function playingTime({ songs }: SongTable, rows: number[]): number {
  return Math.floor(rows.reduce((sum, row) => sum + songs[row].seconds, 0));
}

export function countText(table: SongTable, rows: number[], group?: Tag): string {
  if (group) return groupText(table, rows, group, (part) => countText(table, part));
  return lines({ songs: rows.length, playtime: playingTime(table, rows) });
}
