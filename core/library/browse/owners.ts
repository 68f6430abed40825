/** Which part, album and folder each track belongs to, as tables by id. */
import { LIST, type Store } from '../store/store.ts';

export type Owner = 'albumId' | 'folderId';

export const idCount = (store: Store, table: string): number =>
  store.value(`SELECT coalesce(max(id), 0) + 1 FROM ${table}`);

function resized(store: Store, table: string, old?: Int32Array): Int32Array {
  const fresh = new Int32Array(idCount(store, table));
  if (old) fresh.set(old.subarray(0, fresh.length));
  return fresh;
}

/** A flag at each of the ids. */
export function flagsOf(ids: ArrayLike<number>): Uint8Array {
  let highest = 0;
  for (let at = 0; at < ids.length; at++) highest = Math.max(highest, ids[at]);
  const flags = new Uint8Array(highest + 1);
  for (let at = 0; at < ids.length; at++) flags[ids[at]] = 1;
  return flags;
}

/** 0 where no track has the id. */
export function partOfTrack(store: Store): Int32Array {
  function fill(table: Int32Array, from: string, ...values: unknown[]): Int32Array {
    const [firsts, sizes, parts] = store.intColumns(['first', 'size', 'partId'], from, ...values);
    for (let at = 0; at < firsts.length; at++) table.fill(parts[at], firsts[at], firsts[at] + sizes[at]);
    return table;
  }
  return store.arranged(
    'partOfTrack',
    () => fill(resized(store, 'tracks'), 'runs'),
    (old, { parts }) => {
      const [table, touched] = [resized(store, 'tracks', old), flagsOf(parts)];
      for (let id = 0; id < table.length; id++) if (table[id] < touched.length && touched[table[id]]) table[id] = 0;
      return fill(table, `runs WHERE partId IN ${LIST}`, JSON.stringify(parts));
    },
  );
}

/** 0 where no part has the id. */
export function columnOfParts(store: Store, column: Owner | 'trackCount'): Int32Array {
  function fill(table: Int32Array, from: string, ...values: unknown[]): Int32Array {
    const [parts, numbers] = store.intColumns(['id', column], from, ...values);
    for (let at = 0; at < parts.length; at++) table[parts[at]] = numbers[at];
    return table;
  }
  return store.arranged(
    `${column} of part`,
    () => fill(resized(store, 'parts'), 'parts'),
    (old, { parts }) => {
      const table = resized(store, 'parts', old);
      for (const id of parts) table[id] = 0;
      return fill(table, `parts WHERE id IN ${LIST}`, JSON.stringify(parts));
    },
  );
}

/** How many of the tracks each album or folder has. */
export function tally(store: Store, tracks: Int32Array, owner: Owner): Int32Array {
  const [partOf, ownerOf] = [partOfTrack(store), columnOfParts(store, owner)];
  const sizes = resized(store, owner === 'albumId' ? 'albums' : 'folders');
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
