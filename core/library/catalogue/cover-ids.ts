import { hash } from 'node:crypto';
import type { Store } from '../store/store.ts';

export const COVER_ID = /^[0-9a-f]{24}$/;

/** The id changes with the file, so a thumbnail never goes stale. */
export function coverIdOf(path: string, stamp: string): string {
  return hash('sha1', `${path}\n${stamp}`).slice(0, 24);
}

/** Notes a picture, or a music file that holds one. */
export function registerCover(store: Store, path: string, stamp: string): string {
  const id = coverIdOf(path, stamp);
  store.run('INSERT OR IGNORE INTO covers VALUES (?, ?)', id, path);
  return id;
}
