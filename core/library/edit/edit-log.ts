/** What each tag edit replaced. It is stored before a file is touched, so an edit cut short can be undone too. */
import { hash } from 'node:crypto';
import { OnebitError } from '../../errors.ts';
import type { TagEdit as FileEdit } from '../../formats/edit/edit-tags.ts';
import type { Store } from '../store/store.ts';
import type { TagEdit } from '../types.ts';

const EDITS_KEPT = 50;

export interface Replaced {
  /** The edit that puts back the changed values, and leaves the rest. It is all that the first release kept. */
  reverse?: FileEdit;
  /** The tag's own bytes. */
  before?: Uint8Array[];
  /** The mark of the bytes that the edit left. */
  after?: string;
  /** The JSON of the correction that the edit added in the library. */
  correction?: string;
}

interface Snapshot {
  before: string[];
  after?: string;
  values: FileEdit['values'];
}

const hashOf = (bytes: Uint8Array): string => hash('sha256', bytes);

export function markOf(parts: Uint8Array[]): string {
  return parts.map(hashOf).join();
}

export function beginEdit(store: Store, description: string): number {
  return store.run('INSERT INTO edits (editedAt, description) VALUES (?, ?)', Date.now(), description);
}

export function noteReplaced(
  store: Store,
  editId: number,
  trackId: number,
  { reverse = {}, before, correction }: Replaced,
): void {
  const { cover, values } = reverse;
  const coverHash = cover ? hashOf(cover.bytes) : null;
  if (cover) store.run('INSERT OR IGNORE INTO replacedCovers VALUES (?, ?, ?)', coverHash, cover.mimeType, cover.bytes);
  for (const part of before ?? []) store.run('INSERT OR IGNORE INTO replacedBytes VALUES (?, ?)', hashOf(part), part);
  const snapshot = before ? JSON.stringify({ before: before.map(hashOf), values } satisfies Snapshot) : null;
  const row = [editId, trackId, Number(cover !== undefined), coverHash, snapshot, correction ?? null];
  store.run("INSERT INTO editedFiles VALUES (?, ?, '{}', ?, ?, ?, ?)", row);
}

export function noteOutcome(store: Store, editId: number, trackId: number, after: string): void {
  const sql = "UPDATE editedFiles SET snapshot = json_set(snapshot, '$.after', ?) WHERE editId = ? AND trackId = ?";
  store.run(sql, after, editId, trackId);
}

export function forgetReplaced(store: Store, editId: number, trackId: number): void {
  store.run('DELETE FROM editedFiles WHERE editId = ? AND trackId = ?', editId, trackId);
}

export function editedTrackIds(store: Store, editId: number): number[] {
  const ids = store.column('SELECT trackId FROM editedFiles WHERE editId = ?', editId);
  if (ids.length === 0) throw new OnebitError('missing', 'That edit can no longer be undone');
  return ids;
}

export function replacedIn(store: Store, editId: number, trackId: number): Replaced {
  const row = store.get<
    Record<'tags' | 'mimeType', string> & {
      coverChanged: number;
      bytes: Buffer | null;
      snapshot: string | null;
      correction: string | null;
    }
  >(
    'SELECT * FROM editedFiles LEFT JOIN replacedCovers ON hash = cover WHERE editId = ? AND trackId = ?',
    editId,
    trackId,
  )!;
  const { mimeType, bytes, correction } = row;
  const snapshot = JSON.parse(row.snapshot ?? 'null') as Snapshot | null;
  const cover = row.coverChanged ? bytes && { mimeType, bytes } : undefined;
  return {
    reverse: { tags: JSON.parse(row.tags), values: snapshot?.values, cover },
    before: snapshot?.before.map((name) => store.value<Buffer>('SELECT bytes FROM replacedBytes WHERE hash = ?', name)),
    after: snapshot?.after,
    correction: correction ?? undefined,
  };
}

/** Drops the edits that have nothing left to undo, and the oldest. */
export function tidyEdits(store: Store): void {
  store.run(
    `DELETE FROM edits WHERE id NOT IN (SELECT DISTINCT editId FROM editedFiles ORDER BY editId DESC LIMIT ${EDITS_KEPT})`,
  );
  store.run('DELETE FROM editedFiles WHERE editId NOT IN (SELECT id FROM edits)');
  store.run('DELETE FROM replacedCovers WHERE hash NOT IN (SELECT cover FROM editedFiles WHERE cover IS NOT NULL)');
  store.run(
    "DELETE FROM replacedBytes WHERE hash NOT IN (SELECT value FROM editedFiles, json_each(snapshot, '$.before'))",
  );
}

export function listEdits(store: Store): TagEdit[] {
  return store.all('SELECT * FROM edits WHERE id IN (SELECT editId FROM editedFiles) ORDER BY id DESC');
}
