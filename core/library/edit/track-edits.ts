/** One track's part in an edit, and in taking it back. It is loaded with the writers, at the first edit. */
import { access, constants, stat } from 'node:fs/promises';
import { canEditTags, editTags, restoreTags, snapshotTags, type TagEdit } from '../../formats/edit/edit-tags.ts';
import { readCover, wholeTags } from '../../formats/open.ts';
import { systemPath } from '../../formats/raw-names.ts';
import { applyChanges, type TagChanges } from '../../formats/tags/apply-changes.ts';
import { valuesOf } from '../../formats/tags/values.ts';
import type { Tags, TrackRef } from '../../formats/types.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { correctedTags, correctionsOf } from '../catalogue/corrections.ts';
import { LIST, type Store } from '../store/store.ts';
import { forgetReplaced, markOf, noteOutcome, noteReplaced, replacedIn } from './edit-log.ts';

export function hasWritableKind({ path, track }: TrackRef): boolean {
  return !track && canEditTags(path);
}

/** A file that is away is not read-only: its edit fails, and says why. */
export async function isLibraryOnly(ref: TrackRef): Promise<boolean> {
  if (!hasWritableKind(ref)) return true;
  const path = systemPath(ref.path);
  const stats = await stat(path).catch(() => undefined);
  return (
    stats !== undefined &&
    ((stats.mode & 0o222) === 0 ||
      access(path, constants.W_OK).then(
        () => false,
        () => true,
      ))
  );
}

/** As the library has them, with their corrections. */
export function storedTags(store: Store, ids: number[]): Tags[] {
  const sql = `SELECT info -> 'tags' AS tags, corrections FROM tracks JOIN details ON trackId = id WHERE id IN ${LIST}`;
  return store
    .all<{ tags: string; corrections: string | null }>(sql, JSON.stringify(ids))
    .map(({ tags, corrections }) => correctedTags(JSON.parse(tags), corrections));
}

/** The old values of the tags that would change. */
function valuesReplaced(tags: Tags, changes: TagChanges): Record<string, string[] | null> {
  const [before, after] = [applyChanges(tags, {}), applyChanges(tags, changes)].map(valuesOf);
  const names = [...new Set([...before.keys(), ...after.keys()])];
  const changed = names.filter((name) => JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name)));
  return Object.fromEntries(changed.map((name) => [name, before.get(name) ?? null]));
}

function changeCorrections(catalogue: Catalogue, id: number, change: (list: string[]) => string[]): void {
  const { store } = catalogue;
  const before = correctionsOf(store.value<string | null>('SELECT corrections FROM tracks WHERE id = ?', id));
  const after = change(before.map((one) => JSON.stringify(one)));
  const sql = 'UPDATE tracks SET corrections = ? WHERE id = ? RETURNING folderId';
  const folderId = store.value(sql, after.length > 0 ? `[${after.join()}]` : null, id);
  if (folderId) catalogue.touchTrack({ id, folderId });
}

function inCatalogue<T>(store: Store, change: (catalogue: Catalogue) => T): Promise<T> {
  return store.writeWhenFree(() => Catalogue.change(store, change));
}

/** The correction to store, if it would change what the library shows. */
function correctionFor(store: Store, id: number, { cover: _cover, ...changes }: TagEdit): string | undefined {
  const [tags] = storedTags(store, [id]);
  return tags && Object.keys(valuesReplaced(tags, changes)).length > 0 ? JSON.stringify(changes) : undefined;
}

/** All at once, so that an album which is retitled keeps its id. Gives the number that changed. */
export function correctTracks(store: Store, editId: number, ids: number[], edit: TagEdit): Promise<number> {
  return inCatalogue(store, (catalogue) => {
    let changed = 0;
    for (const id of ids) {
      const correction = correctionFor(store, id, edit);
      if (!correction) continue;
      noteReplaced(store, editId, id, { correction });
      changeCorrections(catalogue, id, (list) => [...list, correction]);
      changed++;
    }
    return changed;
  });
}

function dropCorrection(catalogue: Catalogue, editId: number, id: number, correction: string | undefined): void {
  if (correction)
    changeCorrections(catalogue, id, (list) => list.filter((_, at) => at !== list.lastIndexOf(correction)));
  forgetReplaced(catalogue.store, editId, id);
}

/** Takes back the part of an edit that touched no file, and gives the tracks. */
export function undoCorrections(store: Store, editId: number): Promise<number[]> {
  return inCatalogue(store, (catalogue) => {
    const sql =
      'SELECT trackId, correction FROM editedFiles JOIN tracks ON id = trackId WHERE editId = ? AND snapshot IS NULL AND correction IS NOT NULL';
    const rows = store.all<{ trackId: number; correction: string }>(sql, editId);
    for (const { trackId, correction } of rows) dropCorrection(catalogue, editId, trackId, correction);
    return rows.map(({ trackId }) => trackId);
  });
}

/** Says whether it changed anything. */
export async function editFile(
  store: Store,
  editId: number,
  id: number,
  path: string,
  edit: TagEdit,
): Promise<boolean> {
  const values = valuesReplaced(await wholeTags({ path }), edit);
  if (edit.cover === undefined && Object.keys(values).length === 0)
    return isCorrected(store, id) && (await correctTracks(store, editId, [id], edit)) > 0;
  const cover = edit.cover === undefined ? undefined : ((await readCover(path)) ?? null);
  const before = await snapshotTags(path);
  // A correction from when the file was read-only would otherwise hide the new value.
  const correction = isCorrected(store, id) ? correctionFor(store, id, edit) : undefined;
  await store.writeWhenFree(() => noteReplaced(store, editId, id, { reverse: { values, cover }, before, correction }));
  await editTags(path, edit).catch(async (error: unknown) => {
    await store.writeWhenFree(() => forgetReplaced(store, editId, id));
    throw error;
  });
  const after = markOf(await snapshotTags(path));
  await inCatalogue(store, (catalogue) => {
    noteOutcome(store, editId, id, after);
    if (correction) changeCorrections(catalogue, id, (list) => [...list, correction]);
  });
  return true;
}

function isCorrected(store: Store, id: number): boolean {
  return store.value('SELECT corrections IS NOT NULL FROM tracks WHERE id = ?', id) === 1;
}

/** The file gets its old bytes back, unless its tags have changed since. Then only the edited values are put back. */
export async function undoFile(store: Store, editId: number, id: number, path: string): Promise<boolean> {
  const { reverse, before, after, correction } = replacedIn(store, editId, id);
  if (before && (!after || after === markOf(await snapshotTags(path)))) await restoreTags(path, before);
  else await editTags(path, reverse!);
  await inCatalogue(store, (catalogue) => dropCorrection(catalogue, editId, id, correction));
  return true;
}
