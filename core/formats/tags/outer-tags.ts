import type { ByteFile } from '../byte-file.ts';
import { readApeAtEnd } from './ape.ts';
import { readId3At } from './id3.ts';
import { readId3v1 } from './id3v1.ts';
import { mergeTagBlocks, type TagBlock, type TagOptions } from './tag-block.ts';

/** The tags that are put around a file, not in it: ID3v2 before, and APE and ID3v1 after, in that order of trust. */
export async function readOuterTags(file: ByteFile, options: TagOptions = {}): Promise<TagBlock> {
  return mergeTagBlocks(await readId3At(file, 0, options), await readApeAtEnd(file, options), await readId3v1(file));
}
