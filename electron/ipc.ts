import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { ipcMain, shell, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';
import type { Host } from '../core/api/server/host.ts';
import { CHANNELS } from './channels.ts';
import { chooseFiles, chooseFolder } from './dialogs.ts';
import { isOwnPage } from './page.ts';

function isTrusted({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean {
  return senderFrame?.parent === null && isOwnPage(senderFrame.url);
}

function answer(channel: string, handler: (argument: unknown) => unknown): void {
  ipcMain.handle(channel, (event, argument) => {
    if (!isTrusted(event)) throw new Error("Only Onebit's own page may ask this.");
    return handler(argument);
  });
}

function showInFolder(path: unknown): void {
  if (typeof path !== 'string' || !isAbsolute(path) || !existsSync(path))
    throw new Error(`${String(path)}: no such file or folder`);
  shell.showItemInFolder(path);
}

export function answerPage(host: Host): void {
  ipcMain.on(CHANNELS.connect, (event) => {
    const port = event.ports.at(0);
    if (!port || !isTrusted(event)) return port?.close();
    host.servePort(port);
    port.start();
  });
  answer(CHANNELS.chooseFolder, chooseFolder);
  answer(CHANNELS.chooseFiles, chooseFiles);
  answer(CHANNELS.showInFolder, showInFolder);
}
