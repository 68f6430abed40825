/** Runs the real electron/main.ts, and the real built preload, against the stand-in for Electron. */
import { readFileSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { runInNewContext } from 'node:vm';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/message-port';
import { CONNECT_MESSAGE } from '../../electron/bridge.ts';
import { desktop, ipcMain } from './electron-stand-in.ts';

const STAND_IN = import.meta.resolve('./electron-stand-in.ts');
registerHooks({ resolve: (name, context, next) => next(name === 'electron' ? STAND_IN : name, context) });

/** Loads the main process, once in a test file. Electron is not ready until `desktop.ready` is resolved. */
export async function loadMain(env, args = []) {
  Object.assign(process.env, env);
  process.argv.splice(1, Infinity, ...args);
  await import('../../electron/main.ts');
}

/** Gives what the window's page would have. As in the sandbox, the preload can require nothing but `electron`. */
export function openPage(window, senderFrame = { url: window.loaded[0], parent: null }) {
  const page = new EventTarget();
  const electron = {
    contextBridge: { exposeInMainWorld: (name, value) => (page[name] = value) },
    webUtils: { getPathForFile: (file) => file.pathOnDisk },
    ipcRenderer: {
      on: (channel, listener) => window.webContents.toPage.on(channel, listener),
      invoke: async (channel, ...args) => desktop.handlers.get(channel)({ senderFrame }, ...args),
      postMessage: (channel, message, ports) => ipcMain.emit(channel, { senderFrame, ports }, message),
    },
  };
  runInNewContext(readFileSync(window.options.webPreferences.preload, 'utf8'), {
    window: page,
    process: { platform: process.platform },
    require: (name) => ({ electron })[name],
  });

  const { port1, port2 } = new MessageChannel();
  page.dispatchEvent(Object.assign(new Event('message'), { source: page, data: CONNECT_MESSAGE, ports: [port2] }));
  return { bridge: page.onebit, port: port1, api: createORPCClient(new RPCLink({ port: port1 })) };
}

export function menuItem(menu, label) {
  return menu.flatMap((item) => item.submenu ?? [item]).find((item) => item.label === label);
}

/** Runs `action` while the main process takes itself to be on another system. */
export function asOn(platform, action) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value: platform });
  try {
    return action();
  } finally {
    Object.defineProperty(process, 'platform', real);
  }
}
