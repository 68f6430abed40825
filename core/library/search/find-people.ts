import { Conditions } from '../browse/conditions.ts';
import { rolesInUse } from '../browse/names.ts';
import type { Term } from '../model/search-terms.ts';
import { nameKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import { bestFirst, type Ranked, relevance } from './relevance.ts';

const RANKED = 150;

/** A surname stands for the whole name, and of namesakes the one with most music is meant. */
export function findPeople(store: Store, typed: string, terms: Term[]): Ranked<{ main: string; roles: string[] }>[] {
  const key = nameKey(typed);
  const where = new Conditions().add("kind = 'person'").addWords(typed, 'words', 'name');
  const nearest = store.all<{ key: string; main: string; name: string }>(
    `SELECT key, main, name FROM names WHERE ${where.sql} ORDER BY (key = ?) + (instr(words || ' ', ?) > 0) DESC LIMIT ?`,
    where.values,
    [key, ` ${key} `, RANKED],
  );
  const [keys, roles, sizes] = store.lists<[string[], string[], number[]]>(
    ['key', 'role', 'size'],
    `(SELECT key, role, sum(trackCount) AS size FROM credits WHERE role IN ${LIST} AND key IN ${LIST} GROUP BY role, key)`,
    rolesInUse(store),
    JSON.stringify(nearest.map((one) => one.key)),
  );
  const creditsOf = Map.groupBy(keys.keys(), (at) => keys[at]);
  return bestFirst(
    [...Map.groupBy(nearest, ({ main }) => main)].map(([main, spellings]) => {
      const credits = spellings.flatMap((one) => creditsOf.get(one.key) ?? []);
      const titles = spellings.flatMap(({ name }) => [name, name.slice(name.lastIndexOf(' ') + 1)]);
      const merit = Math.max(...titles.map((title, at) => relevance(terms, { title, names: '' }) - (at % 2) * 6));
      const size = credits.reduce((sum, at) => sum + sizes[at], 0);
      return { main, roles: credits.map((at) => roles[at]), merit: merit + 2 * Math.log10(size) };
    }),
  );
}
