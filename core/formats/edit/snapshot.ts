// A snapshot is every byte of a file but its audio. Putting it back gives the old file, whatever its tags held.
import { createHash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { withEditableFile } from './editable-file.ts';
import { lengthOf, readTagBytes, type Span } from './plan.ts';
import { rewriteFile, sameBytes } from './replace.ts';

/** Parts to be kept in order. A cover is a part of its own, so that a store can keep one copy for a whole album. */
export type TagSnapshot = Uint8Array[];

interface Contents {
  version: 1;
  audioMark: string;
  headBytes: number;
  allBytes: number;
  /** Where the second part belongs. */
  coverAt: number;
}

const SAMPLED_PLACES = 32;
const SAMPLED_BYTES = 16_384;

/** Tells this audio from another recording's without reading gigabytes. */
async function markOf(file: ByteFile, audio: Span): Promise<string> {
  const mark = createHash('sha256').update(String(lengthOf(audio)));
  const size = Math.min(SAMPLED_BYTES, lengthOf(audio));
  for (let place = 0; place <= SAMPLED_PLACES; place++)
    mark.update(await file.read(audio.start + Math.floor(((lengthOf(audio) - size) * place) / SAMPLED_PLACES), size));
  return mark.digest('base64');
}

export function snapshotTags(path: string): Promise<TagSnapshot> {
  return withEditableFile(path, async ({ file, container, editor }) => {
    const audio = await editor.audioOf(file);
    const head = await readTagBytes(file, 0, audio.start);
    const bytes = Buffer.concat([head, await readTagBytes(file, audio.end, file.size - audio.end)]);
    const cover = (await container.cover(file))?.bytes;
    const found = cover ? bytes.indexOf(cover) : -1;
    const [coverAt, coverEnd] = cover && found >= 0 ? [found, found + cover.length] : [0, 0];
    const contents: Contents = {
      version: 1,
      audioMark: await markOf(file, audio),
      headBytes: head.length,
      allBytes: bytes.length,
      coverAt,
    };
    const rest = [Buffer.from(`${JSON.stringify(contents)}\n`), bytes.subarray(0, coverAt), bytes.subarray(coverEnd)];
    return [
      deflateSync(Buffer.concat(rest), { level: 1 }),
      ...(coverEnd > 0 ? [bytes.subarray(coverAt, coverEnd)] : []),
    ];
  });
}

function unpack(path: string, [packed, ...cover]: TagSnapshot): Contents & { bytes: Buffer } {
  try {
    const plain = inflateSync(packed);
    const rest = plain.subarray(plain.indexOf('\n') + 1);
    const contents = JSON.parse(plain.toString('utf8', 0, plain.length - rest.length)) as Contents;
    const bytes = Buffer.concat([rest.subarray(0, contents.coverAt), ...cover, rest.subarray(contents.coverAt)]);
    if (bytes.length !== contents.allBytes) throw new Error('a part is missing');
    return { ...contents, bytes };
  } catch (cause) {
    throw new OnebitError('damaged', `${path}: the copy of its old tags is damaged, so it was left unchanged`, {
      cause,
    });
  }
}

/** The file may have moved or been edited again since, but must hold the same audio. */
export function restoreTags(path: string, snapshot: TagSnapshot): Promise<void> {
  return withEditableFile(path, async (original) => {
    const { file, editor } = original;
    const { audioMark, headBytes, bytes } = unpack(path, snapshot);
    const audio = await editor.audioOf(file);
    if (audioMark !== (await markOf(file, audio)))
      throw new OnebitError('invalid', `${path}: it holds other audio now, so its old tags were not put back`);
    await rewriteFile(original, [bytes.subarray(0, headBytes), audio, bytes.subarray(headBytes)], async (draft) =>
      (await sameBytes(file, audio, draft, await editor.audioOf(draft))) ? undefined : 'its audio',
    );
  });
}
