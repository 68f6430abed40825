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

function findTracks(words: string): Promise<Result[]> {
  return withLibrary(async ({ store }) => {
    const { trackIds, tracksById } = await import('../library/browse/tracks.ts');
    return store.read(() => {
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
    .argument('[words...]', 'the beginnings of words in the title, artist, album, composer, genre or year')
    .option('--json', 'print the tracks as JSON')
    .action(async (words: string[], { json }: { json?: boolean }) => {
      const results = await findTracks(words.join(' '));
      if (json) return printJson(results);
      for (const { path, title, artist, album, available } of results)
        printLine(`${artist} - ${album} - ${title}  ${path}${available ? '' : '  (unavailable)'}`);
      if (results.length === 0)
        printNote(words.length > 0 ? 'No track matches.' : 'The library is empty. Fill it with: onebit scan FOLDER');
    });
}
