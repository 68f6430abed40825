/** The player's controls outside the page: menu, tray, dock, taskbar, media keys and the system's panel. */
import { app, BrowserWindow, Menu, nativeImage, Tray, type NativeImage } from 'electron';
import { SystemPlayer } from '../core/api/system-player.ts';
import type { App } from '../core/app/app.ts';
import { builtFile } from '../core/paths.ts';
import type { PlayerStatus } from '../core/playback/types.ts';
import { takeMediaKeys } from './media-keys.ts';
import { showMediaPanel } from './media-panel/show.ts';
import { setAppMenu } from './menu.ts';
import { controlsFor, menuItemFor, type Control } from './transport.ts';
import type { MainWindow } from './window.ts';

const MAX_LABEL = 60;

function icon(name: string): NativeImage {
  return nativeImage.createFromPath(builtFile('icons', `${name}.png`));
}

function nowPlaying({ entry }: PlayerStatus): string {
  const text = entry ? [entry.title, entry.info.tags.artist].filter(Boolean).join(' – ') : 'Nothing is playing';
  const letters = Array.from(text.replace(/\p{Cc}/gu, ' '));
  return letters.length > MAX_LABEL ? `${letters.slice(0, MAX_LABEL).join('')}…` : letters.join('');
}

function setTaskbarButtons(window: BrowserWindow, controls: Control[]): void {
  if (process.platform !== 'win32') return;
  const buttons = controls.filter(({ name }) => name !== 'stop');
  window.setThumbarButtons(
    buttons.map(({ name, label, enabled, run }) => {
      return { icon: icon(name), tooltip: label, click: run, flags: enabled ? [] : ['disabled'] };
    }),
  );
}

export function showDesktopControls(onebit: App, window: MainWindow): void {
  const trayIcon = icon('tray');
  trayIcon.setTemplateImage(process.platform === 'darwin');
  const tray = new Tray(trayIcon);
  // On macOS a click opens the menu.
  if (process.platform !== 'darwin') tray.on('click', () => window.show());

  let controls: Control[] = [];
  let shown = '';

  function update(status: PlayerStatus): void {
    const title = nowPlaying(status);
    // The status comes four times a second, and a menu that is replaced closes.
    const wanted = JSON.stringify([title, status.state === 'playing', status.queueLength > 0]);
    if (wanted === shown) return;
    shown = wanted;
    controls = controlsFor(onebit.player, status);

    // In a menu, a single & marks the next letter as a shortcut.
    const items = [{ label: title.replaceAll('&', '&&'), enabled: false }, ...controls.map(menuItemFor)];
    const show = { label: 'Show Onebit', click: () => window.show() };
    tray.setToolTip(`Onebit: ${title}`);
    tray.setContextMenu(Menu.buildFromTemplate([...items, { type: 'separator' }, show, { role: 'quit' }]));
    app.dock?.setMenu(Menu.buildFromTemplate(items));
    setAppMenu(onebit, window, controls);
    takeMediaKeys(controls);
    for (const open of BrowserWindow.getAllWindows()) setTaskbarButtons(open, controls);
  }

  // Windows forgets the buttons of a window that is hidden.
  app.on('browser-window-created', (_event, made) => made.on('show', () => setTaskbarButtons(made, controls)));
  const showPanel = (_event: unknown, made: BrowserWindow): void => void showMediaPanel(new SystemPlayer(onebit), made);
  if (process.platform === 'win32') app.on('browser-window-created', showPanel);
  else app.once('browser-window-created', showPanel);
  onebit.player.on('status', update);
  update(onebit.player.status());
}
