import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { asBuffer, decodeFields, untilNul } from '../text.ts';
import { APE_FOOTER_BYTES as FOOTER_BYTES, findTrailers, type Trailers } from './file-end.ts';
import { FRONT_COVER, type Picture, tagBlock } from './pictures.ts';
import { readFromBytes, readFromFile, type Reading } from './reading.ts';
import type { Field, TagBlock, TagOptions } from './tag-block.ts';

const LONGEST_KEY = 255;
const MOST_VALUES = 256;
const NOT_TEXT = 0b110;

function isHeaderOrFooter(bytes: Buffer): boolean {
  return bytes.length >= FOOTER_BYTES && bytes.toString('latin1', 0, 8) === 'APETAGEX';
}

function* readItems(end: number, { withCover }: TagOptions): Reading<TagBlock> {
  const names: string[] = [];
  const values: Buffer[] = [];
  const pictures: Picture[] = [];
  let hasCover = false;
  let at = isHeaderOrFooter(yield [0, FOOTER_BYTES]) ? FOOTER_BYTES : 0;
  for (let count = 0; count < LIMITS.chunks; count++) {
    const head = yield [at, 8 + LONGEST_KEY + 1];
    const keyEnd = head.indexOf(0, 8);
    if (keyEnd < 0 || isHeaderOrFooter(head)) break;
    const name = head.toString('latin1', 8, keyEnd).toUpperCase();
    const [valueAt, size] = [at + keyEnd + 1, head.readUInt32LE(0)];
    at = valueAt + size;
    if (at > end) break;
    if (name.startsWith('COVER ART')) {
      hasCover = true;
      if (!withCover) continue;
      const value = yield [valueAt, size];
      const type = name.includes('FRONT') ? FRONT_COVER : 0;
      pictures.push({ type, mimeType: '', bytes: value.subarray(untilNul(value).length + 1) });
    } else if (!(head[4] & NOT_TEXT) || name === 'CUESHEET') {
      names.push(name);
      values.push(yield [valueAt, size]);
    }
  }
  const fields = decodeFields(values).flatMap((text, index) =>
    text.split('\0', MOST_VALUES).map((value): Field => [names[index], value]),
  );
  return tagBlock(fields, hasCover, pictures);
}

/** `bytes` are an APEv1 or APEv2 tag's items, with or without its header and footer. */
export function parseApe(bytes: Uint8Array, options: TagOptions = {}): TagBlock {
  return readFromBytes(readItems(bytes.length, options), asBuffer(bytes));
}

/** Where the items of the tag at the end of a file lie. Other tags may follow it. */
export async function findApeItems(file: ByteFile): Promise<Trailers['apeItems']> {
  return (await findTrailers(file)).apeItems;
}

/** The tag whose header is at this position. */
export async function readApeAt(file: ByteFile, position: number, options: TagOptions): Promise<TagBlock | undefined> {
  const header = await file.read(position, FOOTER_BYTES);
  const length = isHeaderOrFooter(header) ? header.readUInt32LE(12) : 0;
  return length > 0 ? readFromFile(readItems(length, options), file, position, length) : undefined;
}

export async function readApeAtEnd(file: ByteFile, options: TagOptions = {}): Promise<TagBlock | undefined> {
  const items = await findApeItems(file);
  return items && readFromFile(readItems(items.length, options), file, items.start, items.length);
}
