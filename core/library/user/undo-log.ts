/** What a change destroyed, stored in the same transaction as the change. `undo.ts` puts it back. */
import { LIST, type Store } from '../store/store.ts';
import type { Undo, Undoable } from '../types.ts';

const UNDOS_KEPT = 50;
const KEPT_MS = 30 * 86_400_000;

export type Row = Record<string, string | number | null>;

export interface Steps {
  /** Some of the user's columns, with the id of each track. */
  marks: Row[];
  /** `tracks` are the earlier plays and last dates. */
  history: { plays: Row[]; tracks: Row[] };
  playlist: Row;
  entries: Row[];
  /** As `marks`, with the rating that was `given` and its source, `givenBy`. */
  givenRatings: Row[];
  /** Each with its `changedAt`. */
  addedPlaylists: Row[];
  addedPlays: Row[];
  merges: { keys: string[]; rows: Row[] };
  musicFolder: string;
  /** Tracks that no scan could list again, since their files are away. */
  forgotten: { folder: Row; tracks: Row[] };
}

export class UndoRecord {
  readonly undoId: number;
  readonly #store: Store;

  /** A `slight` change, such as one rating, is counted apart, so that an evening of those pushes out no deleted playlist. */
  constructor(store: Store, description: string, slight = false) {
    this.#store = store;
    this.undoId = store.run(
      'INSERT INTO undos (madeAt, description, slight) VALUES (?, ?, ?)',
      Date.now(),
      description,
      Number(slight),
    );
    const old = store.column(
      `SELECT id FROM undos WHERE madeAt < ? OR id IN (SELECT id FROM undos WHERE slight = ? ORDER BY id DESC LIMIT -1 OFFSET ${UNDOS_KEPT})`,
      Date.now() - KEPT_MS,
      Number(slight),
    );
    for (const id of old) dropUndo(store, id);
  }

  get result(): Undoable {
    return { undoId: this.undoId };
  }

  note<Kind extends keyof Steps>(kind: Kind, data: Steps[Kind]): void {
    this.#store.run(
      'INSERT INTO undoSteps (undoId, kind, data) VALUES (?, ?, ?)',
      this.undoId,
      kind,
      JSON.stringify(data),
    );
  }

  /** To be called before those columns are changed. */
  noteMarks(trackIds: number[], columns: string[]): void {
    const row = ['id', ...columns].map((column) => `'${column}', ${column}`).join();
    const sql = `INSERT INTO undoSteps (undoId, kind, data)
      SELECT ?, 'marks', json_group_array(json_object(${row})) FROM tracks WHERE id IN ${LIST}`;
    this.#store.run(sql, this.undoId, JSON.stringify(trackIds));
  }
}

export function dropUndo(store: Store, id: number): void {
  store.run('DELETE FROM undoSteps WHERE undoId = ?', id);
  store.run('DELETE FROM undos WHERE id = ?', id);
}

/** The latest first. */
export function listUndos(store: Store): Undo[] {
  return store.all('SELECT id, madeAt, description FROM undos ORDER BY id DESC');
}
