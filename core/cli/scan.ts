import type { Command } from 'commander';
import { OnebitError } from '../errors.ts';
import type { Library } from '../library/library.ts';
import { printJson, printLine, printNote, printProgress } from './print.ts';
import { counted, withLibrary } from './with-library.ts';

interface ScanFlags {
  remove?: string[];
  forgetUnavailable?: boolean;
  reread?: boolean;
  json?: boolean;
}

/** Ctrl-C keeps what has been read, and the next scan goes on from there. */
export async function scanWithProgress(library: Library, reread = false): Promise<void> {
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
    void library.cancelScan();
  };
  process.once('SIGINT', interrupt);
  const stopListening = process.stderr.isTTY
    ? library.onChange(({ scan }) => printProgress(scan ? `${scan.done} of ${scan.found} files: ${scan.current}` : ''))
    : undefined;
  try {
    await library.scan({ reread });
  } finally {
    stopListening?.();
    process.off('SIGINT', interrupt);
    printProgress('');
  }
  if (interrupted) throw new OnebitError('cancelled', 'The scan was stopped; the next one will go on from here');
}

async function report(library: Library, json: boolean): Promise<void> {
  const { listMusicFolders } = await import('../library/browse/folders.ts');
  const { listProblems } = await import('../library/browse/problems.ts');
  const { tracks, albums, unavailable, problems: problemCount } = library.status().counts;
  const folders = listMusicFolders(library.store);
  const problems = listProblems(library.store, { limit: problemCount }).items;
  for (const { message } of problems) printNote(message);
  for (const { path, available } of folders)
    if (!available) printNote(`${path}: it is offline, and its tracks are kept`);
  if (folders.length === 0) printNote('The library has no music folders. Add one with: onebit scan FOLDER');
  if (json) return printJson({ tracks, albums, unavailable, folders, problems });
  const notes = [unavailable > 0 && `${unavailable} unavailable`, problemCount > 0 && counted(problemCount, 'problem')];
  printLine([`${counted(tracks, 'track')} in ${counted(albums, 'album')}`, ...notes.filter(Boolean)].join(', '));
}

export function registerScan(program: Command): void {
  program
    .command('scan')
    .description('add folders to the library, and bring it up to date')
    .argument('[folders...]', 'music folders to add')
    .option(
      '--remove <folder>',
      'take a music folder out of the library first',
      (folder, earlier: string[] | undefined) => [...(earlier ?? []), folder],
    )
    .option('--forget-unavailable', 'afterwards, drop the tracks whose files are gone')
    .option('--reread', 'read every file again, changed or not')
    .option('--json', 'print the result as JSON')
    .action((folders: string[], flags: ScanFlags) =>
      withLibrary(async (library) => {
        for (const folder of flags.remove ?? []) await library.removeFolder(folder);
        for (const folder of folders) await library.addFolder(folder);
        await scanWithProgress(library, flags.reread);
        if (flags.forgetUnavailable) library.forgetUnavailable();
        await report(library, flags.json ?? false);
      }),
    );
}
