import type { Stats } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { fileError, OnebitError } from '../../errors.ts';
import { resolveLinks } from '../../folders.ts';
import { type ByteFile, openByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { extensionOf, fileKind } from '../file-kinds.ts';
import { readableName, systemPath } from '../raw-names.ts';
import { recognise } from '../recognise.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import type { MediaInfo } from '../types.ts';
import type { Editor } from './plan.ts';

export interface Original {
  /** The path with no links left in it, and its state from before it was read. */
  target: string;
  before: Stats;
  file: ByteFile;
  info: MediaInfo;
  container: Container;
  editor: Editor;
}

/** By container, which is also the usual extension. */
const EDITORS = new Map<string, () => Promise<Editor>>([
  ['dsf', async () => (await import('./dsf.ts')).dsfEditor],
  ['dff', async () => (await import('./dff.ts')).dffEditor],
  ['flac', async () => (await import('./flac.ts')).flacEditor],
  ['wv', async () => (await import('./wavpack.ts')).wavpackEditor],
]);

const turns = new Map<string, { lock: LimitFunction; users: number }>();

export function canEditTags(path: string): boolean {
  return fileKind(path) === 'audio' && EDITORS.has(extensionOf(path)) && systemPath(path) === path;
}

async function opened<T>(path: string, target: string, work: (original: Original) => Promise<T>): Promise<T> {
  const before = await stat(target);
  const file = await openByteFile(path);
  try {
    const container = await recognise(file);
    const info = await container.probe(file);
    const editor = await EDITORS.get(info.container)?.();
    if (!editor)
      throw new OnebitError('unsupported', `${path}: only the tags of DSF, DFF, FLAC and WavPack can be edited`);
    if (['dsf', 'dff'].includes(info.container) && (await skipLeadingId3(file)) > 0)
      throw new OnebitError(
        'unsupported',
        `${path}: it has an ID3 tag before its header, so its tags cannot be edited`,
      );
    if (info.warnings.length > 0) throw new OnebitError('damaged', `${info.warnings[0]}; its tags were left unchanged`);
    if ((before.mode & 0o222) === 0) throw new OnebitError('io', `${path}: the file is read-only`);
    await access(target, constants.W_OK);
    return await work({ target, before, file, info, container, editor });
  } finally {
    await file.close();
  }
}

/** Work on one file takes turns. A file that cannot be edited is refused with the cause. */
export async function withEditableFile<T>(path: string, work: (original: Original) => Promise<T>): Promise<T> {
  try {
    if (systemPath(path) !== path)
      throw new OnebitError(
        'unsupported',
        `${readableName(path)}: its name is not UTF-8, so it must be renamed before its tags are edited`,
      );
    const target = await resolveLinks(path);
    const turn = turns.get(target) ?? { lock: pLimit(1), users: 0 };
    turns.set(target, turn);
    turn.users++;
    return await turn.lock(opened<T>, path, target, work).finally(() => --turn.users === 0 && turns.delete(target));
  } catch (error) {
    throw fileError(path, error);
  }
}
