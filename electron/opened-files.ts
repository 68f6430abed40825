/** Files that the system asks the app to open: by a double click, Open With, or a drop on its icon. */
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app } from 'electron';
import type { App } from '../core/app/app.ts';
import { attempt } from './dialogs.ts';

/** A selection of several files arrives one file at a time. */
const GATHER_MS = 300;

export function pathsOnCommandLine(): string[] {
  // Unpackaged, the first word names the app's own folder.
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  return words.slice(app.isPackaged ? 0 : 1).map((word) => {
    const isLocalUrl = /^file:\/\/(localhost)?\//.test(word);
    return isLocalUrl ? fileURLToPath(word) : resolve(word);
  });
}

export async function playOpened(onebit: App, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  for (const message of await onebit.playPaths(paths)) onebit.notify({ level: 'warning', message });
}

/** Listens at once, as macOS may send a file before Electron is ready, and plays the files once the app has started. */
export function listenForOpenedFiles(started: Promise<App>): void {
  let batches: string[][] = [];
  let timer: NodeJS.Timeout | undefined;

  async function play(): Promise<void> {
    const onebit = await started;
    // Windows starts a process for each file, and they report in any order.
    const natural = new Intl.Collator('en', { numeric: true });
    const paths = batches.sort(([a], [b]) => natural.compare(a, b)).flat();
    batches = [];
    await attempt(() => playOpened(onebit, paths));
  }

  function gather(paths: string[]): void {
    if (paths.length === 0) return;
    batches.push(paths);
    clearTimeout(timer);
    timer = setTimeout(() => void play(), GATHER_MS);
  }

  app.on('open-file', (event, path) => {
    event.preventDefault();
    gather([path]);
  });
  // Chromium reorders and extends a second instance's arguments, so its paths come as data.
  app.on('second-instance', (_event, _argv, _folder, data) =>
    gather((data as { paths?: string[] } | null)?.paths ?? []),
  );
  gather(pathsOnCommandLine());
}
