import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CONNECT_MESSAGE, type Bridge, type MenuCommand } from './bridge.ts';
import { CHANNELS } from './channels.ts';

const listeners = new Set<(command: MenuCommand) => void>();
/** A menu item may have opened this window, and so come before the page listens. */
let unheard: MenuCommand | undefined;

ipcRenderer.on(CHANNELS.command, (_event, command: MenuCommand) => {
  unheard = listeners.size === 0 ? command : undefined;
  for (const listener of listeners) listener(command);
});

window.addEventListener('message', ({ source, data, ports }) => {
  if (source === window && data === CONNECT_MESSAGE && ports.length === 1)
    ipcRenderer.postMessage(CHANNELS.connect, null, [ports[0]]);
});

const bridge: Bridge = {
  platform: process.platform,
  chooseFolder: () => ipcRenderer.invoke(CHANNELS.chooseFolder),
  chooseFiles: () => ipcRenderer.invoke(CHANNELS.chooseFiles),
  pathOf: (file) => webUtils.getPathForFile(file),
  showInFolder: (path) => ipcRenderer.invoke(CHANNELS.showInFolder, path),
  onCommand(listener) {
    listeners.add(listener);
    if (unheard) listener(unheard);
    unheard = undefined;
    return () => void listeners.delete(listener);
  },
};

contextBridge.exposeInMainWorld('onebit', bridge);
