/** Keeps `names` in step with the credits. Spellings are one person by an id, by a sort name, or at the listener's word. */
import { kindOf, type NameKind, type PartCredit, rolesOf } from '../model/credits.ts';
import { nameKey, searchWords, sortKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';

interface NameRow {
  key: string;
  main: string;
  name: string;
  sort: string;
  link: string;
  sortName: string | null;
  musicBrainzId: string | null;
}

interface Merge {
  target: string | null;
  apart: number;
}

const rowOf = (store: Store, kind: NameKind, key: string): NameRow | undefined =>
  store.get(
    'SELECT key, main, name, sort, link, sortName, musicBrainzId FROM names WHERE kind = ? AND key = ?',
    kind,
    key,
  );
const mergeOf = (store: Store, key: string): Merge | undefined => store.get('SELECT * FROM merges WHERE key = ?', key);
const mergedInto = (store: Store, key: string): string[] =>
  store.column('SELECT key FROM merges WHERE target = ?', key);

export function personSort(store: Store, name: string): string {
  return (
    store.value<string>("SELECT sort FROM names WHERE kind = 'person' AND key = ?", nameKey(name)) ?? sortKey(name)
  );
}

/** Equal for "Bach, Johann Sebastian" and "Johann Sebastian Bach". A surname alone may be several people's, and joins none. */
function linkOf(name: string, sortName: string | null): string {
  const upright = (text: string): string => nameKey(text.replace(/^([^,]+),([^,]+)$/, '$2 $1'));
  const sorted = upright(sortName ?? '');
  return sorted.includes(' ') ? sorted : upright(name);
}

function alikeByTags(store: Store, { key, link, musicBrainzId }: NameRow): string[] {
  if (mergeOf(store, key)?.apart) return [];
  // Joined by UNION, these would be compiled anew for each name.
  const where = (condition: string, value: string | null): Pick<NameRow, 'key' | 'musicBrainzId'>[] =>
    value === null
      ? []
      : store.all(`SELECT key, musicBrainzId FROM names WHERE kind = 'person' AND ${condition}`, value);
  return [
    ...where('link = ?', link),
    ...where('link = ?', key),
    ...where('key = ?', link),
    ...where('musicBrainzId = ?', musicBrainzId),
  ]
    .filter(
      (other) => other.key !== key && (!musicBrainzId || (other.musicBrainzId ?? musicBrainzId) === musicBrainzId),
    )
    .map((other) => other.key)
    .filter((other) => !mergeOf(store, other)?.apart);
}

/** All the spellings of one person. A merge leads on even through a name that no track has just now. */
function spellingsOf(store: Store, start: string): NameRow[] {
  const keys = new Set([start]);
  const rows: NameRow[] = [];
  for (const key of keys) {
    const row = rowOf(store, 'person', key);
    if (row) rows.push(row);
    for (const other of [
      ...(row ? alikeByTags(store, row) : []),
      ...mergedInto(store, key),
      mergeOf(store, key)?.target,
    ])
      if (other) keys.add(other);
  }
  return rows;
}

/** The one that others were merged into, or else the fullest that is not turned round. */
function mainFirst(store: Store, rows: NameRow[]): NameRow[] {
  const merit = ({ key, name }: NameRow): number =>
    (mergeOf(store, key)?.target ? 0 : 4e4 + Math.sign(mergedInto(store, key).length) * 2e4) +
    (name.includes(',') ? 0 : 1e4) +
    key.length;
  return rows.length < 2 ? rows : rows.toSorted((a, b) => merit(b) - merit(a) || (a.key < b.key ? -1 : 1));
}

/** Lives for one transaction. */
export class Names {
  /** People whose place in the alphabet has changed, so that their tracks and albums must move too. */
  readonly moved = new Set<string>();
  readonly #store: Store;
  readonly #doubted = new Map<string, [NameKind, string]>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** For a credit that has just been stored. */
  note({ role, key, sortName, id }: PartCredit): void {
    const row = rowOf(this.#store, kindOf(role), key);
    if (!row || (sortName && !row.sortName) || (id && !row.musicBrainzId)) this.#settle(kindOf(role), key);
  }

  /** For a credit that was deleted, or a merge that was changed. */
  doubt(kind: NameKind, key: string): void {
    this.#doubted.set(`${kind} ${key}`, [kind, key]);
  }

  finish(): void {
    for (const [kind, key] of this.#doubted.values()) this.#settle(kind, key);
    this.#doubted.clear();
  }

  /** Works out again who these names are, along with all who were taken for the same people. */
  regroup(keys: string[]): void {
    const store = this.#store;
    const sql = `SELECT key FROM names WHERE kind = 'person' AND main IN (
      SELECT main FROM names WHERE kind = 'person' AND key IN ${LIST} UNION ALL SELECT value FROM json_each(?))`;
    const waiting = new Set([...keys, ...store.column<string>(sql, JSON.stringify(keys), JSON.stringify(keys))]);
    for (const start of waiting) {
      const rows = mainFirst(store, spellingsOf(store, start));
      if (rows.length === 0) continue;
      const sorted = rows.find((row) => row.sortName) ?? rows.find((row) => row.name.includes(',')) ?? rows[0];
      const sort = sortKey(sorted.sortName ?? sorted.name);
      for (const row of rows) {
        waiting.delete(row.key);
        if (row.main === rows[0].key && row.sort === sort) continue;
        store.run("UPDATE names SET main = ?, sort = ? WHERE kind = 'person' AND key = ?", rows[0].key, sort, row.key);
        if (row.sort !== sort) this.moved.add(row.key);
      }
    }
  }

  #settle(kind: NameKind, key: string): void {
    const store = this.#store;
    const old = rowOf(store, kind, key);
    const roles = JSON.stringify(rolesOf(kind));
    const name = store.value<string>(`SELECT name FROM credits WHERE role IN ${LIST} AND key = ? LIMIT 1`, roles, key);
    if (name === undefined) store.run('DELETE FROM names WHERE kind = ? AND key = ?', kind, key);
    else {
      const tagged = (column: string): string | null =>
        (kind === 'person' &&
          store.value<string>(`SELECT ${column} FROM credits WHERE key = ? AND ${column} IS NOT NULL LIMIT 1`, key)) ||
        null;
      const [sortName, id] = [tagged('sortName'), tagged('musicBrainzId')];
      const link = linkOf(name, sortName);
      if (old?.name === name && old.link === link && old.sortName === sortName && old.musicBrainzId === id) return;
      const words = searchWords(`${name} ${sortName ?? ''}`);
      const values = [
        kind,
        key,
        old?.main ?? key,
        name,
        old?.sort ?? sortKey(sortName ?? name),
        words,
        link,
        sortName,
        id,
      ];
      store.run('INSERT OR REPLACE INTO names VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', values);
    }
    if (kind === 'person') this.regroup([key, old?.main ?? key]);
  }
}
