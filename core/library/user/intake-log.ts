import { USER_COLUMNS } from '../catalogue/track-rows.ts';
import { LIST, type Store } from '../store/store.ts';
import { type Row, UndoRecord } from './undo-log.ts';

/** What an import or a restore changes, for its undo. Only changed columns are kept, so that later changes stay. */
export class IntakeLog {
  readonly plays: Row[] = [];
  readonly mergeKeys: string[] = [];
  readonly playlistIds: number[] = [];
  readonly #store: Store;
  readonly #ratings: Row[] = [];
  /** By the names of their columns. */
  readonly #marks = new Map<string, Row[]>();

  constructor(store: Store) {
    this.#store = store;
  }

  watchTrack(table: 'tracks' | 'departed', id: number, change: () => void): void {
    const read = (): Row => this.#store.get<Row>(`SELECT ${USER_COLUMNS} FROM ${table} WHERE id = ?`, id)!;
    const before = read();
    change();
    this.noteTrack(id, before, read());
  }

  noteTrack(id: number, { rating, ratedBy, ...before }: Row, after: Row): void {
    if (after.rating !== rating || after.ratedBy !== ratedBy)
      this.#ratings.push({ id, rating, ratedBy, given: after.rating, givenBy: after.ratedBy });
    const replaced = Object.entries(before).filter(([column, value]) => after[column] !== value);
    if (replaced.length === 0) return;
    const columns = replaced.map(([column]) => column).join();
    if (!this.#marks.has(columns)) this.#marks.set(columns, []);
    this.#marks.get(columns)!.push({ ...Object.fromEntries(replaced), id });
  }

  /** Gives the id of the undo, or null if nothing was changed. */
  save(description: string): number | null {
    if (this.#ratings.length + this.#marks.size + this.mergeKeys.length + this.playlistIds.length === 0) return null;
    const record = new UndoRecord(this.#store, description);
    // The plays go first, since the marks have them counted again.
    record.note('addedPlays', this.plays);
    for (const rows of this.#marks.values()) record.note('marks', rows);
    record.note('givenRatings', this.#ratings);
    record.note('merges', { keys: this.mergeKeys, rows: [] });
    const playlists = `SELECT id, changedAt FROM playlists WHERE id IN ${LIST}`;
    record.note('addedPlaylists', this.#store.all(playlists, JSON.stringify(this.playlistIds)));
    return record.undoId;
  }
}
