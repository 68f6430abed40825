/** What the desktop app can do, and `serve` cannot. */
export interface DesktopActions {
  /** The name of its .desktop file, without the ending. */
  entry: string;
  raise(): void;
  quit(): void;
}
