import { albumsById } from '../browse/albums.ts';
import { type Listing, nameByKey, personRoles } from '../browse/names.ts';
import { tracksById } from '../browse/tracks.ts';
import { composerNamed, recordingsOf, summariseWork } from '../browse/works.ts';
import { namesIn } from '../model/credits.ts';
import { matchExpression, parseTerms, type Term } from '../model/search-terms.ts';
import { matchesSearch, nameKey, remembering } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import type { Filter, Name, Person, SearchResults, Work } from '../types.ts';
import { playlistById } from '../user/playlist-queries.ts';
import { findAlbums } from './find-albums.ts';
import { findPeople } from './find-people.ts';
import { findTracks, type FoundTrack } from './find-tracks.ts';
import { bestFirst, matchesAll, type Ranked, relevance } from './relevance.ts';
import { forgivingTypos } from './spelling.ts';

const DEFAULT_LIMIT = 12;
const MOST_WORKS = 6;
/** What a kind of result is given, so that of equals a person comes first, then an album, a work and a track. */
const LEADS = { person: 12, album: 3, work: 2, track: 0 };

function findWorks(store: Store, tracks: FoundTrack[], terms: Term[], limit: number): Ranked<{ work: Work }>[] {
  const works = new Map<string, Ranked<{ work: Work }>>();
  const mainSpelling = remembering((composer) => composerNamed(store, composer).name);
  for (const track of terms.length > 0 ? tracks : []) {
    const [composer] = namesIn(track, 'composer');
    if (!track.work || !composer || works.size >= limit) continue;
    const { other } = track;
    const namesWork = terms.some((term) => matchesAll([term], `${track.work} ${track.composer}`));
    if (!namesWork || !matchesAll(terms, `${track.work} ${other}`)) continue;
    const name = mainSpelling(composer);
    const key = `${name}\n${nameKey(track.work)}`;
    if (works.has(key)) continue;
    const work = summariseWork(name, recordingsOf(store, composer, track.work));
    const merit = relevance(terms, { title: track.work, names: `${track.artist} ${track.composer}`, other });
    works.set(key, { work, merit: merit + Math.log2(work.recordingCount) / 2 });
  }
  return bestFirst([...works.values()]);
}

function hasTracks(store: Store, words: string): boolean {
  const match = matchExpression(words);
  return !match || store.value('SELECT 1 FROM trackWords WHERE trackWords MATCH ? LIMIT 1', match) === 1;
}

/** The words as typed if they find any track, or else with a typo mended. */
export function likelyWords(store: Store, typed: string): string {
  return forgivingTypos(store, typed, (words) => hasTracks(store, words));
}

function searchFor(store: Store, filter: Filter & { words: string }, limit: number): SearchResults {
  const { words } = filter;
  const terms = parseTerms(words);
  const { total, tracks } = findTracks(store, filter);
  const people = findPeople(store, words, terms);
  const { albums, total: albumTotal } = findAlbums(store, filter, terms);
  const works = findWorks(store, tracks, terms, Math.min(limit, MOST_WORKS));
  const firstIds = (items: { id: number }[]): number[] => items.slice(0, limit).map(({ id }) => id);
  const known = new Map<string, Name>();
  const named = (listing: Listing, main: string): Name => {
    const key = `${listing} ${main}`;
    return known.get(key) ?? known.set(key, nameByKey(store, listing, main)!).get(key)!;
  };
  const inRole = (role: Listing): Name[] =>
    people
      .filter(({ roles }) => roles.includes(role))
      .slice(0, limit)
      .map(({ main }) => named(role, main));
  const asPerson = ({ main }: { main: string }): Person => {
    const roles = personRoles(store, main);
    // Someone with one role has just been counted in it.
    return { ...named(roles.length === 1 ? (roles[0] as Listing) : 'person', main), roles };
  };
  const firsts = { person: people[0], album: albums[0], work: works[0], track: tracks[0] };
  const [best] = bestFirst(
    (Object.keys(LEADS) as (keyof typeof LEADS)[]).flatMap((kind) =>
      firsts[kind] ? { kind, merit: firsts[kind].merit + LEADS[kind] } : [],
    ),
  );
  return {
    artists: inRole('artist'),
    composers: inRole('composer'),
    people: people.slice(0, limit).map(asPerson),
    albums: { total: albumTotal, offset: 0, items: albumsById(store, firstIds(albums)) },
    works: works.map(({ work }) => work),
    tracks: { total, offset: 0, items: tracksById(store, firstIds(tracks)) },
    playlists: store
      .all<{ id: number; name: string }>('SELECT id, name FROM playlists')
      .filter(({ name }) => matchesSearch(name, words))
      .slice(0, limit)
      .map(({ id }) => playlistById(store, id)),
    ...(best && { best: { kind: best.kind, index: 0 } }),
  };
}

/** The filter applies to tracks and albums. */
export function search(store: Store, request: { words: string; filter?: Filter; limit?: number }): SearchResults {
  const { words, filter, limit = DEFAULT_LIMIT } = request;
  if (words.trim() === '') {
    const none = { total: 0, offset: 0, items: [] };
    return { artists: [], composers: [], people: [], albums: none, works: [], tracks: none, playlists: [] };
  }
  return store.read(() => {
    const found = searchFor(store, { ...filter, words }, limit);
    const corrected = found.best || found.playlists.length > 0 ? words : likelyWords(store, words);
    return corrected === words ? found : { ...searchFor(store, { ...filter, words: corrected }, limit), corrected };
  });
}
