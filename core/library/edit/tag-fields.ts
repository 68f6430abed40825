/** Between the flat fields of the API and the tags of a file. */
import type { TagChanges as FileChanges } from '../../formats/tags/apply-changes.ts';
import { detailsOf } from '../../formats/tags/details.ts';
import { ROLE_NAMES, ROLES } from '../../formats/tags/roles.ts';
import { valuesOf } from '../../formats/tags/values.ts';
import type { Tags } from '../../formats/types.ts';
import { plainTagChanges, tagChanges } from '../requests.ts';
import type { SharedTags, TagChanges } from '../types.ts';

const PLAIN_FIELDS = plainTagChanges.keyof().options;
const FIELDS = tagChanges.keyof().options.filter((field) => field !== 'credits');
const DETAIL_FIELDS = Object.entries({
  albumSort: 'albumSort',
  titleSort: 'titleSort',
  label: 'label',
  catalogueNumber: 'catalogueNumber',
  originalDate: 'originalDate',
  discSubtitle: 'discSubtitle',
  edition: 'albumVersion',
} as const);
const SORT_FIELDS = Object.entries({
  artistSort: ROLES.artist,
  albumArtistSort: ROLES.albumArtist,
  composerSort: ROLES.composer,
});

export function fileChangesOf({ credits, ...fields }: TagChanges): FileChanges {
  const given = new Map(
    Object.entries(fields).flatMap(([field, value]) =>
      value === undefined ? [] : [[field, typeof value === 'string' ? value.trim() || null : value] as const],
    ),
  );
  const pick = (pairs: (readonly [field: string, name: string])[]): object =>
    Object.fromEntries(pairs.flatMap(([field, name]) => (given.has(field) ? [[name, given.get(field)]] : [])));
  const sortNames = SORT_FIELDS.filter(([field]) => given.has(field)).flatMap(([field, { sortTags = [] }]) =>
    sortTags.map((tag, at) => [tag, at === 0 && given.get(field) ? [String(given.get(field))] : null]),
  );
  return {
    tags: pick(PLAIN_FIELDS.map((field) => [field, field])),
    details: pick(DETAIL_FIELDS),
    credits: Object.fromEntries(
      Object.entries(credits ?? {}).map(([role, people]) => [role, people.map(withInstrument)]),
    ),
    values: Object.fromEntries(sortNames),
  };
}

/** Left out, a person would keep the instrument that they had. */
function withInstrument({ name, instrument = '' }: { name: string; instrument?: string }): {
  name: string;
  instrument: string;
} {
  return { name, instrument };
}

/** The names of the changed fields, as a listener would say them. */
export function changedFields({ credits = {}, ...fields }: TagChanges): string[] {
  const named = Object.keys(fields).filter((field) => fields[field as keyof typeof fields] !== undefined);
  return [...named, ...Object.keys(credits)].map((field) =>
    field.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
  );
}

function flatFields(tags: Tags): { fields: Record<string, unknown>; credits: SharedTags['credits'] } {
  const [details, values] = [detailsOf(tags), valuesOf(tags)];
  const fields = Object.fromEntries([
    ...PLAIN_FIELDS.map((field) => [field, tags[field]]),
    ...DETAIL_FIELDS.map(([field, detail]) => [field, details[detail]]),
    ...SORT_FIELDS.map(([field, { sortTags = [] }]) => [
      field,
      sortTags.map((tag) => values.get(tag)?.join('; ')).find(Boolean),
    ]),
  ]);
  const credits = [...Map.groupBy(details.credits, ({ role }) => role)].map(([role, people]) => [
    role,
    people.map(({ name, instrument }) => ({ name, ...(instrument && { instrument }) })),
  ]);
  return { fields, credits: Object.fromEntries(credits) };
}

export function sharedFields(ofEachTrack: Tags[]): Pick<SharedTags, 'tags' | 'mixed' | 'credits' | 'mixedRoles'> {
  const all = ofEachTrack.map(flatFields);
  const [first = { fields: {}, credits: {} }] = all;
  const mixed = FIELDS.filter((field) => all.some(({ fields }) => fields[field] !== first.fields[field]));
  const mixedRoles = ROLE_NAMES.filter((role) =>
    all.some(({ credits }) => JSON.stringify(credits[role]) !== JSON.stringify(first.credits[role])),
  );
  const without = (values: object, left: string[]): object =>
    Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== undefined && !left.includes(name)));
  return { tags: without(first.fields, mixed), mixed, credits: without(first.credits, mixedRoles), mixedRoles };
}
