import type { Store } from '../store/store.ts';
import type { Page, Problem, Range } from '../types.ts';
import { windowOf } from './page.ts';

/** Errors come before warnings. */
export function listProblems(store: Store, range: Range): Page<Problem> {
  const { offset, limit } = windowOf(range);
  const sql = 'SELECT path, severity, message FROM problems ORDER BY severity, path LIMIT ? OFFSET ?';
  return store.read(() => ({
    total: store.value('SELECT count(*) FROM problems'),
    offset,
    items: store.all<Problem>(sql, limit, offset),
  }));
}
