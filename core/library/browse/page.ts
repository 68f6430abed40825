import type { Page, Range } from '../types.ts';

const DEFAULT_LIMIT = 200;

export function windowOf({ offset = 0, limit = DEFAULT_LIMIT }: Range): { offset: number; limit: number } {
  return { offset, limit };
}

/** Long lists are kept as ids in order, so a page costs the same wherever it lies. */
export function pageOf<Key, Item>(keys: Key[], range: Range, load: (keys: Key[]) => Item[]): Page<Item> {
  const { offset, limit } = windowOf(range);
  return { total: keys.length, offset, items: load(keys.slice(offset, offset + limit)) };
}
