// A tag may hold megabytes. What is shown, stored and sent about is cut short.
import type { MediaInfo, Tags } from '../types.ts';
import { TEXTS, VALUE_SEPARATOR } from './tag-block.ts';

const LONGEST_NAME = 4000;
const LONGEST_COMMENT = 8000;
/** Room for lyrics or a cue sheet. Once it is used up, each further tag has only a line. */
const ROOM_FOR_OTHERS = 40_000;
const LINE = 200;
const MOST_OTHERS = 200;

function cut(text: string, longest: number): string {
  // A slice would keep the whole text in memory.
  return text.length <= longest
    ? text
    : `${Buffer.from(text.slice(0, longest - 1).replace(/[\ud800-\udbff]$/, '')).toString()}…`;
}

function isShort(texts: object): boolean {
  const values = Object.values(texts);
  return values.length <= MOST_OTHERS && values.every((value) => typeof value !== 'string' || value.length <= LINE);
}

export function shortTags(tags: Tags): Tags {
  if (isShort(tags) && (!tags.other || (isShort(tags.other) && isShort(Object.keys(tags.other))))) return tags;
  const short = { ...tags };
  for (const [, key] of [...TEXTS, ['DATE', 'date'] as const])
    if (tags[key]) short[key] = cut(tags[key], key === 'comment' ? LONGEST_COMMENT : LONGEST_NAME);
  let room = ROOM_FOR_OTHERS;
  if (tags.other)
    short.other = Object.fromEntries(
      Object.entries(tags.other)
        .slice(0, MOST_OTHERS)
        .map(([name, whole]) => {
          const text = cut(whole, Math.max(room, LINE));
          room -= text.length;
          return [cut(name, LINE), text];
        }),
    );
  if (tags.several) {
    const textOf = (name: string): unknown =>
      short.other?.[name] ?? short[TEXTS.find(([known]) => known === name)?.[1] ?? 'date'];
    const lists = Object.entries(tags.several).filter(([name, list]) => list.join(VALUE_SEPARATOR) === textOf(name));
    if (lists.length > 0) short.several = Object.fromEntries(lists);
    else delete short.several;
  }
  return short;
}

export function withShortTags(info: MediaInfo): MediaInfo {
  const tags = shortTags(info.tags);
  if (tags === info.tags && !info.tracks) return info;
  const tracks = info.tracks?.map((track) => ({ ...track, tags: shortTags(track.tags) }));
  return { ...info, tags, ...(tracks && { tracks }) };
}
