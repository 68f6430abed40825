import { parseTerms, type Term } from '../model/search-terms.ts';
import type { Store } from '../store/store.ts';
import type { Filter } from '../types.ts';
import { Conditions, CREDITED, daysAgo, HAS_ALBUM_ARTIST, namesOf } from './conditions.ts';
import { columnOfParts, flagsOf, tally } from './owners.ts';
import { idsOf, narrowedBy } from './passing.ts';

export const ALBUMS_WITH_WORDS = 'SELECT rowid AS id FROM albumWords WHERE albumWords MATCH ?';
const IS_FLAGGED = "substr(?, a.id + 1, 1) = x'01'";

/** The fields that mean the same for an album, of which one track must then meet them. */
const OF_ANY_TRACK = [
  'qualities',
  'containers',
  'rates',
  'channels',
  'folderId',
  'catalogueNumber',
  'minRating',
  'minPlays',
  'maxPlays',
  'playedWithinDays',
  'notPlayedForDays',
] as const;

/** A byte for each album id, which is 1 where it has such a track. */
function withAnyTrack(store: Store, filter: Filter): Buffer | undefined {
  const ofTracks: Filter = Object.fromEntries(OF_ANY_TRACK.map((field) => [field, filter[field]]));
  return store.cached(['albums with', ofTracks], () => {
    const flags = narrowedBy(store, ofTracks);
    return flags && Buffer.from(tally(store, idsOf(flags), 'albumId').map(Math.sign));
  });
}

/** As `addWords` would find them, where any spelling may end within a word. */
export function wordsExpression(terms: Term[]): string | undefined {
  return (
    terms.map(({ spellings }) => `(${spellings.map((one) => `"${one}"*`).join(' OR ')})`).join(' AND ') || undefined
  );
}

/** Turns a filter into SQL over albums `a`. Pure punctuation is looked for as it is. */
export function albumConditions(store: Store, filter: Filter = {}): Conditions {
  const match = wordsExpression(parseTerms(filter.words ?? ''));
  const conditions = new Conditions()
    .add(IS_FLAGGED, withAnyTrack(store, filter))
    .add(`+a.id IN (${ALBUMS_WITH_WORDS})`, match)
    .add("instr(a.title || ' ' || a.artist, ?)", (!match && filter.words?.trim()) || undefined)
    .add('a.year >= ?', filter.yearFrom)
    .add('a.year <= ?', filter.yearTo)
    .add('coalesce(a.originalYear, a.year) >= ?', filter.originalYearFrom)
    .add('coalesce(a.originalYear, a.year) <= ?', filter.originalYearTo)
    .add('a.favourite = ?', filter.favourite)
    .add('a.online = ?', filter.available)
    .add('a.addedAt >= ?', daysAgo(filter.addedWithinDays));
  for (const { roles, keys, asAlbumArtist } of namesOf(store, filter)) {
    const [parts] = store.intColumns(['partId'], CREDITED, JSON.stringify(roles), JSON.stringify(keys));
    const albumOf = columnOfParts(store, 'albumId');
    conditions.add(IS_FLAGGED, Buffer.from(flagsOf(parts.map((part) => albumOf[part]))));
    if (asAlbumArtist) conditions.add(HAS_ALBUM_ARTIST, JSON.stringify(keys));
  }
  return conditions;
}
