import type { Command } from 'commander';
import { printJson, printLine, printNote } from './print.ts';
import { counted, withLibrary } from './with-library.ts';

async function importFile(file: string, { json }: { json?: boolean }): Promise<void> {
  const { importLibrary } = await import('../library/import/import-library.ts');
  const { undoId: _, ...result } = await withLibrary(({ store }) => importLibrary(store, file));
  const { matched, ratings, plays, playlists, unmatched } = result;
  if (json) return printJson(result);
  for (const { title, artist, location } of unmatched) printNote(`Not found: ${artist} - ${title}  ${location}`);
  const taken = `${counted(ratings, 'rating')}, ${counted(plays, 'play count')} and ${counted(playlists, 'playlist')}`;
  printLine(`Found ${matched} of ${counted(matched + unmatched.length, 'track')}, and took ${taken}`);
  if (matched === 0 && unmatched.length > 0) printNote('Add the music first, with: onebit scan FOLDER');
}

export function registerImport(program: Command): void {
  program
    .command('import')
    .description('take ratings, play counts, dates and playlists from iTunes or Apple Music')
    .argument('<file>', 'the .xml file that File > Library > Export Library writes')
    .option('--json', 'print the result as JSON')
    .action(importFile);
}
