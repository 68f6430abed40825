import { FolderPlus, ListEnd, Play, type LucideIcon } from 'lucide-react';
import { useEffect, useState, type DragEvent as ReactDragEvent, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { openMusic, playPaths } from '../library/add-music.ts';
import { inform, run } from '../state/notices.ts';
import { isLocal } from '../state/server.ts';

async function addFolders(paths: string[]): Promise<void> {
  for (const path of paths) await api.library.addFolder({ path });
}

const TARGETS: [LucideIcon, string, (paths: string[]) => Promise<void>][] = [
  [Play, 'Play now', (paths) => playPaths(paths, 'now')],
  [ListEnd, 'Add to the queue', (paths) => playPaths(paths, 'last')],
  [FolderPlus, 'Add folders to the library', addFolders],
];

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** Files and folders dragged in from the desktop. */
export function FileDrop(): ReactNode {
  const [shown, setShown] = useState(false);
  const [over, setOver] = useState<string>();

  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragover' | 'drop', listener: (event: DragEvent) => void): void =>
      addEventListener(type, (event) => carriesFiles(event) && !event.defaultPrevented && listener(event), listening);
    // Left alone, a browser would leave the app to show the file.
    on('dragover', (event) => {
      event.preventDefault();
      if (window.onebit && !document.querySelector('.dialog')) setShown(true);
    });
    on('drop', (event) => {
      event.preventDefault();
      setShown(false);
      if (window.onebit || !isLocal()) return;
      inform('A browser does not tell where a dropped file lies.', { label: 'Open a file', run: openMusic });
    });
    return () => listening.abort();
  }, []);

  function drop(event: ReactDragEvent, take: (paths: string[]) => Promise<void>): void {
    const paths = [...event.dataTransfer.files].map((file) => window.onebit?.pathOf(file) ?? '').filter(Boolean);
    if (paths.length > 0) run(take(paths));
    else inform('Only files and folders that are on a disk can be played.');
  }

  if (!shown) return null;
  return (
    <div
      className="scrim file-drop"
      onDragLeave={(event) => !event.relatedTarget && setShown(false)}
      onClick={() => setShown(false)}
    >
      {TARGETS.map(([Icon, label, take]) => (
        <div
          key={label}
          data-drop={over === label || undefined}
          onDragEnter={() => setOver(label)}
          onDrop={(event) => drop(event, take)}
        >
          <Icon aria-hidden />
          {label}
        </div>
      ))}
    </div>
  );
}
