/** The system's own "now playing" panel, which is also on the lock screen. Neither system wants audio for it. */
import type { BrowserWindow } from 'electron';
import type { Shown, SystemPlayer } from '../../core/api/system-player.ts';
import { messageOf } from '../../core/errors.ts';
import { log } from '../log.ts';
import { handleOf } from '../window-handle.ts';

async function openPanel(player: SystemPlayer, window: BrowserWindow): Promise<(shown: Shown) => void> {
  if (process.platform === 'darwin') return (await import('./macos.ts')).openNowPlaying(player);
  const handle = handleOf(window);
  return (await import('./windows.ts')).openTransportControls(player, handle);
}

/** Linux has MPRIS, which the host offers. Windows ties its panel to a window, so call this for each that is made. */
export async function showMediaPanel(player: SystemPlayer, window: BrowserWindow): Promise<void> {
  if (process.platform === 'linux' || process.env.ONEBIT_MEDIA_PANEL === '0') return;
  const isTiedToWindow = process.platform === 'win32';
  try {
    const stop = player.watch(await openPanel(player, window));
    if (isTiedToWindow) window.once('closed', stop);
  } catch (error) {
    log(`The system's media panel is not available: ${messageOf(error)}`);
  }
}
