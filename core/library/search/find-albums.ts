import { albumConditions, ALBUMS_WITH_WORDS, wordsExpression } from '../browse/album-conditions.ts';
import { idCount } from '../browse/owners.ts';
import { flaggedAmong, type Flags, idsOf, mark } from '../browse/passing.ts';
import type { Term } from '../model/search-terms.ts';
import { sortKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter } from '../types.ts';
import { bestFirst, type Ranked, relevance } from './relevance.ts';

const RANKED = 150;

/** A flag for each album that the filter lets through, kept from one keystroke to the next. */
function passingAlbums(store: Store, filter: Filter): Flags | undefined {
  return store.cached(['passing albums', filter], () => {
    const { sql, values, isEmpty } = albumConditions(store, filter);
    if (isEmpty) return undefined;
    const flags = new Uint8Array(idCount(store, 'albums'));
    return mark(flags, store.ints(`SELECT id FROM albums a WHERE ${sql}`, values));
  });
}

/** Rising. Pure punctuation is not in the index. */
function matching(store: Store, filter: Filter, match: string | undefined): Int32Array {
  if (!match) return idsOf(passingAlbums(store, filter)!);
  const [ids, passing] = [store.ints(ALBUMS_WITH_WORDS, match), passingAlbums(store, { ...filter, words: undefined })];
  return passing ? flaggedAmong(ids, passing) : ids;
}

/** Those with the very title, with one that starts so, or with the words whole. */
function nearest(store: Store, ids: Int32Array, typed: string, terms: Term[]): number[] {
  if (ids.length <= RANKED) return [...ids];
  const title = sortKey(typed.trim());
  const nearness = new Uint8Array(ids.at(-1)! + 1);
  for (const near of [
    store.ints('SELECT id FROM albums WHERE titleSort = ?', title),
    store.ints('SELECT id FROM albums WHERE titleSort BETWEEN ? AND ?', title, `${title}\u{10ffff}`),
    store.ints(ALBUMS_WITH_WORDS, `"${terms.map((term) => term.typed).join(' ')}"`),
  ])
    for (let at = 0; at < near.length; at++) nearness[near[at]]++;
  const chosen: number[] = [];
  for (let wanted = 3; wanted >= 0; wanted--)
    for (let at = 0; at < ids.length && chosen.length < RANKED; at++)
      if (nearness[ids[at]] === wanted) chosen.push(ids[at]);
  return chosen;
}

export function findAlbums(
  store: Store,
  filter: Filter & { words: string },
  terms: Term[],
): { total: number; albums: Ranked<{ id: number }>[] } {
  const ids = matching(store, filter, wordsExpression(terms));
  const rows = store.all<{ id: number; title: string; names: string; other: string; favourite: number }>(
    `SELECT id, title, artist AS names, words AS other, favourite FROM albums WHERE id IN ${LIST} ORDER BY artistSort, year`,
    JSON.stringify(nearest(store, ids, filter.words, terms)),
  );
  return {
    total: ids.length,
    albums: bestFirst(rows.map((row) => ({ id: row.id, merit: relevance(terms, row) + row.favourite }))),
  };
}
