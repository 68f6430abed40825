import type { Command } from 'commander';
import type { Track } from '../library/types.ts';
import { printJson, printLine, printNote } from './print.ts';
import { withLibrary } from './with-library.ts';

/** Whole rows are loaded a few at a time, as a list of every track may be long. */
const BATCH = 2000;

function resultOf({ ref, title, artist, album, albumId, available }: Track): Result {
  return { path: ref.path, title, artist, album, albumId, available };
}

type Result = Pick<Track, 'title' | 'artist' | 'album' | 'albumId' | 'available'> & { path: string };

/** How many are listed when they are ranked. */
const BEST = 50;

function findTracks(typed: string, best: boolean): Promise<Result[]> {
  return withLibrary(async ({ store }) => {
    const { trackIds } = await import('../library/browse/track-order.ts');
    const { tracksById } = await import('../library/browse/tracks.ts');
    const { likelyWords, search } = await import('../library/search/search.ts');
    return store.read(() => {
      const words = likelyWords(store, typed);
      if (words !== typed) printNote(`Nothing has those words, so these are for: ${words}`);
      if (best) return search(store, { words, limit: BEST }).tracks.items.map(resultOf);
      const ids = trackIds(store, { filter: { words }, sort: 'album' });
      const results: Result[] = [];
      for (let at = 0; at < ids.length; at += BATCH)
        results.push(...tracksById(store, ids.slice(at, at + BATCH)).map(resultOf));
      return results;
    });
  });
}

export function registerSearch(program: Command): void {
  program
    .command('search')
    .description("find the library's tracks; with no words, list them all")
    .argument(
      '[words...]',
      'the beginnings of words in the title, album, credits, genre, label, catalogue number or year',
    )
    .option('--best', `list the ${BEST} best matches, the best first, and not all of them by album`)
    .option('--json', 'print the tracks as JSON')
    .action(async (words: string[], { json, best = false }: { json?: boolean; best?: boolean }) => {
      const results = await findTracks(words.join(' '), best);
      if (json) return printJson(results);
      for (const { path, title, artist, album, available } of results)
        printLine(`${artist} - ${album} - ${title}  ${path}${available ? '' : '  (unavailable)'}`);
      if (results.length === 0)
        printNote(words.length > 0 ? 'No track matches.' : 'The library is empty. Fill it with: onebit scan FOLDER');
    });
}
