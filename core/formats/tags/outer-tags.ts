import type { ByteFile } from '../byte-file.ts';
import { readApeAtEnd } from './ape.ts';
import { findTrailers } from './file-end.ts';
import { id3Length, readId3At } from './id3.ts';
import { readId3v1 } from './id3v1.ts';
import { mergeTagBlocks, type TagBlock, type TagOptions } from './tag-block.ts';

/** The tags that are put around a file, not in it: ID3v2, APE and ID3v1, in that order of trust. */
export async function readOuterTags(file: ByteFile, options: TagOptions = {}): Promise<TagBlock> {
  const { id3At } = await findTrailers(file);
  const appended = id3At === undefined ? undefined : await readId3At(file, id3At, options);
  // Some taggers put their tag before the old one, in place of replacing it.
  const secondAt = id3Length(await file.read(0, 10));
  return mergeTagBlocks(
    await readId3At(file, 0, options),
    secondAt > 0 ? await readId3At(file, secondAt, options) : undefined,
    appended,
    await readApeAtEnd(file, options),
    await readId3v1(file),
  );
}
