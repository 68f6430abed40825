import type { Command } from 'commander';
import { OnebitError } from '../errors.ts';
import { printJson, printLine, printNote } from './print.ts';
import { counted, withLibrary } from './with-library.ts';

async function list({ json }: { json?: boolean }): Promise<void> {
  const { listPlaylists } = await import('../library/user/playlist-queries.ts');
  const playlists = await withLibrary(({ store }) => listPlaylists(store));
  if (json)
    printJson(
      playlists.map(({ name, trackCount, seconds, rules }) => ({
        name,
        tracks: trackCount,
        seconds,
        smart: rules !== null,
      })),
    );
  else for (const { name, trackCount } of playlists) printLine(`${name}  ${counted(trackCount, 'track')}`);
}

async function importFile(file: string): Promise<void> {
  const { importPlaylist } = await import('../library/user/playlist-files.ts');
  const { playlist, problems } = await withLibrary(({ store }) => importPlaylist(store, file));
  for (const problem of problems) printNote(problem);
  printLine(`${playlist.name}  ${counted(playlist.trackCount, 'track')}`);
}

async function exportFile(name: string, file: string): Promise<void> {
  const { exportM3u } = await import('../library/user/playlist-files.ts');
  const { listPlaylists } = await import('../library/user/playlist-queries.ts');
  const { problems } = await withLibrary(({ store }) => {
    const named = listPlaylists(store).filter((playlist) => playlist.name.normalize() === name.normalize());
    if (named.length === 1) return exportM3u(store, named[0].id, file);
    throw new OnebitError(
      'invalid',
      `${name}: ${named.length === 0 ? 'no playlist has' : 'several playlists have'} this name`,
    );
  });
  for (const problem of problems) printNote(problem);
}

export function registerPlaylist(program: Command): void {
  const playlist = program.command('playlist').description("list, import and export the library's playlists");
  playlist.command('list').description('list the playlists').option('--json', 'print them as JSON').action(list);
  playlist
    .command('import')
    .description('make a playlist of an M3U, PLS, XSPF or WPL file')
    .argument('<file>')
    .action(importFile);
  playlist
    .command('export')
    .description('write a playlist as M3U')
    .argument('<name>')
    .argument('<file>')
    .action(exportFile);
}
