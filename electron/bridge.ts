/** What the preload offers the page. A browser has none of it. This file imports nothing, so the page may use it. */

/**
 * A MessagePort cannot cross the context bridge, so the page hands one over for the API like this:
 * `window.postMessage(CONNECT_MESSAGE, '*', [port])`.
 */
export const CONNECT_MESSAGE = 'onebit:connect';

/** Menu items that only the page can carry out. The main process does the rest, such as play and pause, by itself. */
export type MenuCommand = 'albums' | 'outputs' | 'settings' | 'search' | 'queue' | 'signal-path';

export interface Bridge {
  readonly platform: string;
  /** The system's dialog. Null if it was cancelled. */
  chooseFolder(): Promise<string | null>;
  /** The system's dialog, for music files, cue sheets and playlists. Empty if it was cancelled. */
  chooseFiles(): Promise<string[]>;
  /** Where a dropped file or folder lies. Empty if it is not on a disk. */
  pathOf(file: File): string;
  showInFolder(path: string): Promise<void>;
  /** Returns the function that stops listening. */
  onCommand(listener: (command: MenuCommand) => void): () => void;
}

declare global {
  interface Window {
    onebit?: Bridge;
  }
}
