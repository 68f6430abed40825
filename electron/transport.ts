import type { MenuItemConstructorOptions } from 'electron';
import type { Player } from '../core/playback/player.ts';
import type { PlayerStatus } from '../core/playback/types.ts';
import { attempt } from './dialogs.ts';

/** One of play, stop, previous and next, as the menus, the taskbar and the media keys all offer it. */
export interface Control {
  name: 'play' | 'pause' | 'stop' | 'previous' | 'next';
  label: string;
  enabled: boolean;
  shortcut: string;
  mediaKey: string;
  run: () => void;
}

export function controlsFor(player: Player, { state, queueLength }: PlayerStatus): Control[] {
  const toggle = (): unknown => (player.status().state === 'playing' ? player.pause() : player.resume());
  const table: [Control['name'], string, string, () => unknown][] = [
    ['previous', 'CmdOrCtrl+[', 'MediaPreviousTrack', () => player.previous()],
    [state === 'playing' ? 'pause' : 'play', 'CmdOrCtrl+P', 'MediaPlayPause', toggle],
    ['next', 'CmdOrCtrl+]', 'MediaNextTrack', () => player.next()],
    ['stop', 'CmdOrCtrl+.', 'MediaStop', () => player.stop()],
  ];
  return table.map(([name, shortcut, mediaKey, action]) => ({
    name,
    label: name[0].toUpperCase() + name.slice(1),
    enabled: queueLength > 0,
    shortcut,
    mediaKey,
    run: () => void attempt(action),
  }));
}

export function menuItemFor({ label, enabled, run }: Control): MenuItemConstructorOptions {
  return { label, enabled, click: run };
}
