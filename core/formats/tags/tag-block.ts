import type { Cover, Tags } from '../types.ts';
import { neutralName } from './names.ts';
import { takeReplayGain } from './replay-gain.ts';

export interface TagBlock {
  tags: Tags;
  hasCover: boolean;
  /** Only when asked for. */
  cover?: Cover;
}

export interface TagOptions {
  withCover?: boolean;
}

/** A value under its upper-case Vorbis name. Every tag format is brought to this shape. */
export type Field = [name: string, value: string];

export const NO_TAGS: TagBlock = Object.freeze({ tags: Object.freeze({}), hasCover: false });

export const VALUE_SEPARATOR = '; ';

const ALIASES = new Map([
  ['ALBUM ARTIST', 'ALBUMARTIST'],
  ['ALBUM_ARTIST', 'ALBUMARTIST'],
  ['YEAR', 'DATE'],
  ['TRACK', 'TRACKNUMBER'],
  ['TOTALTRACKS', 'TRACKTOTAL'],
  ['DISC', 'DISCNUMBER'],
  ['TOTALDISCS', 'DISCTOTAL'],
  ['MOVEMENTNUMBER', 'MOVEMENT'],
  ['DESCRIPTION', 'COMMENT'],
]);

/** The name under which `Tags` keeps a tag that a file stores as `written`. */
export function keptName(written: string): string {
  return ALIASES.get(written) ?? written;
}

export const TEXTS = [
  ['TITLE', 'title'],
  ['ARTIST', 'artist'],
  ['ALBUM', 'album'],
  ['ALBUMARTIST', 'albumArtist'],
  ['COMPOSER', 'composer'],
  ['GENRE', 'genre'],
  ['WORK', 'work'],
  ['MOVEMENTNAME', 'movement'],
  ['COMMENT', 'comment'],
  ['ISRC', 'isrc'],
] as const;

/** A number may carry its total, as in "3/12". */
const COUNTS = [
  ['TRACKTOTAL', 'trackTotal', undefined],
  ['DISCTOTAL', 'discTotal', undefined],
  ['TRACKNUMBER', 'trackNumber', 'trackTotal'],
  ['DISCNUMBER', 'discNumber', 'discTotal'],
  ['MOVEMENT', 'movementNumber', undefined],
] as const;

type Values = Map<string, string[]>;

function groupValues(fields: Field[]): Values {
  const values: Values = new Map();
  const seen = new Set<string>();
  for (const [written, text] of fields) {
    const name = keptName(written);
    const value = text.trim();
    if (name === '' || value === '') continue;
    const list = values.get(name);
    if (!list) values.set(name, [value]);
    else if (value !== list[0] && !seen.has(`${name}=${value}`)) {
      seen.add(`${name}=${value}`);
      list.push(value);
    }
  }
  return values;
}

function take(values: Values, name: string): string[] | undefined {
  const list = values.get(name);
  if (list) values.delete(name);
  return list;
}

function takeCounts(values: Values, tags: Tags): void {
  for (const [name, key, totalKey] of COUNTS) {
    const text = values.get(name)?.[0];
    const match = text && /^(\d{1,6})\.?(?:\s*(?:\/|of)\s*(\d{0,6}))?$/.exec(text);
    if (!match) continue;
    values.delete(name);
    if (Number(match[1]) > 0) tags[key] = Number(match[1]);
    if (totalKey && Number(match[2]) > 0) tags[totalKey] ??= Number(match[2]);
  }
}

/** Several values of one name are joined, each once. What has no place of its own is kept in `other`. */
export function tagsFromFields(fields: Field[]): Tags {
  const values = groupValues(fields);
  const tags: Tags = {};
  takeCounts(values, tags);
  // Some taggers put the movement's name where others put its number.
  if (values.has('MOVEMENT') && !values.has('MOVEMENTNAME')) values.set('MOVEMENTNAME', take(values, 'MOVEMENT')!);
  const several: [string, string[]][] = [];
  const joined = (name: string, list: string[]): string => {
    if (list.length > 1) several.push([name, list]);
    return list.join(VALUE_SEPARATOR);
  };
  for (const [name, key] of TEXTS) {
    const list = take(values, name);
    if (list) tags[key] = joined(name, list);
  }
  const date = take(values, 'DATE');
  if (date) tags.date = date.reduce((fullest, next) => (next.length > fullest.length ? next : fullest));
  const compilation = take(values, 'COMPILATION');
  if (compilation) tags.compilation = /^(1|true|yes)$/i.test(compilation[0]);
  const replayGain = takeReplayGain(values);
  if (replayGain) tags.replayGain = replayGain;
  if (values.size > 0) tags.other = Object.fromEntries([...values].map(([name, list]) => [name, joined(name, list)]));
  if (several.length > 0) tags.several = Object.fromEntries(several);
  return tags;
}

/** Where both have a tag, `preferred` wins. */
export function mergeTags(preferred: Tags, fallback: Tags): Tags {
  const tags = { ...fallback, ...preferred };
  if (preferred.other && fallback.other) {
    const taken = new Set(Object.keys(preferred.other).map(neutralName));
    const rest = Object.entries(fallback.other).filter(([name]) => !taken.has(neutralName(name)));
    tags.other = { ...Object.fromEntries(rest), ...preferred.other };
  }
  if (preferred.several && fallback.several) tags.several = { ...fallback.several, ...preferred.several };
  if (preferred.replayGain && fallback.replayGain)
    tags.replayGain = { ...fallback.replayGain, ...preferred.replayGain };
  return tags;
}

/** Earlier blocks win. */
export function mergeTagBlocks(...blocks: (TagBlock | undefined)[]): TagBlock {
  const present = blocks.filter((block) => block !== undefined);
  const cover = present.find((block) => block.cover)?.cover;
  return {
    tags: present.reduce<Tags>((tags, block) => mergeTags(tags, block.tags), {}),
    hasCover: present.some((block) => block.hasCover),
    ...(cover && { cover }),
  };
}
