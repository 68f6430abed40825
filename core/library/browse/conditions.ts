/** Turns a filter into SQL over tracks `t` and albums `a`. Whatever the user typed is only ever a bound value. */
import { kindOf, type ListedRole, type NameKind, PERSON_ROLES } from '../model/credits.ts';
import { matchExpression, parseTerms } from '../model/search-terms.ts';
import { nameKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter } from '../types.ts';

const DAY_MS = 86_400_000;
const CREDITED = `credits c WHERE c.role IN ${LIST} AND c.key IN ${LIST}`;
const IS_ALBUM_ARTIST = `EXISTS (SELECT 1 FROM json_each(?) WHERE instr(a.artistKeys, char(10) || value || char(10)))`;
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

  /** For a `words` column. Pure punctuation is looked for in `text` instead. */
  addWords(typed: string | undefined, words: string, text: string): this {
    const terms = parseTerms(typed ?? '');
    for (const { spellings } of terms)
      this.add(`(${spellings.map(() => `instr(${words}, ?)`).join(' OR ')})`, ...spellings.map((one) => ` ${one}`));
    return terms.length > 0 ? this : this.add(`instr(${text}, ?)`, typed?.trim() || undefined);
  }
}

/** The keys of every spelling of a name. */
export function keysOf(store: Store, kind: NameKind, name: string): string[] {
  const sql =
    'SELECT key FROM names WHERE kind = @kind AND main = (SELECT main FROM names WHERE kind = @kind AND key = @key)';
  return store.column<string>(sql, { kind, key: nameKey(name) });
}

interface Named {
  roles: ListedRole[];
  keys: string[];
  asAlbumArtist: boolean;
}

function namesOf(store: Store, { person, role, ...filter }: Filter): Named[] {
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

function daysAgo(days: number | undefined): number | undefined {
  return days && Date.now() - days * DAY_MS;
}

/** The fields that mean the same for an album, of which one track must then meet them. */
function ofAnyTrack(filter: Filter): Conditions {
  const bare = "replace(replace(replace(lower(t.catalogueNumber), ' ', ''), '-', ''), '.', '')";
  return new Conditions()
    .add(`t.quality IN ${LIST}`, listValue(filter.qualities))
    .add(`t.container IN ${LIST}`, listValue(filter.containers))
    .add(`t.rate IN ${LIST}`, listValue(filter.rates))
    .add(`t.channels IN ${LIST}`, listValue(filter.channels))
    .add('t.folderId = ?', filter.folderId)
    .add(`instr(${bare}, lower(?))`, filter.catalogueNumber?.replace(/[ .-]/g, '') || undefined)
    .add('t.rating >= ?', filter.minRating)
    .add('t.plays >= ?', filter.minPlays)
    .add('t.plays <= ?', filter.maxPlays)
    .add('t.lastPlayedAt >= ?', daysAgo(filter.playedWithinDays))
    .add('coalesce(t.lastPlayedAt, 0) < ?', daysAgo(filter.notPlayedForDays));
}

export function trackConditions(store: Store, filter: Filter = {}): Conditions {
  const originalYear = 'coalesce(nullif(CAST(substr(t.originalDate, 1, 4) AS INTEGER), 0), t.year)';
  const conditions = ofAnyTrack(filter)
    .add('t.year >= ?', filter.yearFrom)
    .add('t.year <= ?', filter.yearTo)
    .add(`${originalYear} >= ?`, filter.originalYearFrom)
    .add(`${originalYear} <= ?`, filter.originalYearTo)
    .add('t.favourite = ?', filter.favourite)
    .add('(t.lostIn IS NULL) = ?', filter.available)
    .add('t.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const { roles, keys, asAlbumArtist } of namesOf(store, filter)) {
    // The credits narrow it to a few parts, and settle it where they cover the whole part.
    const lists = [JSON.stringify(roles), JSON.stringify(keys)];
    const whole = `SELECT partId FROM ${CREDITED} AND c.trackCount = (SELECT trackCount FROM parts WHERE id = c.partId)`;
    const [own, ...values] =
      kindOf(roles[0]) === 'person'
        ? [HAS_CREDIT, roles.join('\n'), keys.join('\n')]
        : [`hasName(t.${roles[0]}, ?)`, keys.join()];
    conditions.add(`t.partId IN (SELECT partId FROM ${CREDITED})`, ...lists);
    conditions.add(`(+t.partId IN (${whole}) OR ${own})`, ...lists, ...values);
    if (asAlbumArtist)
      conditions.add(
        `(SELECT ${IS_ALBUM_ARTIST} FROM parts p JOIN albums a ON a.id = p.albumId WHERE p.id = t.partId)`,
        lists[1],
      );
  }
  const match = matchExpression(filter.words ?? '');
  return conditions.add('t.id IN (SELECT rowid FROM trackWords WHERE trackWords MATCH ?)', match);
}

export function albumConditions(store: Store, filter: Filter = {}): Conditions {
  const conditions = new Conditions()
    .addWords(filter.words, 'a.words', "a.title || ' ' || a.artist")
    .add('a.year >= ?', filter.yearFrom)
    .add('a.year <= ?', filter.yearTo)
    .add('coalesce(a.originalYear, a.year) >= ?', filter.originalYearFrom)
    .add('coalesce(a.originalYear, a.year) <= ?', filter.originalYearTo)
    .add('a.favourite = ?', filter.favourite)
    .add('a.online = ?', filter.available)
    .add('a.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const { roles, keys, asAlbumArtist } of namesOf(store, filter)) {
    const sql = `a.id IN (SELECT albumId FROM parts WHERE id IN (SELECT partId FROM ${CREDITED}))`;
    conditions.add(sql, JSON.stringify(roles), JSON.stringify(keys));
    if (asAlbumArtist) conditions.add(IS_ALBUM_ARTIST, JSON.stringify(keys));
  }
  const tracks = ofAnyTrack(filter);
  if (tracks.isEmpty) return conditions;
  const inPart = `EXISTS (SELECT 1 FROM tracks t INDEXED BY tracksByPart WHERE t.partId = p.id AND ${tracks.sql} LIMIT 1)`;
  if (filter.words)
    return conditions.add(
      `EXISTS (SELECT 1 FROM parts p WHERE p.albumId = a.id AND ${inPart} LIMIT 1)`,
      ...tracks.values,
    );
  // Few tracks are rated or played, and an index finds them. For the rest, a part's first track usually settles it.
  const parts =
    filter.minRating || filter.minPlays || filter.playedWithinDays || filter.folderId
      ? `p.id IN (SELECT partId FROM tracks t WHERE ${tracks.sql})`
      : inPart;
  return conditions.add(`+a.id IN (SELECT albumId FROM parts p WHERE ${parts})`, ...tracks.values);
}
