// A WavPack file's tag is APEv2: a header, items and a footer, after the last block.
import type { ByteFile } from '../byte-file.ts';
import { findApeItems, parseApe, readApeAtEnd } from '../tags/ape.ts';
import { ID3V1_BYTES, readId3v1 } from '../tags/id3v1.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import type { Cover } from '../types.ts';
import { wavpack } from '../wavpack/index.ts';
import { readStream } from '../wavpack/stream.ts';
import { concat, littleEndian } from '../write/fields.ts';
import { type ItemFormat, rewriteItems } from './changes.ts';
import { type Editor, readTagBytes, type Span } from './plan.ts';

const FOOTER_BYTES = 32;
const [TEXT, BINARY] = [0, 2];
const [HAS_HEADER, IS_HEADER] = [2 ** 31, 2 ** 29];

/** Where APEv2's usual key is not the Vorbis name. Keys match in any case. */
const KEYS = new Map([
  ['ALBUMARTIST', 'Album Artist'],
  ['DATE', 'Year'],
  ['TRACKNUMBER', 'Track'],
  ['DISCNUMBER', 'Disc'],
]);

function itemOf(key: string, flags: number, value: Buffer): Buffer {
  return concat(littleEndian(4, value.length, flags), key, '\0', value);
}

function keyOf(item: Buffer): string {
  return item.toString('latin1', 8, item.indexOf(0, 8)).toUpperCase();
}

function coverItem({ mimeType, bytes }: Cover): Buffer {
  const extension = mimeType === 'image/jpeg' ? 'jpg' : mimeType.slice('image/'.length);
  return itemOf('Cover Art (Front)', BINARY, concat(`cover.${extension}\0`, bytes));
}

const ITEMS: ItemFormat<Buffer> = {
  parse: (items) => parseApe(Buffer.concat(items)).tags,
  namesOf: (item) => [keyOf(item)],
  pictureTypeOf: (item) =>
    keyOf(item).startsWith('COVER ART') ? (keyOf(item).includes('FRONT') ? FRONT_COVER : 0) : undefined,
  create(fields, cover) {
    const texts = [...Map.groupBy(fields, ([name]) => name)].map(([name, list]) =>
      itemOf(KEYS.get(name) ?? name, TEXT, Buffer.from(list.map(([, value]) => value).join('\0'))),
    );
    return cover ? [...texts, coverItem(cover)] : texts;
  },
};

function splitItems(bytes: Buffer): Buffer[] {
  const items: Buffer[] = [];
  for (let at = 0, keyEnd = bytes.indexOf(0, 8); keyEnd >= 0; keyEnd = bytes.indexOf(0, at + 8)) {
    const end = keyEnd + 1 + bytes.readUInt32LE(at);
    if (end > bytes.length) break;
    if (keyEnd > at + 8) items.push(bytes.subarray(at, end));
    at = end;
  }
  return items;
}

function joinItems(items: Buffer[]): Buffer {
  const body = Buffer.concat(items);
  const edge = (flags: number): Buffer =>
    concat('APETAGEX', littleEndian(4, 2000, body.length + FOOTER_BYTES, items.length, flags, 0, 0));
  return concat(edge(HAS_HEADER + IS_HEADER), body, edge(HAS_HEADER));
}

/** The tag with its header, or the place for one. An ID3v1 tag stays last. */
async function storedTag(file: ByteFile): Promise<Span & { items: Buffer[] }> {
  const found = await findApeItems(file);
  if (!found) {
    const end = file.size - ((await readId3v1(file)) ? ID3V1_BYTES : 0);
    return { start: end, end, items: [] };
  }
  const hasHeader = (await file.read(found.start - FOOTER_BYTES, 8)).toString('latin1') === 'APETAGEX';
  return {
    start: found.start - (hasHeader ? FOOTER_BYTES : 0),
    end: found.start + found.length + FOOTER_BYTES,
    items: splitItems(await readTagBytes(file, found.start, found.length)),
  };
}

export const wavpackEditor: Editor = {
  async plan(file, { tags, cover }) {
    const { start, end, items } = await storedTag(file);
    // The new tag hides the packed file's own, so a cover from there moves into it.
    const inherits = cover === undefined && !(await readApeAtEnd(file))?.hasCover;
    const tag = joinItems(rewriteItems(items, { tags, cover: inherits ? await wavpack.cover(file) : cover }, ITEMS));
    return [{ start: 0, end: start }, tag, { start: end, end: file.size }];
  },

  audioOf: async (file) => ({ start: 0, end: (await readStream(file)).audioEnd }),
};
