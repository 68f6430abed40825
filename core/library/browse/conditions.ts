/** Turns a filter into SQL over tracks `t` and albums `a`. Whatever the user typed is only ever a bound value. */
import { nameKey, searchTerms, signWords } from '../model/text.ts';
import { LIST } from '../store/store.ts';
import type { Filter } from '../types.ts';

const DAY_MS = 86_400_000;
/** Enough for any title, and a pasted page of text stays cheap. */
const MOST_TERMS = 32;
const ROLES = ['artist', 'composer', 'genre'] as const;
const CREDITED_PARTS = 'SELECT partId FROM credits WHERE role = ? AND key = ?';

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
    const terms = searchTerms(typed ?? '').slice(0, MOST_TERMS);
    for (const term of terms) this.add(`instr(${words}, ?)`, ` ${term}`);
    return terms.length > 0 ? this : this.add(`instr(${text}, ?)`, typed?.trim() || undefined);
  }
}

/** An FTS5 query, or undefined if nothing was typed. No term holds a quote, so nothing can end its phrase early. */
export function matchExpression(typed: string): string | undefined {
  const words = searchTerms(typed).map((term) => `"${term}"*`);
  const phrases = words.length > 0 ? words : signWords(typed).map((sign) => `"${sign}"`);
  return phrases.slice(0, MOST_TERMS).join(' ') || undefined;
}

function listValue(values: unknown[] | undefined): string | undefined {
  return values?.length ? JSON.stringify(values) : undefined;
}

function daysAgo(days: number | undefined): number | undefined {
  return days && Date.now() - days * DAY_MS;
}

/** The fields that mean the same for an album, of which one track must then meet them. */
function ofAnyTrack(filter: Filter): Conditions {
  return new Conditions()
    .add(`t.quality IN ${LIST}`, listValue(filter.qualities))
    .add(`t.container IN ${LIST}`, listValue(filter.containers))
    .add(`t.rate IN ${LIST}`, listValue(filter.rates))
    .add(`t.channels IN ${LIST}`, listValue(filter.channels))
    .add('t.folderId = ?', filter.folderId)
    .add('t.rating >= ?', filter.minRating)
    .add('t.plays >= ?', filter.minPlays)
    .add('t.plays <= ?', filter.maxPlays)
    .add('t.lastPlayedAt >= ?', daysAgo(filter.playedWithinDays))
    .add('coalesce(t.lastPlayedAt, 0) < ?', daysAgo(filter.notPlayedForDays));
}

export function trackConditions(filter: Filter = {}): Conditions {
  const conditions = ofAnyTrack(filter)
    .add('t.year >= ?', filter.yearFrom)
    .add('t.year <= ?', filter.yearTo)
    .add('t.favourite = ?', filter.favourite)
    .add('(t.lostIn IS NULL) = ?', filter.available)
    .add('t.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const role of ROLES) {
    const name = filter[role];
    if (!name) continue;
    // The credits narrow it to a few parts, and settle it where they cover the whole part.
    const tag = role === 'artist' ? "t.artist || ';' || coalesce(t.albumArtist, '')" : `t.${role}`;
    const whole =
      'SELECT partId FROM credits c JOIN parts p ON p.id = partId WHERE role = ? AND c.key = ? AND c.trackCount = p.trackCount';
    const key = nameKey(name);
    conditions.add(`t.partId IN (${CREDITED_PARTS})`, role, key);
    conditions.add(`(+t.partId IN (${whole}) OR isCredited(${tag}, ?))`, role, key, key);
  }
  const match = matchExpression(filter.words ?? '');
  return conditions.add('t.id IN (SELECT rowid FROM trackWords WHERE trackWords MATCH ?)', match);
}

export function albumConditions(filter: Filter = {}): Conditions {
  const conditions = new Conditions()
    .addWords(filter.words, 'a.words', "a.title || ' ' || a.artist")
    .add('a.year >= ?', filter.yearFrom)
    .add('a.year <= ?', filter.yearTo)
    .add('a.favourite = ?', filter.favourite)
    .add('a.online = ?', filter.available)
    .add('a.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const role of ROLES) {
    const name = filter[role];
    if (name)
      conditions.add(`a.id IN (SELECT albumId FROM parts WHERE id IN (${CREDITED_PARTS}))`, role, nameKey(name));
  }
  const tracks = ofAnyTrack(filter);
  if (tracks.isEmpty) return conditions;
  const sql = `EXISTS (SELECT 1 FROM parts p CROSS JOIN tracks t ON t.partId = p.id WHERE p.albumId = a.id AND ${tracks.sql} LIMIT 1)`;
  return conditions.add(sql, ...tracks.values);
}
