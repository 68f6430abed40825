import { app, BrowserWindow, nativeTheme } from 'electron';
import { builtFile } from '../core/paths.ts';
import type { MenuCommand } from './bridge.ts';
import { CHANNELS } from './channels.ts';
import { PAGE_URL } from './page.ts';
import { recallPlace, rememberPlace } from './window-place.ts';

/** A page that crashes again this soon would only go on crashing. */
const CRASH_LOOP_MS = 10_000;

/** The one window, which may come and go while the music plays. */
export class MainWindow {
  readonly #isPlaying: () => boolean;
  #window: BrowserWindow | undefined;

  constructor(isPlaying: () => boolean) {
    this.#isPlaying = isPlaying;
  }

  show(): BrowserWindow {
    if (!this.#window) return (this.#window = this.#create());
    if (this.#window.isMinimized()) this.#window.restore();
    this.#window.show();
    return this.#window;
  }

  send(command: MenuCommand): void {
    const { webContents } = this.show();
    const deliver = (): void => webContents.send(CHANNELS.command, command);
    if (webContents.isLoading()) webContents.once('did-stop-loading', deliver);
    else deliver();
  }

  /** For quitting: the window goes at once, while the music leads out. */
  putAway(): void {
    if (this.#window?.isVisible()) rememberPlace(this.#window);
    this.#window?.hide();
  }

  #create(): BrowserWindow {
    const { bounds, maximised } = recallPlace();
    const window = new BrowserWindow({
      ...bounds,
      minWidth: 420,
      minHeight: 480,
      title: 'Onebit',
      icon: builtFile('icons', 'icon.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#131215' : '#fbfaf7',
      show: false,
      webPreferences: {
        preload: builtFile('preload.cjs'),
        contextIsolation: true,
        sandbox: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    let revealed = false;
    function reveal(): void {
      if (revealed) return;
      revealed = true;
      if (maximised) window.maximize();
      window.show();
    }
    window.once('ready-to-show', reveal);
    // On Wayland a hidden window may never be painted, and so never be ready.
    window.webContents.once('did-finish-load', reveal);
    window.on('close', (event) => {
      rememberPlace(window);
      if (process.platform === 'darwin') return;
      if (!this.#isPlaying()) return app.quit();
      // It is hidden, not destroyed, because Windows tells only a window that the session is ending.
      event.preventDefault();
      window.hide();
    });
    window.on('closed', () => (this.#window = undefined));
    this.#load(window);
    return window;
  }

  #load(window: BrowserWindow): void {
    const load = (): void => void window.loadURL(PAGE_URL).catch(console.error);
    let crashedAt = -Infinity;
    window.webContents.on('render-process-gone', (_event, { reason }) => {
      console.error(`The window's process ended: ${reason}`);
      if (Date.now() - crashedAt < CRASH_LOOP_MS) return window.destroy();
      crashedAt = Date.now();
      // Navigating from inside this event can crash the main process.
      setImmediate(() => window.isDestroyed() || load());
    });
    window.webContents.on('console-message', ({ level, message }) => {
      if (level === 'error') console.error(`Page: ${message}`);
    });
    load();
  }
}
