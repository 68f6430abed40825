import { withSeparator } from '../model/path-names.ts';

/** True of a folder `f` and of all below it, given `subtree(path)`. A range, unlike LIKE, uses the index and has no wildcards. */
export const IN_SUBTREE = '(f.path = ? OR (f.path >= ? AND f.path < ?))';

export function subtree(path: string): [string, string, string] {
  const start = withSeparator(path);
  return [path, start, start.slice(0, -1) + String.fromCharCode(start.charCodeAt(start.length - 1) + 1)];
}
