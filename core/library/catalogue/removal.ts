/** The only ways in which tracks leave the lists for good, both at the user's word. Their ratings and plays are kept. */
import { OnebitError } from '../../errors.ts';
import { counted } from '../model/text.ts';
import type { Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import type { Undoable } from '../types.ts';
import { type Row, UndoRecord } from '../user/undo-log.ts';
import { Catalogue } from './catalogue.ts';

/** Forgets what a scan noted about a folder's files, other than its tracks. */
export function clearFolderNotes(store: Store, folderId: number): void {
  for (const table of ['problems', 'sheetAudio', 'hiddenFiles'])
    store.run(`DELETE FROM ${table} WHERE folderId = ?`, folderId);
}

/** Drops the folders that are gone and that no track still needs. */
export function dropEmptyFolders(store: Store): void {
  const gone =
    'SELECT id, path FROM folders WHERE NOT online AND id NOT IN (SELECT folderId FROM parts UNION SELECT folderId FROM problems)';
  for (const { id, path } of store.all<{ id: number; path: string }>(gone))
    if (!store.value(`SELECT 1 FROM folders f JOIN parts p ON p.folderId = f.id WHERE ${IN_SUBTREE}`, subtree(path)))
      store.run('DELETE FROM folders WHERE id = ?', id);
}

function departAll(store: Store, record: UndoRecord, where: string, ...values: unknown[]): number {
  return Catalogue.change(store, (catalogue) => {
    const from = `FROM folders f JOIN tracks t ON t.folderId = f.id WHERE ${where}`;
    for (const folder of store.all<Row>(`SELECT DISTINCT f.* ${from} AND lostIn IS NOT NULL`, ...values)) {
      const sql =
        'SELECT t.*, info FROM tracks t JOIN details ON trackId = t.id WHERE folderId = ? AND lostIn IS NOT NULL';
      record.note('forgotten', { folder, tracks: store.all(sql, folder.id) });
    }
    const tracks = store.all<{ id: number; folderId: number }>(`SELECT t.id, folderId ${from}`, ...values);
    for (const track of tracks) catalogue.depart(track);
    return tracks.length;
  });
}

/** Those with no tracks of their own, which hold the tree together. */
function noteOfflineFolders(store: Store, record: UndoRecord): void {
  for (const folder of store.all<Row>(
    'SELECT * FROM folders WHERE NOT online AND id NOT IN (SELECT folderId FROM parts)',
  ))
    record.note('forgotten', { folder, tracks: [] });
}

export function removeMusicFolder(store: Store, path: string): Undoable {
  return store.write(() => {
    if (!store.value('DELETE FROM musicFolders WHERE path = ? RETURNING 1', path))
      throw new OnebitError('missing', `${path}: it is not one of the library's music folders`);
    const record = new UndoRecord(store, `Removed the folder ${path}`);
    record.note('musicFolder', path);
    noteOfflineFolders(store, record);
    departAll(store, record, IN_SUBTREE, subtree(path));
    for (const id of store.column(`DELETE FROM folders AS f WHERE ${IN_SUBTREE} RETURNING id`, subtree(path)))
      clearFolderNotes(store, id);
    return record.result;
  });
}

export function forgetUnavailable(store: Store): number {
  return store.write(() => {
    const count = store.value('SELECT count(*) FROM tracks WHERE lostIn IS NOT NULL');
    if (count > 0) {
      const record = new UndoRecord(store, `Forgot ${counted(count, 'unavailable track')}`);
      noteOfflineFolders(store, record);
      departAll(store, record, 'lostIn IS NOT NULL');
    }
    dropEmptyFolders(store);
    return count;
  });
}
