import { dirname } from 'node:path';
import pLimit from 'p-limit';
import { fileError } from '../../errors.ts';
import type { TrackRef } from '../../formats/types.ts';
import { playablesById, selectedIds } from '../browse/selection.ts';
import { counted } from '../model/text.ts';
import { advance, isCancelled, newProgress, type SharedProgress } from '../shared-progress.ts';
import type { Store } from '../store/store.ts';
import type { EditResult, SharedTags, TagChanges, TagEdit, TrackSelection } from '../types.ts';
import { beginEdit, editedTrackIds, listEdits, tidyEdits } from './edit-log.ts';
import { type CoverSource, loadCover } from './new-cover.ts';

const loadFields = (): Promise<typeof import('./tag-fields.ts')> => import('./tag-fields.ts');
const loadEdits = (): Promise<typeof import('./track-edits.ts')> => import('./track-edits.ts');

/** Only trying shows that a folder is read-only, or on Windows a drive. */
function wasRefusedWriting(error: unknown): boolean {
  const { code = '' } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return ['EACCES', 'EPERM', 'EROFS'].includes(code);
}

/** Writes tags and covers into the files, or corrections into the library, one edit at a time, and takes edits back. */
export class TagEditor {
  readonly #store: Store;
  readonly #rescan: (folders: string[]) => Promise<void>;
  readonly #inTurn = pLimit(1);
  #closed = false;

  constructor(store: Store, rescan: (folders: string[]) => Promise<void>) {
    this.#store = store;
    this.#rescan = rescan;
  }

  async read(selection: TrackSelection): Promise<SharedTags> {
    const [{ sharedFields }, { hasWritableKind, isLibraryOnly, storedTags }] = await Promise.all([
      loadFields(),
      loadEdits(),
    ]);
    const ids = [...new Set(selectedIds(this.#store, selection))];
    const refs = [...this.#refsOf(ids).values()];
    let libraryOnlyCount = 0;
    for (const ref of refs) libraryOnlyCount += Number(await isLibraryOnly(ref));
    const readOnlyCount = refs.filter((ref) => !hasWritableKind(ref)).length;
    return { trackCount: ids.length, readOnlyCount, libraryOnlyCount, ...sharedFields(storedTags(this.#store, ids)) };
  }

  edit(
    selection: TrackSelection,
    changes: { tags?: TagChanges; cover?: CoverSource | null },
    progress = newProgress(),
  ): Promise<EditResult> {
    const store = this.#store;
    const ids = [...new Set(selectedIds(store, selection))];
    return this.#inTurn(async () => {
      const [{ changedFields, fileChangesOf }, { correctTracks, editFile, isLibraryOnly }] = await Promise.all([
        loadFields(),
        loadEdits(),
      ]);
      const { tags = {}, cover } = changes;
      const edit = { ...fileChangesOf(tags), cover: cover && (await loadCover(cover)) };
      const fields = [...changedFields(tags), ...(cover === undefined ? [] : ['cover'])];
      const editId = await store.writeWhenFree(() =>
        beginEdit(store, `Changed the ${fields.join(', ')} of ${counted(ids.length, 'track')}`),
      );
      const kept = new Map<number, TrackRef>();
      const { changed: written, problems } = await this.#changeFiles(ids, progress, async (id, ref) => {
        try {
          if (!(await isLibraryOnly(ref))) return await editFile(store, editId, id, ref.path, edit);
        } catch (error) {
          if (!wasRefusedWriting(error)) throw error;
        }
        kept.set(id, ref);
        return false;
      });
      const changed = written + (await correctTracks(store, editId, [...kept.keys()], edit));
      for (const path of new Set(cover === undefined ? [] : [...kept.values()].map((ref) => ref.path)))
        problems.push(`${path}: its cover cannot be changed, but a picture beside it is used`);
      await store.writeWhenFree(() => tidyEdits(store));
      return { editId: changed > 0 ? editId : null, changed, problems };
    });
  }

  /** Files that cannot be put back now, such as those on an unplugged drive, stay in the edit for another try. */
  undo(editId: number, progress = newProgress()): Promise<EditResult> {
    return this.#inTurn(async () => {
      const store = this.#store;
      const { undoCorrections, undoFile } = await loadEdits();
      const ids = editedTrackIds(store, editId);
      const corrected = new Set(await undoCorrections(store, editId));
      const inFiles = ids.filter((id) => !corrected.has(id));
      const { changed, problems } = await this.#changeFiles(inFiles, progress, (id, { path }) =>
        undoFile(store, editId, id, path),
      );
      await store.writeWhenFree(() => tidyEdits(store));
      return { editId: null, changed: changed + corrected.size, problems };
    });
  }

  edits(): TagEdit[] {
    return listEdits(this.#store);
  }

  /** Finishes the file that it is writing, and starts no other. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#inTurn(() => {});
  }

  #refsOf(ids: number[]): Map<number, TrackRef> {
    return new Map(playablesById(this.#store, ids).map(({ id, info }) => [id, info.ref]));
  }

  async #changeFiles(
    ids: number[],
    progress: SharedProgress,
    change: (id: number, ref: TrackRef) => Promise<boolean>,
  ): Promise<Omit<EditResult, 'editId'>> {
    const refs = this.#refsOf(ids);
    const problems = new Set(
      refs.size < ids.length ? [`${ids.length - refs.size} of the tracks are no longer in the library`] : [],
    );
    const changed: string[] = [];
    for (const [index, [id, ref]] of [...refs].entries()) {
      if (isCancelled(progress)) {
        problems.add(`It was cancelled, with ${counted(refs.size - index, 'track')} still to do`);
        break;
      }
      advance(progress, index / refs.size);
      try {
        if (this.#closed) problems.add(`${ref.path}: it was left as it is, because Onebit is closing`);
        else if (await change(id, ref)) changed.push(dirname(ref.path));
      } catch (error) {
        problems.add(fileError(ref.path, error).message);
      }
    }
    if (changed.length > 0 && !this.#closed) await this.#rescan([...new Set(changed)]);
    return { changed: changed.length, problems: [...problems] };
  }
}
