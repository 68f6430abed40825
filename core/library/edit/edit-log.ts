/** What each tag edit replaced. It is stored before a file is touched, so an edit cut short can be undone too. */
import { hash } from 'node:crypto';
import { OnebitError } from '../../errors.ts';
import type { Cover, Tags } from '../../formats/types.ts';
import type { Store } from '../store/store.ts';
import type { TagEdit } from '../types.ts';

const EDITS_KEPT = 50;

/** Null removes, and what is left out stays. */
export interface FileEdit {
  tags: { [Field in keyof Tags]?: Tags[Field] | null };
  cover?: Cover | null;
}

export function beginEdit(store: Store, description: string): number {
  return store.write(() =>
    store.run('INSERT INTO edits (editedAt, description) VALUES (?, ?)', Date.now(), description),
  );
}

export function noteReplaced(store: Store, editId: number, trackId: number, { tags, cover }: FileEdit): void {
  store.write(() => {
    const coverHash = cover ? hash('sha256', cover.bytes) : null;
    if (cover)
      store.run('INSERT OR IGNORE INTO replacedCovers VALUES (?, ?, ?)', coverHash, cover.mimeType, cover.bytes);
    const values = [editId, trackId, JSON.stringify(tags), Number(cover !== undefined), coverHash];
    store.run('INSERT INTO editedFiles VALUES (?, ?, ?, ?, ?)', values);
  });
}

export function forgetReplaced(store: Store, editId: number, trackId: number): void {
  store.write(() => store.run('DELETE FROM editedFiles WHERE editId = ? AND trackId = ?', editId, trackId));
}

export function editedTrackIds(store: Store, editId: number): number[] {
  const ids = store.column('SELECT trackId FROM editedFiles WHERE editId = ?', editId);
  if (ids.length === 0) throw new OnebitError('missing', 'That edit can no longer be undone');
  return ids;
}

export function replacedIn(store: Store, editId: number, trackId: number): FileEdit {
  const { tags, coverChanged, mimeType, bytes } = store.get<{
    tags: string;
    coverChanged: number;
    mimeType: string;
    bytes: Buffer | null;
  }>(
    'SELECT * FROM editedFiles LEFT JOIN replacedCovers ON hash = cover WHERE editId = ? AND trackId = ?',
    editId,
    trackId,
  )!;
  return { tags: JSON.parse(tags), cover: coverChanged ? bytes && { mimeType, bytes } : undefined };
}

/** Drops the edits that have nothing left to undo, and the oldest. */
export function tidyEdits(store: Store): void {
  store.write(() => {
    store.run(
      `DELETE FROM edits WHERE id NOT IN (SELECT DISTINCT editId FROM editedFiles ORDER BY editId DESC LIMIT ${EDITS_KEPT})`,
    );
    store.run('DELETE FROM editedFiles WHERE editId NOT IN (SELECT id FROM edits)');
    store.run('DELETE FROM replacedCovers WHERE hash NOT IN (SELECT cover FROM editedFiles WHERE cover IS NOT NULL)');
  });
}

export function listEdits(store: Store): TagEdit[] {
  return store.all('SELECT * FROM edits WHERE id IN (SELECT editId FROM editedFiles) ORDER BY id DESC');
}
