import { WITH_WORDS } from '../browse/conditions.ts';
import { flaggedAmong, narrowedBy } from '../browse/passing.ts';
import type { TrackRow } from '../catalogue/track-rows.ts';
import { searchedTexts } from '../catalogue/word-index.ts';
import { matchExpression, parseTerms, type Term, termExpression } from '../model/search-terms.ts';
import { sortKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter } from '../types.ts';
import { relevance } from './relevance.ts';

/** Only this many matches are ranked, so that a single letter is answered as quickly as a rare word. */
const RANKED = 300;

export type FoundTrack = TrackRow & { merit: number; other: string };

/** Narrower searches, among whose few matches the best are likely to be. */
function narrowings(terms: Term[]): string[] {
  const whole = terms.map((term) => termExpression(term, true)).join(' AND ');
  const phrase = `"${terms.map(({ typed }) => typed).join(' ')}"`;
  const numbered = terms.flatMap(({ number }) => (number ? `${whole} AND title : "symphony no ${number}"` : []));
  const byNumber = terms.flatMap(({ number }) => (number ? `${whole} AND title : "no ${number}"` : []));
  return [`title : ^ ${phrase}`, ...numbered, ...byNumber, `title : ${phrase}`, whole, `title : ^ ${phrase} *`];
}

function candidateIds(store: Store, { words = '', ...filter }: Filter): { total: number; ids: number[] } {
  const match = matchExpression(words);
  if (!match) return { total: 0, ids: [] };
  const passing = narrowedBy(store, filter);
  const passes = (id: number): boolean => !passing || passing[id] === 1;
  // Listing the matches costs SQLite no more than counting them.
  const matching = store.ints(WITH_WORDS, match);
  const ids = passing ? flaggedAmong(matching, passing) : matching;
  if (ids.length < RANKED) return { total: ids.length, ids: [...ids] };
  // A filter thins out the narrower matches about as much as it does all of them.
  const limit = Math.ceil((RANKED / 3) * (matching.length / ids.length));
  const terms = parseTerms(words);
  const best = new Set(
    store.ids('SELECT id FROM tracks WHERE titleSort = ? LIMIT ?', sortKey(words.trim()), limit).filter(passes),
  );
  for (const expression of terms.length > 0 ? narrowings(terms) : [])
    if (best.size < RANKED / 3)
      for (const id of store.ids(`${WITH_WORDS} LIMIT ?`, expression, limit)) if (passes(id)) best.add(id);
  return { total: ids.length, ids: [...new Set([...best, ...ids.subarray(0, RANKED)])].slice(0, RANKED) };
}

/** The best first. The movements of a work stay together and in order, unless one of them was asked for. */
export function findTracks(store: Store, filter: Filter): { total: number; tracks: FoundTrack[] } {
  const { total, ids } = candidateIds(store, filter);
  const terms = parseTerms(filter.words ?? '');
  const rows = store.all<FoundTrack & { liking: number; versionRank: number }>(
    `SELECT t.id, partId, title, artist, album, albumArtist, composer, genre, year, work, movement, credits, label,
       catalogueNumber, originalDate, extras, versionRank, lostIn,
       t.favourite * 5 + rating + min(plays, 5) AS liking
     FROM tracks t JOIN parts p ON p.id = t.partId WHERE t.id IN ${LIST} ORDER BY partId, disc, number, t.id`,
    JSON.stringify(ids),
  );
  const tracks = rows.map((row) => {
    const { title, other } = searchedTexts(row);
    const names = `${row.artist} ${row.composer ?? ''}`;
    const asTitle = relevance(terms, { title, names, other });
    const asPart = [row.work, row.movement].map((part) =>
      part ? relevance(terms, { title: part, names, other: `${title} ${other}` }) : 0,
    );
    const penalty = (row.lostIn === null ? 0 : 3) + Math.sign(row.versionRank);
    row.merit = Math.max(asTitle - (row.work ? 4 : 0), ...asPart) + row.liking / 5 - penalty;
    row.other = other;
    return row;
  });
  return { total, tracks: tracks.sort((a, b) => b.merit - a.merit) };
}
