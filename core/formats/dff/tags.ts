import type { ByteFile } from '../byte-file.ts';
import { readId3At } from '../tags/id3.ts';
import { mergeTagBlocks, type TagBlock, type TagOptions } from '../tags/tag-block.ts';
import { trustedTags } from '../tags/trust.ts';
import { decodeText } from '../text.ts';
import type { Tags } from '../types.ts';
import { chunkBytes, isTagChunk, named } from './chunks.ts';
import type { DffLayout } from './layout.ts';

export const LONGEST_TEXT_BYTES = 65_536;
export const MASTER_TEXTS = [
  ['DITI', 'title'],
  ['DIAR', 'artist'],
] as const;

/** Text that follows its 32-bit length. */
export function countedText(bytes: Buffer): string {
  if (bytes.length <= 4) return '';
  return decodeText(bytes.subarray(4, 4 + bytes.readUInt32BE()))
    .replaceAll('\0', '')
    .trim();
}

/** Where ID3 tags may begin, the one that counts most first. Some taggers append theirs with no chunk around it. */
export function id3Positions({ properties, chunks }: DffLayout): number[] {
  const last = chunks[chunks.length - 1];
  const end = last.start + last.size;
  const inChunks = [...properties, ...chunks].filter(isTagChunk).slice(-4);
  return [...inChunks.map((chunk) => chunk.start), end + (last.size % 2)].reverse();
}

async function readMasterText(file: ByteFile, layout: DffLayout): Promise<TagBlock> {
  const tags: Tags = {};
  for (const [id, field] of MASTER_TEXTS) {
    const text = countedText(await chunkBytes(file, named(layout.masterInfo, id), LONGEST_TEXT_BYTES));
    if (text) tags[field] = text;
  }
  return { tags, hasCover: false };
}

/** All the tags merged. ID3 outranks DIIN, whose text has no stated encoding and is often garbled. */
export async function readDffTags(file: ByteFile, layout: DffLayout, options: TagOptions = {}): Promise<TagBlock> {
  const blocks: (TagBlock | undefined)[] = [];
  for (const position of id3Positions(layout)) blocks.push(await readId3At(file, position, options));
  return mergeTagBlocks(...blocks, await readMasterText(file, layout));
}

/** The tags of an edited master and of each of its tracks. Rippers give each track an ID3 chunk of its own, in order. */
export async function readMasterTags(
  file: ByteFile,
  layout: DffLayout,
  whole: Tags,
  titles: string[],
): Promise<{ tags: Tags; trackTags: Tags[] }> {
  const chunks = layout.chunks.filter(isTagChunk);
  const own = chunks.length === titles.length ? chunks : [];
  const { album, albumArtist, date, genre } = whole;
  const tags =
    own.length > 0
      ? { ...withoutBlanks({ album, albumArtist, date, genre }), ...(await readMasterText(file, layout)).tags }
      : whole;
  const shared = withoutBlanks({ ...tags, album: tags.album ?? tags.title, isrc: undefined });
  const trackTags: Tags[] = [];
  for (const [index, title] of titles.entries()) {
    const numbered = {
      ...shared,
      title: title || `Track ${index + 1}`,
      trackNumber: index + 1,
      trackTotal: titles.length,
    };
    trackTags.push(trustedTags(own[index] && (await readId3At(file, own[index].start))?.tags, numbered));
  }
  return { tags, trackTags };
}

function withoutBlanks(tags: Tags): Tags {
  return Object.fromEntries(Object.entries(tags).filter(([, value]) => value !== undefined));
}
