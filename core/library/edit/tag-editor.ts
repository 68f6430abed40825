import { dirname } from 'node:path';
import { fileError } from '../../errors.ts';
import type { Tags, TrackRef } from '../../formats/types.ts';
import { playablesById, selectedIds } from '../browse/selection.ts';
import { tagChanges } from '../requests.ts';
import { LIST, type Store } from '../store/store.ts';
import type { EditResult, SharedTags, TagChanges, TagEdit, TrackSelection } from '../types.ts';
import {
  beginEdit,
  editedTrackIds,
  type FileEdit,
  forgetReplaced,
  listEdits,
  noteReplaced,
  replacedIn,
  tidyEdits,
} from './edit-log.ts';
import { type CoverSource, loadCover } from './new-cover.ts';

const FIELDS = tagChanges.keyof().options;

type Writer = typeof import('../../formats/edit/edit-tags.ts');

function loadWriter(): Promise<Writer> {
  return import('../../formats/edit/edit-tags.ts');
}

function describeEdit({ tags, cover }: FileEdit, count: number): string {
  const fields = Object.keys(tags).map((field) => field.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`));
  return `Changed the ${[...fields, ...(cover === undefined ? [] : ['cover'])].join(', ')} of ${count} track${count === 1 ? '' : 's'}`;
}

/** The edit that would put the file back, read from the file itself. Undefined if `edit` would change nothing. */
async function reverseOf(path: string, edit: FileEdit): Promise<FileEdit | undefined> {
  const { probe, readCover } = await import('../../formats/open.ts');
  const { tags } = await probe(path);
  const fields = Object.keys(edit.tags) as (keyof Tags)[];
  if (edit.cover === undefined && fields.every((field) => (tags[field] ?? null) === edit.tags[field])) return undefined;
  return {
    tags: Object.fromEntries(fields.map((field) => [field, tags[field] ?? null])),
    cover: edit.cover === undefined ? undefined : ((await readCover(path)) ?? null),
  };
}

/** Writes tags and covers into the files, one edit at a time, and takes edits back. */
export class TagEditor {
  readonly #store: Store;
  readonly #rescan: (folders: string[]) => Promise<void>;
  #idle: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(store: Store, rescan: (folders: string[]) => Promise<void>) {
    this.#store = store;
    this.#rescan = rescan;
  }

  async read(selection: TrackSelection): Promise<SharedTags> {
    const { canEditTags } = await loadWriter();
    const ids = [...new Set(selectedIds(this.#store, selection))];
    const sql = `SELECT info -> 'tags' FROM details WHERE trackId IN ${LIST}`;
    const all = this.#store.column<string>(sql, JSON.stringify(ids)).map((json) => JSON.parse(json) as Tags);
    const mixed = FIELDS.filter((field) => all.some((tags) => tags[field] !== all[0][field]));
    const shared = FIELDS.filter((field) => !mixed.includes(field) && all[0]?.[field] !== undefined);
    return {
      trackCount: ids.length,
      readOnlyCount: [...this.#refsOf(ids).values()].filter((ref) => ref.track || !canEditTags(ref.path)).length,
      tags: Object.fromEntries(shared.map((field) => [field, all[0][field]])),
      mixed,
    };
  }

  edit(selection: TrackSelection, changes: { tags?: TagChanges; cover?: CoverSource | null }): Promise<EditResult> {
    const ids = [...new Set(selectedIds(this.#store, selection))];
    const given = Object.entries(changes.tags ?? {}).filter(([, value]) => value !== undefined);
    const tags = Object.fromEntries(
      given.map(([field, value]) => [field, typeof value === 'string' ? value.trim() || null : value]),
    );
    return this.#inTurn(async ({ editTags }) => {
      const edit: FileEdit = { tags, cover: changes.cover && (await loadCover(changes.cover)) };
      const editId = beginEdit(this.#store, describeEdit(edit, ids.length));
      const result = await this.#changeFiles(ids, async (id, path) => {
        const reverse = await reverseOf(path, edit);
        if (!reverse) return false;
        noteReplaced(this.#store, editId, id, reverse);
        await editTags(path, edit).catch((error: unknown) => {
          forgetReplaced(this.#store, editId, id);
          throw error;
        });
        return true;
      });
      return { ...result, editId: result.changed > 0 ? editId : null };
    });
  }

  /** Files that cannot be put back now, such as those on an unplugged drive, stay in the edit for another try. */
  undo(editId: number): Promise<EditResult> {
    return this.#inTurn(async ({ editTags }) => {
      const result = await this.#changeFiles(editedTrackIds(this.#store, editId), async (id, path) => {
        await editTags(path, replacedIn(this.#store, editId, id));
        forgetReplaced(this.#store, editId, id);
        return true;
      });
      return { ...result, editId: null };
    });
  }

  edits(): TagEdit[] {
    return listEdits(this.#store);
  }

  /** Finishes the file that it is writing, and starts no other. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#idle;
  }

  #inTurn(work: (writer: Writer) => Promise<EditResult>): Promise<EditResult> {
    const result = this.#idle.then(loadWriter).then(work);
    this.#idle = result.catch(() => {});
    return result;
  }

  #refsOf(ids: number[]): Map<number, TrackRef> {
    return new Map(playablesById(this.#store, ids).map(({ id, info }) => [id, info.ref]));
  }

  async #changeFiles(
    ids: number[],
    change: (id: number, path: string) => Promise<boolean>,
  ): Promise<Omit<EditResult, 'editId'>> {
    const refs = this.#refsOf(ids);
    const problems = new Set(
      refs.size < ids.length ? [`${ids.length - refs.size} of the tracks are no longer in the library`] : [],
    );
    const changed: string[] = [];
    for (const [id, { path, track }] of refs) {
      try {
        if (this.#closed) problems.add(`${path}: it was left as it is, because Onebit is closing`);
        else if (track) problems.add(`${path}: the tags of a track within an image or a cue sheet cannot be edited`);
        else if (await change(id, path)) changed.push(dirname(path));
      } catch (error) {
        problems.add(fileError(path, error).message);
      }
    }
    tidyEdits(this.#store);
    if (changed.length > 0 && !this.#closed) await this.#rescan([...new Set(changed)]);
    return { changed: changed.length, problems: [...problems] };
  }
}
