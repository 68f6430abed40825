// FLAC's metadata blocks: RFC 9639, section 8.
import { OnebitError } from '../../errors.ts';
import { readMetadata } from '../flac/metadata.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import { parseFlacPicture, parseVorbisComment } from '../tags/vorbis.ts';
import { bigEndian, concat, littleEndian } from '../write/fields.ts';
import { buildFlacPicture, buildVorbisComment } from '../write/vorbis-comment.ts';
import { type ItemFormat, rewriteItems } from './changes.ts';
import { editLesserId3, storedId3 } from './id3.ts';
import { type Editor, lengthOf, readTagBytes } from './plan.ts';

const [PADDING, COMMENTS, PICTURE] = [1, 4, 6];
const LAST_BLOCK = 0x80;
const HEADER_BYTES = 4;
const LARGEST_BLOCK = 2 ** 24 - 1;
const FRESH_PADDING = 8192;
const MOST_PADDING = 1 << 20;

/** A block, or one comment from the block of comments. */
interface Item {
  type: number;
  body: Buffer;
}

function splitBlocks(bytes: Buffer): Item[] {
  const blocks: Item[] = [];
  for (let at = 0; at < bytes.length;) {
    const [type, size] = [bytes[at] & ~LAST_BLOCK, bytes.readUIntBE(at + 1, 3)];
    blocks.push({ type, body: bytes.subarray(at + HEADER_BYTES, (at += HEADER_BYTES + size)) });
  }
  return blocks;
}

function splitComments(block: Buffer): { vendor: Buffer; comments: Item[] } {
  const strings: Buffer[] = [];
  // The count after the vendor's name is passed over, as the block's size says the same.
  for (let at = 0; at + 4 <= block.length; at += strings.length === 1 ? 4 : 0)
    strings.push(block.subarray(at + 4, (at += 4 + block.readUInt32LE(at))));
  const comments = strings.slice(1).filter((body) => body.length > 0);
  return { vendor: strings[0] ?? Buffer.alloc(0), comments: comments.map((body) => ({ type: COMMENTS, body })) };
}

function joinComments(vendor: Buffer, items: Item[]): Buffer {
  const comments = items.filter(({ type }) => type === COMMENTS);
  const counted = (bytes: Buffer): Buffer[] => [littleEndian(4, bytes.length), bytes];
  return Buffer.concat([
    ...counted(vendor),
    littleEndian(4, comments.length),
    ...comments.flatMap(({ body }) => counted(body)),
  ]);
}

function nameOf({ type, body }: Item): string | undefined {
  return type === COMMENTS ? body.toString('latin1', 0, Math.max(0, body.indexOf('='))).toUpperCase() : undefined;
}

const ITEMS: ItemFormat<Item> = {
  parse: (items) => parseVorbisComment(joinComments(Buffer.alloc(0), items)).tags,
  namesOf: (item) => [nameOf(item) ?? ''],
  pictureTypeOf(item) {
    if (item.type === PICTURE) return parseFlacPicture(item.body)?.type ?? 0;
    return ['METADATA_BLOCK_PICTURE', 'COVERART'].includes(nameOf(item) ?? '') ? FRONT_COVER : undefined;
  },
  create: (fields, cover) =>
    cover
      ? [{ type: PICTURE, body: buildFlacPicture(cover) }]
      : fields.map(([name, value]) => ({ type: COMMENTS, body: Buffer.from(`${name}=${value}`) })),
};

function joinBlocks(path: string, blocks: Item[]): Buffer {
  const parts = blocks.flatMap(({ type, body }, index) => {
    if (body.length > LARGEST_BLOCK)
      throw new OnebitError('limit', `${path}: FLAC cannot hold a cover or tags of over 16 MiB`);
    return [Uint8Array.of(index === blocks.length - 1 ? type | LAST_BLOCK : type), bigEndian(3, body.length), body];
  });
  return Buffer.concat(parts);
}

export const flacEditor: Editor = {
  async plan(file, wanted) {
    const { audioStart } = await readMetadata(file);
    const blocksStart = (await skipLeadingId3(file)) + 'fLaC'.length;
    const [streamInfo, ...blocks] = splitBlocks(await readTagBytes(file, blocksStart, audioStart - blocksStart));
    const oldComments = blocks.find(({ type }) => type === COMMENTS)?.body ?? buildVorbisComment();
    const { vendor, comments } = splitComments(oldComments);
    const others = blocks.filter(({ type }) => type !== PADDING && type !== COMMENTS);
    const items = rewriteItems([...comments, ...others], wanted, ITEMS);
    const kept = [
      streamInfo,
      { type: COMMENTS, body: joinComments(vendor, items) },
      ...items.filter(({ type }) => type !== COMMENTS),
    ];

    // Padding takes up the difference where it can, so that the audio need not move.
    const marker = concat(editLesserId3(await storedId3(file, 0), wanted), 'fLaC');
    const room = audioStart - lengthOf(marker, joinBlocks(file.path, kept)) - HEADER_BYTES;
    const padding = { type: PADDING, body: Buffer.alloc(room >= 0 && room <= MOST_PADDING ? room : FRESH_PADDING) };
    return [marker, joinBlocks(file.path, [...kept, padding]), { start: audioStart, end: file.size }];
  },

  audioOf: async (file) => ({ start: (await readMetadata(file)).audioStart, end: file.size }),
};
