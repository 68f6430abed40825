// Several sources often describe one track. docs/tags.md gives their order.
import type { Tags } from '../types.ts';
import { neutralName } from './names.ts';
import { ROLES } from './roles.ts';
import { mergeTags } from './tag-block.ts';

/** What rippers write when they know nothing. */
const PLACEHOLDER =
  /^[[(<]?(unknown( (artist|title|album|genre|disc)( \(.*\))?)?|(audio ?)?track[ _-]?\d+|no (artist|title)|new (artist|title)|unbekannter (künstler|titel)|titel ?\d+|piste ?\d+|pista ?\d+|неизвестный исполнитель|без названия|\?[? ]*\?)[\])>]?$/i;
const MAY_BE_PLACEHOLDERS = ['title', 'artist', 'album', 'albumArtist', 'composer', 'genre'] as const;
const PEOPLE = [
  ['artist', ROLES.artist],
  ['albumArtist', ROLES.albumArtist],
  ['composer', ROLES.composer],
] as const;

export function isPlaceholder(text: string | undefined): boolean {
  return text === undefined || PLACEHOLDER.test(text);
}

export function withoutOthers(tags: Tags, isDropped: (neutralName: string) => boolean): Tags {
  const { other = {}, several = {}, ...rest } = tags;
  const kept = <T>(record: Record<string, T>): Record<string, T> | undefined => {
    const entries = Object.entries(record).filter(([name]) => !isDropped(neutralName(name)));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  return { ...rest, ...(kept(other) && { other: kept(other) }), ...(kept(several) && { several: kept(several) }) };
}

function over(preferred: Tags, fallback: Tags): Tags {
  const real = { ...preferred };
  for (const key of MAY_BE_PLACEHOLDERS)
    if (isPlaceholder(real[key]) && !isPlaceholder(fallback[key])) delete real[key];
  // One source's sort name or id must not be given to another source's person.
  const strangers = PEOPLE.filter(([key]) => real[key] && fallback[key] && real[key] !== fallback[key]).flatMap(
    ([, { listTag, idTag, sortTags = [] }]) => [listTag, idTag, ...sortTags],
  );
  return mergeTags(
    real,
    withoutOthers(fallback, (name) => strangers.includes(name)),
  );
}

/** Field by field, the first source that has more than a placeholder. */
export function trustedTags(...sources: (Tags | undefined)[]): Tags {
  return sources.reduceRight<Tags>((fallback, preferred) => (preferred ? over(preferred, fallback) : fallback), {});
}
