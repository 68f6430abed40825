import type { Role } from '../model/parts.ts';
import { matchesSearch, nameKey, sortKey, splitNames } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Album, Filter, Name, Page, SearchResults, Track, Work } from '../types.ts';
import { playlistById } from '../user/playlist-queries.ts';
import { albumsById } from './albums.ts';
import { albumConditions, Conditions, matchExpression, trackConditions } from './conditions.ts';
import { nameByKey } from './names.ts';
import { tracksById } from './tracks.ts';
import { recordingsOf, summariseWork } from './works.ts';

const DEFAULT_LIMIT = 12;
const MOST_WORKS = 6;
/** Only this many matches are ranked, so that a single letter is answered as quickly as a rare word. */
const RANKED = 400;

interface Candidate {
  id: number;
  title: string;
  work: string | null;
  composer: string | null;
  liking: number;
}

/** 0 for the very name, 1 for one that starts so, 2 for the rest. */
function distance(key: string, wanted: string): number {
  return key === wanted ? 0 : key.startsWith(wanted) ? 1 : 2;
}

function findNames(store: Store, role: Role, words: string, limit: number): Name[] {
  const where = new Conditions().add('role = ?', role).addWords(words, 'words', 'name');
  const sql = `SELECT key FROM credits WHERE ${where.sql} GROUP BY key ORDER BY key = ? DESC, sum(trackCount) DESC LIMIT ?`;
  return store.column<string>(sql, where.values, nameKey(words), limit).map((key) => nameByKey(store, role, key)!);
}

function findAlbums(store: Store, filter: Filter, limit: number): Page<Album> {
  const where = albumConditions(filter);
  const wanted = sortKey(filter.words!.trim());
  const ids = store.column(
    `SELECT id FROM albums a WHERE ${where.sql}
     ORDER BY (titleSort = ?) + (instr(titleSort, ?) = 1) + (instr(titleSort, ?) > 0) DESC, favourite DESC, artistSort, year`,
    where.values,
    [wanted, wanted, wanted],
  );
  return { total: ids.length, offset: 0, items: albumsById(store, ids.slice(0, limit)) };
}

/** Many thousands of ids leave SQLite far sooner as one text than as rows. */
function idsOf(store: Store, column: string, from: string, values: unknown[]): number[] {
  return JSON.parse(store.value<string>(`SELECT json_group_array(${column}) ${from}`, values));
}

/** A flag at the id of each track that the filter lets through, kept from one keystroke to the next. */
function passingTracks(store: Store, filter: Filter): Uint8Array | undefined {
  const where = trackConditions(filter);
  if (where.isEmpty) return undefined;
  return store.cached(['passing', filter], () => {
    const flags = new Uint8Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM tracks'));
    const ids = idsOf(store, 't.id', `FROM tracks t WHERE ${where.sql}`, where.values);
    for (let at = 0; at < ids.length; at++) flags[ids[at]] = 1;
    return flags;
  });
}

/** Matches in the title come first. */
function findTrackIds(store: Store, { words = '', ...filter }: Filter): { total: number; ids: number[] } {
  const match = matchExpression(words);
  if (!match) return { total: 0, ids: [] };
  const passing = passingTracks(store, filter);
  const from = 'FROM trackWords WHERE trackWords MATCH ?';
  const first = (expression: string, limit: number): number[] =>
    idsOf(store, 'id', `FROM (SELECT rowid AS id ${from} LIMIT ?)`, [expression, limit]);
  const matching = passing ? idsOf(store, 'rowid', from, [match]) : first(match, RANKED);
  const ids = passing ? matching.filter((id) => passing[id]) : matching;
  if (ids.length < RANKED) return { total: ids.length, ids };
  // A filter thins out the matches in titles about as much as it does all of them.
  const inTitle = first(`title : (${match})`, Math.ceil((RANKED * matching.length) / ids.length));
  return {
    total: passing ? ids.length : store.value(`SELECT count(*) ${from}`, match),
    ids: [...new Set([...inTitle.filter((id) => passing?.[id] ?? true), ...ids.slice(0, RANKED)])].slice(0, RANKED),
  };
}

function bestTracks(store: Store, candidates: Candidate[], words: string, limit: number): Track[] {
  const wanted = nameKey(words);
  const ranked = candidates
    .map(({ id, title, liking }) => ({
      id,
      liking,
      far: matchesSearch(title, words) ? distance(nameKey(title), wanted) : 3,
    }))
    .sort((a, b) => a.far - b.far || b.liking - a.liking);
  return tracksById(
    store,
    ranked.slice(0, limit).map(({ id }) => id),
  );
}

function findWorks(store: Store, candidates: Candidate[], words: string, limit: number): Work[] {
  const works = new Map<string, Work>();
  for (const { work, composer: composers } of candidates) {
    const [composer] = splitNames(composers ?? '');
    if (!work || !composer || works.size >= limit) continue;
    const key = `${nameKey(composer)}\n${nameKey(work)}`;
    if (!works.has(key) && matchesSearch(`${work} ${composers}`, words))
      works.set(key, summariseWork(composer, recordingsOf(store, composer, work)));
  }
  return [...works.values()];
}

/** The filter applies to tracks and albums. */
export function search(store: Store, request: { words: string; filter?: Filter; limit?: number }): SearchResults {
  const { words, limit = DEFAULT_LIMIT } = request;
  if (words.trim() === '') {
    const none = { total: 0, offset: 0, items: [] };
    return { artists: [], composers: [], albums: none, works: [], tracks: none, playlists: [] };
  }
  const filter = { ...request.filter, words };
  return store.read(() => {
    const { total, ids } = findTrackIds(store, filter);
    const candidates = store.all<Candidate>(
      `SELECT id, title, work, composer, favourite * 5 + rating + min(plays, 5) AS liking FROM tracks WHERE id IN ${LIST}`,
      JSON.stringify(ids),
    );
    return {
      artists: findNames(store, 'artist', words, limit),
      composers: findNames(store, 'composer', words, limit),
      albums: findAlbums(store, filter, limit),
      works: findWorks(store, candidates, words, Math.min(limit, MOST_WORKS)),
      tracks: { total, offset: 0, items: bestTracks(store, candidates, words, limit) },
      playlists: store
        .all<{ id: number; name: string }>('SELECT id, name FROM playlists')
        .filter(({ name }) => matchesSearch(name, words))
        .slice(0, limit)
        .map(({ id }) => playlistById(store, id)),
    };
  });
}
