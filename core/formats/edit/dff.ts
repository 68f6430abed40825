import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { type Chunk, CHUNK_HEADER_BYTES, chunkBytes, isTagChunk, named } from '../dff/chunks.ts';
import { INDEX_ENTRY_BYTES } from '../dff/dst-frames.ts';
import { type DffLayout, readDffLayout } from '../dff/layout.ts';
import { countedText, id3Positions, LONGEST_TEXT_BYTES, MASTER_TEXTS } from '../dff/tags.ts';
import { bigEndian, concat, padAfter } from '../write/fields.ts';
import type { Wanted } from './changes.ts';
import { editId3, editLesserId3, storedId3 } from './id3.ts';
import { type Editor, lengthOf, type Piece, readTagBytes } from './plan.ts';

function chunkOf(id: string, ...contents: Piece[]): Piece[] {
  const size = lengthOf(...contents);
  return [concat(id, bigEndian(8, size)), ...contents, padAfter(size)];
}

function tagChunk(tag: Buffer): Piece[] {
  return tag.length > 0 ? chunkOf('ID3 ', tag) : [];
}

/** The index gives places in the file, so it moves with the audio. */
async function movedIndex(file: ByteFile, index: Chunk, distance: number): Promise<Buffer> {
  const entries = Buffer.from(await readTagBytes(file, index.start, index.size));
  for (let at = 0; at + INDEX_ENTRY_BYTES <= entries.length; at += INDEX_ENTRY_BYTES)
    entries.writeBigUInt64BE(BigInt.asUintN(64, entries.readBigUInt64BE(at) + BigInt(distance)), at);
  return entries;
}

/** Each top-level chunk's pieces in the new file. */
async function rewriteChunks(file: ByteFile, layout: DffLayout, wanted: Wanted, mainTag?: Chunk): Promise<Piece[][]> {
  const inner = async (chunks: Chunk[]): Promise<Piece[][]> => {
    const pieces = [];
    for (const chunk of chunks) pieces.push(await rewrite(chunk));
    return pieces;
  };

  async function rewrite(chunk: Chunk): Promise<Piece[]> {
    const { id, start, size } = chunk;
    if (isTagChunk(chunk)) {
      const tag = (await storedId3(file, start)).subarray(0, size);
      return tagChunk((chunk === mainTag ? editId3 : editLesserId3)(tag, wanted));
    }
    if (chunk === named(layout.chunks, 'PROP'))
      return chunkOf(id, Buffer.from('SND '), ...(await inner(layout.properties)).flat());
    if (chunk === named(layout.chunks, 'DIIN')) return chunkOf(id, ...(await inner(layout.masterInfo)).flat());
    const field = MASTER_TEXTS.find(([textId]) => textId === id)?.[1];
    if (field && countedText(await chunkBytes(file, chunk, LONGEST_TEXT_BYTES)) !== wanted.tags[field]) {
      // These chunks hold only ASCII. Other text is left to the ID3 tag.
      const text = wanted.tags[field] ?? '';
      return /^[ -~]+$/.test(text) ? chunkOf(id, concat(bigEndian(4, text.length), text)) : [];
    }
    return chunkOf(id, { start, end: Math.min(start + size, file.size) });
  }
  return inner(layout.chunks);
}

export const dffEditor: Editor = {
  async plan(file, wanted) {
    const layout = await readDffLayout(file);
    const { chunks, properties, sound, masterInfo } = layout;
    if (chunks.filter(isTagChunk).length > 1 && masterInfo.filter(({ id }) => id === 'MARK').length > 1)
      throw new OnebitError(
        'unsupported',
        `${file.path}: it has a tag for each of its tracks, and these cannot be edited`,
      );

    const end = Math.min(id3Positions(layout)[0], file.size);
    const looseTag = await storedId3(file, end);
    const mainTag = looseTag.length > 0 ? undefined : [...properties, ...chunks].findLast(isTagChunk);
    const pieces = await rewriteChunks(file, layout, wanted, mainTag);

    const formType = Buffer.from('DSD ');
    const soundStart = 2 * CHUNK_HEADER_BYTES + lengthOf(formType, ...pieces.slice(0, chunks.indexOf(sound)).flat());
    const index = named(chunks, 'DSTI');
    if (index && soundStart !== sound.start)
      pieces[chunks.indexOf(index)] = chunkOf('DSTI', await movedIndex(file, index, soundStart - sound.start));
    if (!mainTag) pieces.push(tagChunk(editId3(looseTag, wanted)));
    return [...chunkOf('FRM8', formType, ...pieces.flat()), { start: end + looseTag.length, end: file.size }];
  },

  async audioOf(file) {
    const { start, size } = (await readDffLayout(file)).sound;
    return { start, end: Math.min(start + size, file.size) };
  },
};
