/** Every way of ending, and sleep, lets the music lead out and gives the device back as it was found. */
import { setTimeout as sleep } from 'node:timers/promises';
import { app, powerMonitor, powerSaveBlocker, session, type BrowserWindow } from 'electron';
import type { Host } from '../core/api/server/host.ts';
import { log } from './log.ts';
import { explainShutdownDelay } from './window-handle.ts';

/** A driver that hangs must not keep the app alive. The next start restores the device. */
const CLOSE_MS = 15_000;

export function keepAwake(): () => void {
  const id = powerSaveBlocker.start('prevent-app-suspension');
  return () => void powerSaveBlocker.stop(id);
}

export function closeProperly(host: Host, putWindowAway: () => void): void {
  let quitting = false;

  async function quit(event?: { preventDefault(): void }): Promise<void> {
    event?.preventDefault();
    if (quitting) return;
    quitting = true;
    putWindowAway();
    session.defaultSession.flushStorageData();
    await Promise.race([host.close().catch(console.error), sleep(CLOSE_MS, undefined, { ref: false })]);
    log('Quit');
    app.exit(0);
  }

  const onEnd = (event?: { preventDefault(): void }): void => void quit(event);

  /** Windows may end the process at any moment from here on, so the saving comes first. */
  function onSessionEnd(window: BrowserWindow, event?: { preventDefault(): void }): void {
    try {
      host.app.saveNow();
      if (event) explainShutdownDelay(window, 'Onebit is fading out the music and releasing the DAC.');
    } finally {
      onEnd(event);
    }
  }

  app.on('before-quit', onEnd);
  // Electron does not count its very first listener, and on Linux delays a shutdown only for one that it has counted.
  powerMonitor.on('suspend', () => void host.app.player.release().catch(console.error));
  powerMonitor.on('shutdown', onEnd);
  // At shutdown and logout Windows emits neither of those. Holding it up for a moment is the only way to finish.
  app.on('browser-window-created', (_event, window) => {
    window.on('query-session-end', (event) => onSessionEnd(window, event));
    window.on('session-end', () => onSessionEnd(window));
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => onEnd());
  // With no listener for this, Electron would quit when the window is closed.
  app.on('window-all-closed', () => {});
}
