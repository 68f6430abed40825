/** Which part, album and folder each track belongs to, as tables by id. */
import type { Store } from '../store/store.ts';

export type Owner = 'albumId' | 'folderId';

/** 0 where no track has the id. */
export function partOfTrack(store: Store): Int32Array {
  return store.arranged('partOfTrack', () => {
    const [firsts, sizes, parts] = store.intColumns(['first', 'size', 'partId'], 'runs');
    const table = new Int32Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM tracks'));
    for (let at = 0; at < firsts.length; at++) table.fill(parts[at], firsts[at], firsts[at] + sizes[at]);
    return table;
  });
}

export function ownerOfPart(store: Store, owner: Owner): Int32Array {
  return store.arranged(`${owner} of part`, () => {
    const [parts, owners] = store.intColumns(['id', owner], 'parts');
    const table = new Int32Array(store.value('SELECT coalesce(max(id), 0) + 1 FROM parts'));
    for (let at = 0; at < parts.length; at++) table[parts[at]] = owners[at];
    return table;
  });
}

/** How many of the tracks each album or folder has. */
export function tally(store: Store, tracks: Int32Array, owner: Owner): Int32Array {
  const [partOf, ownerOf] = [partOfTrack(store), ownerOfPart(store, owner)];
  const table = owner === 'albumId' ? 'albums' : 'folders';
  const sizes = new Int32Array(store.value(`SELECT coalesce(max(id), 0) + 1 FROM ${table}`));
  for (let at = 0; at < tracks.length; at++) sizes[ownerOf[partOf[tracks[at]]]]++;
  return sizes;
}

export function inOrder(store: Store, table: string, columns: string): Int32Array {
  return store.arranged(`${table} ${columns}`, () => store.ints(`SELECT id FROM ${table} ORDER BY ${columns}, id`));
}

/** The order in which tracks that tie are listed. */
export function albumsInOrder(store: Store): Int32Array {
  return inOrder(store, 'albums', 'artistSort, year, titleSort');
}
