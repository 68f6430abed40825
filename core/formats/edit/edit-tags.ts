import { access, constants, realpath, stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { fileError, OnebitError } from '../../errors.ts';
import { type ByteFile, openByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { extensionOf, fileKind } from '../file-kinds.ts';
import { LIMITS } from '../limits.ts';
import { recognise } from '../recognise.ts';
import type { Cover, MediaInfo, Tags } from '../types.ts';
import { differences, normalised, type Wanted } from './changes.ts';
import type { Editor } from './plan.ts';
import { rewriteFile, sameBytes } from './replace.ts';

/** What is left out stays as it is, and null removes. `other` and `replayGain` are each replaced as a whole. */
export interface TagEdit {
  tags?: { [Key in keyof Tags]?: Tags[Key] | null };
  cover?: Cover | null;
}

/** By container, which is also the usual extension. */
const EDITORS = new Map<string, () => Promise<Editor>>([
  ['dsf', async () => (await import('./dsf.ts')).dsfEditor],
  ['dff', async () => (await import('./dff.ts')).dffEditor],
  ['flac', async () => (await import('./flac.ts')).flacEditor],
  ['wv', async () => (await import('./wavpack.ts')).wavpackEditor],
]);

const lastEditOf = new Map<string, Promise<void>>();

export function canEditTags(path: string): boolean {
  return fileKind(path) === 'audio' && EDITORS.has(extensionOf(path));
}

function wantedAfter(path: string, current: Tags, { tags = {}, cover }: TagEdit): Wanted {
  if (cover && cover.bytes.length > LIMITS.coverBytes)
    throw new OnebitError('limit', `${path}: the cover is larger than the limit of ${LIMITS.coverBytes >> 20} MiB`);
  if (cover && (cover.bytes.length === 0 || !/^image\/[\w.+-]{1,40}$/.test(cover.mimeType)))
    throw new OnebitError('invalid', `${path}: the cover is not a picture`);
  const given = Object.entries(tags).filter(([, value]) => value !== undefined);
  const unfit = given.find(([, value]) => typeof value === 'number' && !/^\d{1,6}$/.test(String(value)));
  if (unfit) throw new OnebitError('invalid', `${path}: ${unfit[0]} must be a whole number from 0 to 999999`);
  const changes = Object.fromEntries(given.map(([key, value]) => [key, value ?? undefined]));
  return { tags: normalised({ ...current, ...changes }), cover };
}

interface Original {
  file: ByteFile;
  info: MediaInfo;
  container: Container;
  editor: Editor;
}

/** Reads the draft as playback would. */
async function faultOf(
  draft: ByteFile,
  { file, info, container, editor }: Original,
  wanted: Wanted,
): Promise<string | undefined> {
  const { format, seconds, tags } = await container.probe(draft);
  const isSameAudio =
    isDeepStrictEqual([format, seconds], [info.format, info.seconds]) &&
    (await sameBytes(file, await editor.audioOf(file), draft, await editor.audioOf(draft)));
  if (!isSameAudio) return 'its audio';
  const [field] = differences(tags, wanted.tags);
  if (field !== undefined) return `its ${field} tag`;
  const cover = wanted.cover === undefined ? await container.cover(file) : wanted.cover;
  const stored = cover && (await container.cover(draft));
  return !cover || (stored && Buffer.compare(stored.bytes, cover.bytes) === 0) ? undefined : 'its cover';
}

async function verify(draftPath: string, original: Original, wanted: Wanted): Promise<void> {
  const { path } = original.file;
  const draft = await openByteFile(draftPath);
  try {
    const fault = await faultOf({ ...draft, path }, original, wanted);
    if (fault)
      throw new OnebitError(
        'invalid',
        `${path}: it was left unchanged, as ${fault} would not have been stored rightly`,
      );
  } finally {
    await draft.close();
  }
}

async function editNow(path: string, target: string, edit: TagEdit): Promise<void> {
  const before = await stat(target);
  const file = await openByteFile(path);
  try {
    const container = await recognise(file);
    const info = await container.probe(file);
    const editor = await EDITORS.get(info.container)?.();
    if (!editor)
      throw new OnebitError('unsupported', `${path}: only the tags of DSF, DFF, FLAC and WavPack can be edited`);
    if (info.warnings.length > 0) throw new OnebitError('damaged', `${info.warnings[0]}; its tags were left unchanged`);
    if ((before.mode & 0o222) === 0) throw new OnebitError('io', `${path}: the file is read-only`);
    await access(target, constants.W_OK);

    const wanted = wantedAfter(path, info.tags, edit);
    if (wanted.cover === undefined && differences(info.tags, wanted.tags).size === 0) return;
    const pieces = await editor.plan(file, wanted);
    await rewriteFile(target, before, file, pieces, (draftPath) =>
      verify(draftPath, { file, info, container, editor }, wanted),
    );
  } finally {
    await file.close();
  }
}

/** Either the whole edit is stored, with the audio unchanged, or the file stays as it was. Edits of one file take turns. */
export async function editTags(path: string, edit: TagEdit): Promise<void> {
  try {
    const target = await realpath(path);
    const start = (): Promise<void> => editNow(path, target, edit);
    const done = lastEditOf.get(target)?.then(start, start) ?? start();
    lastEditOf.set(target, done);
    await done.finally(() => lastEditOf.get(target) === done && lastEditOf.delete(target));
  } catch (error) {
    throw fileError(path, error);
  }
}
