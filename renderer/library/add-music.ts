import { api } from '../connection/api.ts';
import { pickFolder, pickPath } from '../controls/path-picker.tsx';
import { warnOf } from '../state/notices.ts';

export async function addFolder(): Promise<void> {
  const path = await pickFolder('Add a music folder', 'Add this folder');
  if (path) await api.library.addFolder({ path });
}

export async function playPaths(paths: string[], when: 'now' | 'last'): Promise<void> {
  if (paths.length === 0) return;
  if (when === 'now') await api.player.setOrder({ shuffle: false });
  warnOf((await api.player.playPaths({ paths, when })).problems);
}

/** Plays files without adding them to the library. */
export async function openMusic(): Promise<void> {
  if (window.onebit) return playPaths(await window.onebit.chooseFiles(), 'now');
  const kinds = ['folder', 'audio', 'cue', 'playlist'] as const;
  const path = await pickPath({ title: 'Play a file or a folder', action: 'Play', kinds: [...kinds] });
  if (path) await playPaths([path], 'now');
}
