import { randomBytes } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { draftPathFor, removeAbandonedDrafts } from '../../drafts.ts';
import { OnebitError } from '../../errors.ts';
import { renameOver } from '../../replace-file.ts';
import { type ByteFile, openByteFile } from '../byte-file.ts';
import { readAudioBytes } from '../decoded-blocks.ts';
import type { Original } from './editable-file.ts';
import { lengthOf, type Piece, type Span } from './plan.ts';

const COPY_BYTES = 4 << 20;
const LONGEST_KEPT_NAME = 230;

async function* contentsOf(file: ByteFile, { start, end }: Span): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += COPY_BYTES) yield readAudioBytes(file, at, Math.min(COPY_BYTES, end - at));
}

export async function sameBytes(first: ByteFile, span: Span, second: ByteFile, otherSpan: Span): Promise<boolean> {
  if (lengthOf(span) !== lengthOf(otherSpan)) return false;
  let at = otherSpan.start;
  for await (const bytes of contentsOf(first, span)) {
    if (!bytes.equals(await second.read(at, bytes.length))) return false;
    at += bytes.length;
  }
  return true;
}

/** The draft starts as a copy, which many file systems make at no cost. Only what differs or moves is written. */
async function patchDraft(draftPath: string, old: ByteFile, pieces: Piece[], { mode, uid, gid }: Stats): Promise<void> {
  const draft = await fs.open(draftPath, 'r+');
  try {
    let start = 0;
    for (const piece of pieces) {
      const parts = Buffer.isBuffer(piece) ? [piece] : piece.start === start ? [] : contentsOf(old, piece);
      let at = start;
      for await (const bytes of parts)
        for (const first = at; at < first + bytes.length;)
          at += (await draft.write(bytes, at - first, undefined, at)).bytesWritten;
      start += lengthOf(piece);
    }
    await draft.truncate(start);
    // Only a privileged user can give a file away, and some disks have neither owners nor modes.
    await draft.chown(uid, gid).catch(() => draft.chown(-1, gid).catch(() => {}));
    await draft.chmod(mode).catch(() => {});
    await draft.sync();
  } finally {
    await draft.close();
  }
}

/** Says what about the draft is wrong, such as "its audio". */
type FaultFinder = (draft: ByteFile) => Promise<string | undefined>;

async function verify(draftPath: string, path: string, faultOf: FaultFinder): Promise<void> {
  const draft = await openByteFile(draftPath);
  const fault = await faultOf({ ...draft, path }).finally(() => draft.close());
  if (fault)
    throw new OnebitError('invalid', `${path}: it was left unchanged, as ${fault} would not have been stored rightly`);
}

/**
 * Windows will not rename over a file that is open, as the playing track is, but it will move that file aside.
 * Its readers then go on with the old bytes. After a crash between the two steps it lies there under a longer name.
 */
async function swapIn(draftPath: string, target: string): Promise<void> {
  const succeeds = (renaming: Promise<void>): Promise<boolean> =>
    renaming.then(
      () => true,
      () => false,
    );
  if (process.platform !== 'win32') return renameOver(draftPath, target);
  if (await succeeds(fs.rename(draftPath, target))) return;
  const aside = join(
    dirname(target),
    `${basename(target).slice(0, LONGEST_KEPT_NAME)}.before-edit-${randomBytes(3).toString('hex')}`,
  );
  if (!(await succeeds(fs.rename(target, aside)))) return renameOver(draftPath, target);
  try {
    await renameOver(draftPath, target);
  } catch (error) {
    await renameOver(aside, target);
    throw error;
  }
  await fs.rm(aside).catch(() => {});
}

export async function rewriteFile(
  { target, before, file }: Original,
  pieces: Piece[],
  faultOf: FaultFinder,
): Promise<void> {
  await removeAbandonedDrafts(dirname(target));
  const draftPath = draftPathFor(target);
  try {
    await fs.copyFile(target, draftPath, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    await patchDraft(draftPath, file, pieces, before);
    await verify(draftPath, file.path, faultOf);
    await file.close();
    const now = await fs.stat(target);
    if (now.mtimeMs !== before.mtimeMs || now.size !== before.size || now.ino !== before.ino)
      throw new OnebitError('io', `${file.path}: another program changed it during the edit`);
    await swapIn(draftPath, target);
  } finally {
    await fs.rm(draftPath, { force: true }).catch(() => {});
  }
}
