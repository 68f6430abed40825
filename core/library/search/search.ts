import { albumsById } from '../browse/albums.ts';
import { albumConditions } from '../browse/album-conditions.ts';
import { Conditions } from '../browse/conditions.ts';
import { type Listing, nameByKey, personByKey, scopeOf } from '../browse/names.ts';
import { tracksById } from '../browse/tracks.ts';
import { composerNamed, recordingsOf, summariseWork } from '../browse/works.ts';
import { searchedTexts } from '../catalogue/word-index.ts';
import { namesIn } from '../model/credits.ts';
import { matchExpression, parseTerms, type Term } from '../model/search-terms.ts';
import { matchesSearch, nameKey, sortKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Filter, SearchResults, Work } from '../types.ts';
import { playlistById } from '../user/playlist-queries.ts';
import { findTracks, type FoundTrack } from './find-tracks.ts';
import { matchesAll, relevance } from './relevance.ts';
import { forgivingTypos } from './spelling.ts';

const DEFAULT_LIMIT = 12;
const MOST_WORKS = 6;
const RANKED = 150;
/** What a kind of result is given, so that of equals a person comes first, then an album, a work and a track. */
const LEADS = { person: 12, album: 3, work: 2, track: 0 };

type Ranked<T> = T & { merit: number };

const bestFirst = <T>(items: Ranked<T>[]): Ranked<T>[] => items.sort((a, b) => b.merit - a.merit);

/** A surname stands for the whole name, and of namesakes the one with most music is meant. */
function findPeople(store: Store, words: string, terms: Term[]): Ranked<{ main: string; roles: string[] }>[] {
  const where = new Conditions().add("kind = 'person'").addWords(words, 'words', 'name');
  const key = nameKey(words);
  const rows = store.all<{ main: string; name: string; sizes: string }>(
    `SELECT main, name, (SELECT json_group_object(role, size) FROM (
       SELECT role, sum(trackCount) AS size FROM credits c WHERE role IN ${LIST} AND c.key = n.key GROUP BY role)) AS sizes
     FROM (SELECT * FROM names WHERE ${where.sql} ORDER BY (key = ?) + (instr(words || ' ', ?) > 0) DESC LIMIT ?) n`,
    scopeOf('person').roles,
    where.values,
    [key, ` ${key} `, RANKED],
  );
  return bestFirst(
    [...Map.groupBy(rows, ({ main }) => main)].map(([main, spellings]) => {
      const sizes = spellings.flatMap((spelling) => Object.entries<number>(JSON.parse(spelling.sizes)));
      const titles = spellings.flatMap(({ name }) => [name, name.slice(name.lastIndexOf(' ') + 1)]);
      const merit = Math.max(...titles.map((title, at) => relevance(terms, { title, names: '' }) - (at % 2) * 6));
      const size = sizes.reduce((sum, [, count]) => sum + count, 0);
      return { main, roles: sizes.map(([role]) => role), merit: merit + 2 * Math.log10(size) };
    }),
  );
}

function findAlbums(store: Store, filter: Filter, terms: Term[]): { total: number; albums: Ranked<{ id: number }>[] } {
  const where = albumConditions(store, filter);
  const [title, key] = [sortKey(filter.words!.trim()), ` ${nameKey(filter.words!)} `];
  const nearness = "(titleSort = @title) + (instr(titleSort, @title) = 1) + (instr(words || ' ', @key) > 0)";
  const packed = store.ids(`SELECT a.id * 4 + ${nearness} AS id FROM albums a WHERE ${where.sql}`, where.values, {
    title,
    key,
  });
  const nearest = [3, 2, 1, 0]
    .flatMap((rank) => packed.filter((one) => one % 4 === rank).slice(0, RANKED))
    .slice(0, RANKED);
  const rows = store.all<{ id: number; title: string; names: string; other: string; favourite: number }>(
    `SELECT id, title, artist AS names, words AS other, favourite FROM albums WHERE id IN ${LIST} ORDER BY artistSort, year`,
    JSON.stringify(nearest.map((one) => Math.floor(one / 4))),
  );
  return {
    total: packed.length,
    albums: bestFirst(rows.map((row) => ({ id: row.id, merit: relevance(terms, row) + row.favourite }))),
  };
}

function findWorks(store: Store, tracks: FoundTrack[], terms: Term[], limit: number): Ranked<{ work: Work }>[] {
  const works = new Map<string, Ranked<{ work: Work }>>();
  for (const track of terms.length > 0 ? tracks : []) {
    const [composer] = namesIn(track, 'composer');
    if (!track.work || !composer || works.size >= limit) continue;
    const { name } = composerNamed(store, composer);
    const key = `${name}\n${nameKey(track.work)}`;
    const { other } = searchedTexts(track);
    const namesWork = terms.some((term) => matchesAll([term], `${track.work} ${track.composer}`));
    if (works.has(key) || !namesWork || !matchesAll(terms, `${track.work} ${other}`)) continue;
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
  const inRole = (role: Listing): SearchResults['artists'] =>
    people
      .filter(({ roles }) => roles.includes(role))
      .slice(0, limit)
      .map(({ main }) => nameByKey(store, role, main)!);
  const firsts = { person: people[0], album: albums[0], work: works[0], track: tracks[0] };
  const [best] = bestFirst(
    (Object.keys(LEADS) as (keyof typeof LEADS)[]).flatMap((kind) =>
      firsts[kind] ? { kind, merit: firsts[kind].merit + LEADS[kind] } : [],
    ),
  );
  return {
    artists: inRole('artist'),
    composers: inRole('composer'),
    people: people.slice(0, limit).map(({ main }) => personByKey(store, main)),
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
