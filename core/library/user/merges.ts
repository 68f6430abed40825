import { OnebitError } from '../../errors.ts';
import { mainKey, requireName } from '../browse/names.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { nameKey } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Undoable } from '../types.ts';
import { type Row, UndoRecord } from './undo-log.ts';

function changeMerges(store: Store, description: string, keys: string[], change: () => void): Undoable {
  return Catalogue.change(store, ({ names }) => {
    const record = new UndoRecord(store, description);
    record.note('merges', {
      keys,
      rows: store.all<Row>(`SELECT * FROM merges WHERE key IN ${LIST}`, JSON.stringify(keys)),
    });
    change();
    names.regroup(keys);
    return record.result;
  });
}

/** No file is changed. The two have one page from now on, under the name of `into`. */
export function mergePeople(store: Store, from: string, into: string): Undoable {
  const [gone, kept] = [from, into].map((name) => requireName(store, 'person', name).name);
  if (gone === kept) throw new OnebitError('invalid', `${from} and ${into} are one person already`);
  const [key, target] = [gone, kept].map(nameKey);
  return changeMerges(store, `Merged ${gone} into ${kept}`, [key, target], () =>
    store.run('INSERT INTO merges VALUES (?, ?, 0) ON CONFLICT DO UPDATE SET target = excluded.target', key, target),
  );
}

/** Gives a spelling a page of its own, whether the listener or the tags had joined it to another. */
export function unmergePerson(store: Store, name: string): Undoable {
  const person = requireName(store, 'person', name);
  const [key, main] = [nameKey(name), mainKey(store, 'person', name)!];
  const others = store.column<string>(
    "SELECT key FROM names WHERE kind = 'person' AND main = ? AND key != ? ORDER BY key != main",
    main,
    key,
  );
  if (others.length === 0) throw new OnebitError('invalid', `${person.name} is not merged with anyone`);
  const followers = store.column<string>('SELECT key FROM merges WHERE target = ?', key);
  return changeMerges(store, `Parted ${name} from ${person.name}`, [...new Set([key, ...others, ...followers])], () => {
    store.run('UPDATE merges SET target = nullif(?, key) WHERE target = ?', others[0], key);
    store.run('INSERT OR REPLACE INTO merges VALUES (?, NULL, 1)', key);
  });
}
