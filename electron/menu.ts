import { app, clipboard, Menu, shell, type MenuItemConstructorOptions as Item } from 'electron';
import type { App } from '../core/app/app.ts';
import type { MenuCommand } from './bridge.ts';
import { attempt, chooseFiles, chooseFolder } from './dialogs.ts';
import { logFile } from './log.ts';
import { playOpened } from './opened-files.ts';
import { menuItemFor, type Control } from './transport.ts';
import { updateMenuItems } from './updates.ts';
import type { MainWindow } from './window.ts';

const LINE: Item = { type: 'separator' };

export function setAppMenu(onebit: App, window: MainWindow, controls: Control[]): void {
  const action = (label: string, run: () => unknown, accelerator?: string): Item => {
    return { label, accelerator, click: () => void attempt(run) };
  };
  const go = (label: string, command: MenuCommand, accelerator: string): Item =>
    action(label, () => window.send(command), accelerator);
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));

  async function addFolder(): Promise<void> {
    const folder = await chooseFolder();
    if (!folder) return;
    await onebit.library.call('addFolder', folder);
    onebit.library.tell('scanInBackground');
  }

  const mac = process.platform === 'darwin';
  const settings = go('Settings…', 'settings', 'CmdOrCtrl+,');
  const onebitMenu = [...roles('about'), LINE, settings, LINE, ...roles('services', 'hide', 'hideOthers'), LINE];
  const template: Item[] = [
    ...(mac ? [{ label: 'Onebit', submenu: [...onebitMenu, ...roles('quit')] }] : []),
    {
      label: '&File',
      submenu: [
        action('Open…', async () => playOpened(onebit, await chooseFiles()), 'CmdOrCtrl+O'),
        action('Add Folder to Library…', addFolder, 'CmdOrCtrl+Shift+O'),
        LINE,
        ...(mac ? roles('close') : [settings, LINE, ...roles('close', 'quit')]),
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        go('Search', 'search', 'CmdOrCtrl+F'),
        go('Albums', 'albums', 'CmdOrCtrl+1'),
        go('Queue', 'queue', 'CmdOrCtrl+2'),
        go('Signal Path', 'signal-path', 'CmdOrCtrl+3'),
        go('Outputs', 'outputs', 'CmdOrCtrl+4'),
        LINE,
        ...roles('resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen'),
        ...(app.isPackaged ? [] : [LINE, ...roles('reload', 'toggleDevTools')]),
      ],
    },
    {
      label: '&Playback',
      submenu: controls.map((control) => ({ ...menuItemFor(control), accelerator: control.shortcut })),
    },
    ...(mac ? roles('windowMenu') : []),
    {
      role: 'help',
      submenu: [
        ...updateMenuItems(),
        action('Copy Diagnostic Report', async () => clipboard.writeText(await onebit.doctor())),
        action('Show Log File', () => shell.showItemInFolder(logFile())),
        ...(mac ? [] : [LINE, ...roles('about')]),
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
