import type { AudioFormat } from '../../audio.ts';
import { valuesOf } from '../../formats/tags/values.ts';
import type { TrackInfo } from '../../formats/types.ts';
import { line, durationText, oneLine, timeText } from './lines.ts';
import { TAG_NAMES, TAGS, type Detail, type Tag } from './types.ts';

const PLACES = new Map(TAG_NAMES.map((tag, place) => [tag, place]));
const PLACES_BY_OUR_NAME = new Map(TAG_NAMES.map((tag, place) => [TAGS[tag] as string, place]));
/** What stands in for a tag that a song lacks. */
const FALLBACKS: Partial<Record<Tag, Tag[]>> = {
  AlbumArtist: ['Artist'],
  ArtistSort: ['Artist'],
  AlbumSort: ['Album'],
  AlbumArtistSort: ['AlbumArtist', 'ArtistSort', 'Artist'],
  ComposerSort: ['Composer'],
};

/** The values of one tag. Songs that agree share one, so that it is kept, folded and matched only once. */
export interface Values {
  place: number;
  list: string[];
  folded?: string[];
  /** The last test that it met, and how that went. */
  testedBy?: unknown;
  passed?: boolean;
}

export interface Song {
  id: number;
  uri: string;
  foldedUri?: string;
  format: string;
  seconds: number;
  /** In seconds since 1970, or 0 where it is not known. */
  modified: number;
  tags: Values[];
}

export function formatText(format: AudioFormat): string {
  const { rate, channels } = format;
  if (format.kind === 'dsd')
    return rate % 44_100 === 0 ? `dsd${rate / 44_100}:${channels}` : `${rate / 8}:dsd:${channels}`;
  return `${rate}:${format.kind === 'float' ? 'f' : ([8, 16, 24].find((bits) => bits >= format.bits) ?? 32)}:${channels}`;
}

export function songMaker(): (
  id: number,
  uri: string,
  info: Pick<TrackInfo, 'format' | 'tags' | 'seconds'>,
  modified: number,
) => Song {
  const known = TAG_NAMES.map(() => new Map<string, Values>());
  const formats = new Map<string, string>();
  function shared(place: number, given: string[]): Values {
    const key = given.length === 1 ? given[0] : given.join('\0');
    let values = known[place].get(key);
    if (!values)
      known[place].set(
        key,
        (values = { place, list: given.map(oneLine), folded: undefined, testedBy: undefined, passed: false }),
      );
    return values;
  }
  return (id, uri, info, modified) => {
    const tags: Values[] = [];
    for (const [name, list] of valuesOf(info.tags)) {
      const place = PLACES_BY_OUR_NAME.get(name);
      if (place !== undefined) tags.push(shared(place, list));
    }
    const text = formatText(info.format);
    const format = formats.get(text) ?? text;
    formats.set(text, format);
    return {
      id,
      uri,
      foldedUri: undefined,
      format,
      seconds: info.seconds,
      modified,
      tags: tags.toSorted((a, b) => a.place - b.place),
    };
  };
}

/** Reads one tag of any song, or what stands in for it. */
export function tagReader(tag: Tag): (song: Song) => Values | undefined {
  const places = [tag, ...(FALLBACKS[tag] ?? [])].map((name) => PLACES.get(name));
  return ({ tags }) => {
    for (const place of places) for (const values of tags) if (values.place === place) return values;
    return undefined;
  };
}

export function songWriter(detail: Detail): (song: Song) => string {
  if (!detail) return ({ uri }) => `file: ${uri}\n`;
  const wanted = TAG_NAMES.map((tag) => detail.includes(tag));
  // The files of an album were mostly written within the same second.
  let time = { seconds: 0, text: '' };
  return ({ uri, modified, format, tags, seconds }) => {
    if (modified !== time.seconds)
      time = { seconds: modified, text: modified ? line('Last-Modified', timeText(modified)) : '' };
    let text = `file: ${uri}\n${time.text}Format: ${format}\n`;
    for (const { place, list } of tags)
      if (wanted[place]) for (const value of list) text += `${TAG_NAMES[place]}: ${value}\n`;
    return `${text}Time: ${Math.round(seconds)}\nduration: ${durationText(seconds)}\n`;
  };
}
