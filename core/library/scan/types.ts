export interface Problem {
  path: string;
  /** A file with a warning is listed and plays; one with an error is not. */
  severity: 'error' | 'warning';
  /** One line that names the file and the cause. */
  message: string;
}

export interface ScanProgress {
  folders: number;
  /** Music files found so far, and those of them that are dealt with. */
  found: number;
  done: number;
  /** The folder last looked at. */
  current: string;
}
