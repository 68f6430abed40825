import { isDeepStrictEqual } from 'node:util';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { applyChanges, type TagChanges } from '../tags/apply-changes.ts';
import { tagsFromFields } from '../tags/tag-block.ts';
import { fieldsOf } from '../tags/values.ts';
import type { Cover, Tags } from '../types.ts';
import { differences, type Wanted } from './changes.ts';
import { type Original, withEditableFile } from './editable-file.ts';
import { rewriteFile, sameBytes } from './replace.ts';

export { canEditTags } from './editable-file.ts';
export { restoreTags, snapshotTags, type TagSnapshot } from './snapshot.ts';

export interface TagEdit extends TagChanges {
  /** Null removes the cover. */
  cover?: Cover | null;
}

function wantedAfter(path: string, current: Tags, { cover, ...changes }: TagEdit): Wanted {
  if (cover && cover.bytes.length > LIMITS.coverBytes)
    throw new OnebitError('limit', `${path}: the cover is larger than the limit of ${LIMITS.coverBytes >> 20} MiB`);
  if (cover && (cover.bytes.length === 0 || !/^image\/[\w.+-]{1,40}$/.test(cover.mimeType)))
    throw new OnebitError('invalid', `${path}: the cover is not a picture`);
  const given = Object.entries(changes.tags ?? {});
  const unfit = given.find(([, value]) => typeof value === 'number' && !/^\d{1,6}$/.test(String(value)));
  if (unfit) throw new OnebitError('invalid', `${path}: ${unfit[0]} must be a whole number from 0 to 999999`);
  return { tags: tagsFromFields(fieldsOf(applyChanges(current, changes))), cover };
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

/** Either the whole edit is stored, with the audio unchanged, or the file stays as it was. */
export function editTags(path: string, edit: TagEdit): Promise<void> {
  return withEditableFile(path, async (original) => {
    const { file, info, editor } = original;
    const wanted = wantedAfter(path, info.tags, edit);
    if (wanted.cover === undefined && differences(info.tags, wanted.tags).size === 0) return;
    await rewriteFile(original, await editor.plan(file, wanted), (draft) => faultOf(draft, original, wanted));
  });
}
