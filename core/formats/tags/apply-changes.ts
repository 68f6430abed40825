import type { Tags } from '../types.ts';
import { creditChanges, type Person } from './credits.ts';
import { type Detail, DETAIL_NAMES, DETAILS } from './detail-fields.ts';
import { ROLE_NAMES, ROLES, type Role } from './roles.ts';
import { VALUE_SEPARATOR } from './tag-block.ts';
import { valuesOf, withValues } from './values.ts';

/** What is left out stays as it is, and null removes. */
export interface TagChanges {
  /** `other` and `replayGain` are each replaced as a whole. */
  tags?: { [Key in keyof Tags]?: Tags[Key] | null };
  details?: { [Key in Detail]?: string | null };
  /** Everyone who is to be in each given role. */
  credits?: { [Key in Role]?: Person[] | null };
  /** Any tag by its name, such as LYRICS. */
  values?: Record<string, string[] | null>;
}

/** A new artist must not keep the old one's list of people, sort name and id. */
function withoutOldPeople(before: Tags, after: Tags): Tags {
  const [was, now] = [valuesOf(before), valuesOf(after)];
  const isSame = (name: string): boolean =>
    was.get(name)?.join(VALUE_SEPARATOR) === now.get(name)?.join(VALUE_SEPARATOR);
  const stale = Object.values(ROLES)
    .filter(({ tags }) => was.has(tags[0]) && !isSame(tags[0]))
    .flatMap(({ listTag, idTag, sortTags = [] }) => [listTag ?? '', idTag ?? '', ...sortTags])
    .filter(isSame);
  return withValues(after, Object.fromEntries(stale.map((name) => [name, null])));
}

/** The tags as a file would give them after the edit: trimmed, and with nothing blank. */
export function applyChanges(current: Tags, { tags = {}, details = {}, credits = {}, values = {} }: TagChanges): Tags {
  const given = Object.entries(tags).filter(([, value]) => value !== undefined);
  const fields = Object.fromEntries(given.map(([key, value]) => [key, value ?? undefined]));
  let result = withoutOldPeople(current, { ...current, ...fields });
  if (tags.trackNumber === null && !tags.other) result = withValues(result, { TRACKNUMBER: null });
  for (const detail of DETAIL_NAMES) {
    const text = details[detail];
    if (text === undefined) continue;
    const entries = DETAILS[detail].tags.map((name, index) => [
      name,
      index === 0 ? (text?.split(VALUE_SEPARATOR) ?? null) : null,
    ]);
    result = withValues(result, Object.fromEntries(entries));
  }
  for (const role of ROLE_NAMES)
    if (credits[role] !== undefined) result = withValues(result, creditChanges(result, role, credits[role] ?? []));
  return withValues(result, values);
}
