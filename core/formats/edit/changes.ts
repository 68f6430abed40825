// An edit touches only the stored items whose values change. All others, known or not, keep their bytes.
import { ID3_JOBS } from '../tags/id3-names.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import { type Field, tagsFromFields } from '../tags/tag-block.ts';
import { fieldsOf } from '../tags/values.ts';
import type { Cover, Tags } from '../types.ts';

/** What a tag should hold afterwards. Without `cover` the pictures stay; null removes the cover. */
export interface Wanted {
  tags: Tags;
  cover?: Cover | null;
}

/** A tag format, seen as a list of items. */
export interface ItemFormat<Item> {
  parse(items: Item[]): Tags;
  /** The Vorbis names of what a text item holds. */
  namesOf(item: Item): string[];
  /** The kind of a picture, by ID3's numbering. */
  pictureTypeOf(item: Item): number | undefined;
  create(fields: Field[], cover?: Cover): Item[];
}

/** Fields that may share one item, or depend on each other for their meaning, are rewritten together. */
const REWRITTEN_WITH = new Map([
  ['TRACKTOTAL', 'TRACKNUMBER'],
  ['DISCTOTAL', 'DISCNUMBER'],
  ['MOVEMENT', 'WORK'],
  ['MOVEMENTNAME', 'WORK'],
  ...['PERFORMER', 'PERSONNEL', ...ID3_JOBS.values()].map((name): [string, string] => [name, 'PERFORMER']),
]);

/** Replacing one item can change the code page that is guessed for the rest, and these are then replaced too. */
const MOST_PASSES = 4;

function groupOf(storedName: string): string {
  const name = fieldsOf(tagsFromFields([[storedName.toUpperCase(), '1']])).at(-1)?.[0] ?? '';
  return REWRITTEN_WITH.get(name) ?? name;
}

function grouped(tags: Tags): Map<string, Field[]> {
  const byName = fieldsOf(tags).sort(([a], [b]) => Number(a > b) - Number(a < b));
  return Map.groupBy(byName, ([name]) => groupOf(name));
}

export function differences(a: Tags, b: Tags): Set<string> {
  const [first, second] = [grouped(a), grouped(b)];
  const groups = [...first.keys(), ...second.keys()];
  return new Set(groups.filter((group) => JSON.stringify(first.get(group)) !== JSON.stringify(second.get(group))));
}

/** For a lesser tag in the same file: it keeps only what the main one agrees with, so that nothing stale shows through. */
export function withoutStale(own: Tags, { tags, cover }: Wanted): Wanted {
  const stale = differences(own, tags);
  const kept = fieldsOf(own).filter(([name]) => !stale.has(groupOf(name)));
  return { tags: tagsFromFields(kept), cover: cover === undefined ? undefined : null };
}

/** Other pictures, such as a back cover, are never dropped unless one of them is what is shown and is being removed. */
function withCover<Item>(items: Item[], cover: Cover | null, format: ItemFormat<Item>): Item[] {
  const pictures = items.filter((item) => format.pictureTypeOf(item) !== undefined);
  const fronts = pictures.filter((item) => format.pictureTypeOf(item) === FRONT_COVER);
  const dropped = fronts.length > 0 || (cover && pictures.length > 1) ? fronts : pictures.slice(0, 1);
  return [...items.filter((item) => !dropped.includes(item)), ...(cover ? format.create([], cover) : [])];
}

export function rewriteItems<Item>(stored: Item[], { tags, cover }: Wanted, format: ItemFormat<Item>): Item[] {
  let items = stored;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const changed = differences(format.parse(items), tags);
    if (changed.size === 0) break;
    const kept = items.filter((item) => !format.namesOf(item).some((name) => changed.has(groupOf(name))));
    const fresh = fieldsOf(tags).filter(([name]) => changed.has(groupOf(name)));
    items = [...format.create(fresh), ...kept];
  }
  return cover === undefined ? items : withCover(items, cover, format);
}
