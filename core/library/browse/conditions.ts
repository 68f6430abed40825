/** Turns a filter into SQL over tracks `t`. Whatever the user typed is only ever a bound value. */
import { kindOf, type ListedRole, type NameKind, PERSON_ROLES } from '../model/credits.ts';
import { matchExpression, parseTerms } from '../model/search-terms.ts';
import { nameKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter } from '../types.ts';

const DAY_MS = 86_400_000;
export const CREDITED = `credits c WHERE c.role IN ${LIST} AND c.key IN ${LIST}`;
export const HAS_ALBUM_ARTIST = `EXISTS (SELECT 1 FROM json_each(?) WHERE instr(a.artistKeys, char(10) || value || char(10)))`;
export const WITH_WORDS = 'SELECT rowid AS id FROM trackWords WHERE trackWords MATCH ?';
export const HAS_CREDIT = 'hasCredit(t.credits, t.artist, t.albumArtist, t.composer, ?, ?)';

export class Conditions {
  readonly values: unknown[] = [];
  readonly #clauses: string[] = [];

  get sql(): string {
    return this.#clauses.join(' AND ') || '1';
  }

  get isEmpty(): boolean {
    return this.#clauses.length === 0;
  }

  /** A clause with an undefined value asks nothing. */
  add(clause: string, ...values: unknown[]): this {
    if (values.includes(undefined)) return this;
    this.#clauses.push(clause);
    for (const value of values) this.values.push(typeof value === 'boolean' ? Number(value) : value);
    return this;
  }

  and(other: Conditions): this {
    return other.isEmpty ? this : this.add(other.sql, ...other.values);
  }

  /** For a `words` column. Pure punctuation is looked for in `text` instead. */
  addWords(typed: string | undefined, words: string, text: string): this {
    const terms = parseTerms(typed ?? '');
    for (const { starts } of terms) this.add(`(${starts.map(() => `instr(${words}, ?)`).join(' OR ')})`, ...starts);
    return terms.length > 0 ? this : this.add(`instr(${text}, ?)`, typed?.trim() || undefined);
  }
}

/** The keys of every spelling of a name. */
export function keysOf(store: Store, kind: NameKind, name: string): string[] {
  const sql =
    'SELECT key FROM names WHERE kind = @kind AND main = (SELECT main FROM names WHERE kind = @kind AND key = @key)';
  return store.column<string>(sql, { kind, key: nameKey(name) });
}

export interface Named {
  roles: ListedRole[];
  keys: string[];
  asAlbumArtist: boolean;
}

export function namesOf(store: Store, { person, role, ...filter }: Filter): Named[] {
  const named = (roles: ListedRole[], name: string | undefined, asAlbumArtist = false): Named[] =>
    name ? [{ roles, keys: keysOf(store, kindOf(roles[0]), name), asAlbumArtist }] : [];
  return [
    ...(['artist', 'composer', 'genre', 'label'] as const).flatMap((one) => named([one], filter[one])),
    ...(role === 'albumArtist' ? named(['artist'], person, true) : named(role ? [role] : PERSON_ROLES, person)),
  ];
}

function listValue(values: unknown[] | undefined): string | undefined {
  return values?.length ? JSON.stringify(values) : undefined;
}

export function daysAgo(days: number | undefined): number | undefined {
  return days && Date.now() - days * DAY_MS;
}

/** On the columns that `runs` shares with `tracks`. */
export function factConditions(filter: Filter): Conditions {
  const bare = "replace(replace(replace(lower(t.catalogueNumber), ' ', ''), '-', ''), '.', '')";
  const originalYear = 'coalesce(nullif(CAST(substr(t.originalDate, 1, 4) AS INTEGER), 0), t.year)';
  return new Conditions()
    .add(`t.quality IN ${LIST}`, listValue(filter.qualities))
    .add(`t.container IN ${LIST}`, listValue(filter.containers))
    .add(`t.rate IN ${LIST}`, listValue(filter.rates))
    .add(`t.channels IN ${LIST}`, listValue(filter.channels))
    .add(`instr(${bare}, lower(?))`, filter.catalogueNumber?.replace(/[ .-]/g, '') || undefined)
    .add('t.year >= ?', filter.yearFrom)
    .add('t.year <= ?', filter.yearTo)
    .add(`${originalYear} >= ?`, filter.originalYearFrom)
    .add(`${originalYear} <= ?`, filter.originalYearTo)
    .add('(t.lostIn IS NULL) = ?', filter.available);
}

/** On the columns of the index `usedTracks`. */
export function listenerConditions(filter: Filter): Conditions {
  return new Conditions()
    .add('t.rating >= ?', filter.minRating)
    .add('t.favourite = ?', filter.favourite)
    .add('t.plays >= ?', filter.minPlays)
    .add('t.plays <= ?', filter.maxPlays)
    .add('t.lastPlayedAt >= ?', daysAgo(filter.playedWithinDays))
    .add('coalesce(t.lastPlayedAt, 0) < ?', daysAgo(filter.notPlayedForDays));
}

/** True of a track `t` that itself has the name. */
export function isNamed({ roles, keys }: Named): Conditions {
  return kindOf(roles[0]) === 'person'
    ? new Conditions().add(HAS_CREDIT, roles.join('\n'), keys.join('\n'))
    : new Conditions().add(`hasName(t.${roles[0]}, ?)`, keys.join());
}

/** The whole filter as one condition. That suits one which names someone, and so lets few tracks through. */
export function trackConditions(store: Store, filter: Filter = {}): Conditions {
  const conditions = factConditions(filter)
    .and(listenerConditions(filter))
    .add('t.folderId = ?', filter.folderId)
    .add('t.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const named of namesOf(store, filter)) {
    // The credits narrow it to a few parts, and settle it where they cover the whole part.
    const lists = [JSON.stringify(named.roles), JSON.stringify(named.keys)];
    const whole = `SELECT partId FROM ${CREDITED} AND c.trackCount = (SELECT trackCount FROM parts WHERE id = c.partId)`;
    const own = isNamed(named);
    conditions.add(`t.partId IN (SELECT partId FROM ${CREDITED})`, ...lists);
    conditions.add(`(+t.partId IN (${whole}) OR ${own.sql})`, ...lists, ...own.values);
    if (named.asAlbumArtist)
      conditions.add(
        `(SELECT ${HAS_ALBUM_ARTIST} FROM parts p JOIN albums a ON a.id = p.albumId WHERE p.id = t.partId)`,
        lists[1],
      );
  }
  return conditions.add(`t.id IN (${WITH_WORDS})`, matchExpression(filter.words ?? ''));
}
