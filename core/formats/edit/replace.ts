import { constants, type Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { removeAbandonedDrafts } from '../../drafts.ts';
import { OnebitError } from '../../errors.ts';
import { replaceWithDraft } from '../../replace-file.ts';
import { type ByteFile, openByteFile } from '../byte-file.ts';
import { readAudioBytes } from '../decoded-blocks.ts';
import type { Original } from './editable-file.ts';
import { lengthOf, type Piece, type Span } from './plan.ts';

const COPY_BYTES = 4 << 20;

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

export async function rewriteFile(
  { target, before, file }: Original,
  pieces: Piece[],
  faultOf: FaultFinder,
): Promise<void> {
  await removeAbandonedDrafts(dirname(target));
  await replaceWithDraft(target, async (draftPath) => {
    await fs.copyFile(target, draftPath, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    await patchDraft(draftPath, file, pieces, before);
    await verify(draftPath, file.path, faultOf);
    // Windows will not replace a file that is open.
    await file.close();
    const now = await fs.stat(target);
    if (now.mtimeMs !== before.mtimeMs || now.size !== before.size || now.ino !== before.ino)
      throw new OnebitError('io', `${file.path}: another program changed it during the edit`);
  });
}
