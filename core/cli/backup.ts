import type { Command } from 'commander';
import { printLine, printNote } from './print.ts';
import { scanWithProgress } from './scan.ts';
import { counted, withLibrary } from './with-library.ts';

export function registerBackup(program: Command): void {
  program
    .command('backup')
    .description("save the library's music folders, ratings, favourites, history, playlists and corrections")
    .argument('<file>', 'the .json file to write')
    .action(async (file: string) => {
      const { exportUserData } = await import('../library/user/backup.ts');
      await withLibrary(({ store }) => exportUserData(store, file));
    });
}

export function registerRestore(program: Command): void {
  program
    .command('restore')
    .description('add a backup to the library, and scan its folders')
    .argument('<file>', 'a file written by onebit backup')
    .action((file: string) =>
      withLibrary(async (library) => {
        const { playlists } = await library.restore(file);
        await scanWithProgress(library);
        // A second pass adds nothing, and tells which tracks the scan did not find.
        const { tracks, waiting } = await library.restore(file);
        printLine(`Restored the data of ${counted(tracks, 'track')}, and ${counted(playlists, 'playlist')}`);
        if (waiting > 0)
          printNote(`${counted(waiting, 'track')} will show once a scan finds the music: onebit scan FOLDER`);
      }),
    );
}
