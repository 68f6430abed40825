// The blocks before a FLAC file's audio (RFC 9639, section 8).
import type { PcmFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { sheetOfFlacBlock } from '../cue/flac-block.ts';
import { LIMITS } from '../limits.ts';
import { pcmFormat, speakersOfMask } from '../pcm-format.ts';
import { readId3At, skipLeadingId3 } from '../tags/id3.ts';
import { FRONT_COVER, tagBlock } from '../tags/pictures.ts';
import { mergeTagBlocks, NO_TAGS, type TagBlock, type TagOptions } from '../tags/tag-block.ts';
import { parseFlacPicture, parseVorbisComment } from '../tags/vorbis.ts';

const STREAM_INFO = 0;
const VORBIS_COMMENT = 4;
const CUE_SHEET = 5;
const PICTURE = 6;
const LAST_BLOCK = 0x80;
const STREAM_INFO_BYTES = 34;

export interface Stream {
  format: PcmFormat;
  /** 0 where the encoder did not know. */
  statedFrames: number;
  /** The length of every frame but the last, where frames are numbered and not timed. */
  blockSize: number;
  smallestBlock: number;
  audioStart: number;
  ownSheet?: string;
}

interface Block {
  type: number;
  start: number;
  size: number;
}

async function listBlocks(file: ByteFile, from: number): Promise<Block[]> {
  const blocks: Block[] = [];
  for (let at = from; blocks.length < LIMITS.chunks;) {
    const header = await file.read(at, 4);
    const size = header.length === 4 ? header.readUIntBE(1, 3) : Infinity;
    if (at + 4 + size > file.size)
      throw new OnebitError('damaged', `${file.path}: it is cut off before its audio starts`);
    blocks.push({ type: header[0] & ~LAST_BLOCK, start: at + 4, size });
    at += 4 + size;
    if (header[0] & LAST_BLOCK) return blocks;
  }
  throw new OnebitError('limit', `${file.path}: it has more than the limit of ${LIMITS.chunks} metadata blocks`);
}

async function readPicture(file: ByteFile, pictures: Block[]): Promise<TagBlock> {
  let chosen = pictures[0];
  for (const picture of pictures.toReversed())
    if ((await file.read(picture.start, 4))[3] === FRONT_COVER) chosen = picture;
  return tagBlock([], true, [parseFlacPicture(await file.read(chosen.start, chosen.size))]);
}

export async function readMetadata(file: ByteFile, options: TagOptions = {}): Promise<Stream & TagBlock> {
  const start = await skipLeadingId3(file);
  const info = await file.read(start + 8, STREAM_INFO_BYTES);
  const blocks = await listBlocks(file, start + 4);
  if (blocks[0].type !== STREAM_INFO || blocks[0].size < STREAM_INFO_BYTES)
    throw new OnebitError('damaged', `${file.path}: its STREAMINFO block is missing`);

  const comment = blocks.find(({ type }) => type === VORBIS_COMMENT);
  const pictures = blocks.filter(({ type }) => type === PICTURE);
  const tagged = mergeTagBlocks(
    options.withCover && pictures.length > 0
      ? await readPicture(file, pictures)
      : { ...NO_TAGS, hasCover: pictures.length > 0 },
    comment && parseVorbisComment(await file.read(comment.start, comment.size), options),
    start > 0 ? await readId3At(file, 0, options) : undefined,
  );

  const speakers = speakersOfMask(Number(tagged.tags.other?.WAVEFORMATEXTENSIBLE_CHANNEL_MASK));
  // It describes this stream, so it must not be carried over to another as a tag.
  delete tagged.tags.other?.WAVEFORMATEXTENSIBLE_CHANNEL_MASK;
  const stated = { rate: info.readUIntBE(10, 3) >> 4, channels: ((info[12] >> 1) & 7) + 1, speakers };
  const last = blocks[blocks.length - 1];
  const marks = blocks.find(({ type }) => type === CUE_SHEET);
  return {
    ...tagged,
    ...(marks && { ownSheet: sheetOfFlacBlock(await file.read(marks.start, marks.size), stated.rate) }),
    format: pcmFormat(file.path, stated, ((info.readUInt16BE(12) >> 4) & 31) + 1),
    statedFrames: info.readUIntBE(13, 5) % 2 ** 36,
    smallestBlock: info.readUInt16BE(0),
    blockSize: info.readUInt16BE(2),
    audioStart: last.start + last.size,
  };
}
