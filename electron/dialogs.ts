import { BrowserWindow, dialog, type OpenDialogOptions } from 'electron';
import { messageOf, OnebitError } from '../core/errors.ts';
import { AUDIO_EXTENSIONS } from '../core/formats/file-kinds.ts';

async function choose(options: OpenDialogOptions): Promise<string[]> {
  const parent = BrowserWindow.getFocusedWindow();
  const { canceled, filePaths } = await (parent
    ? dialog.showOpenDialog(parent, options)
    : dialog.showOpenDialog(options));
  return canceled ? [] : filePaths;
}

export async function chooseFolder(): Promise<string | null> {
  return (await choose({ properties: ['openDirectory', 'createDirectory'] })).at(0) ?? null;
}

export function chooseFiles(): Promise<string[]> {
  const filters = [
    { name: 'Music', extensions: [...AUDIO_EXTENSIONS, 'cue', 'm3u', 'm3u8', 'pls', 'xspf', 'wpl', '001'] },
    { name: 'All files', extensions: ['*'] },
  ];
  return choose({ properties: ['openFile', 'multiSelections'], filters });
}

/** Runs something that the user asked for outside the page, which may not even be open to show a failure. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    console.error(error instanceof OnebitError ? error.message : error);
    await dialog.showMessageBox({ type: 'error', title: 'Onebit', message: messageOf(error) });
  }
}
