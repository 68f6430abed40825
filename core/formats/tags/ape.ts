import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { asBuffer, decodeFields, untilNul } from '../text.ts';
import { ID3V1_BYTES } from './id3v1.ts';
import { FRONT_COVER, type Picture, tagBlock } from './pictures.ts';
import { readFromBytes, readFromFile, type Reading } from './reading.ts';
import type { Field, TagBlock, TagOptions } from './tag-block.ts';

const FOOTER_BYTES = 32;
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
    } else if (!(head[4] & NOT_TEXT)) {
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

/** Where the items of the tag at the end of a file lie. An ID3v1 tag may follow it. */
export async function findApeItems(file: ByteFile): Promise<{ start: number; length: number } | undefined> {
  const tail = await file.read(Math.max(0, file.size - ID3V1_BYTES - FOOTER_BYTES), ID3V1_BYTES + FOOTER_BYTES);
  for (const after of [0, ID3V1_BYTES]) {
    const footer = tail.subarray(-after - FOOTER_BYTES, tail.length - after);
    if (!isHeaderOrFooter(footer)) continue;
    const size = footer.readUInt32LE(12);
    const start = file.size - after - size;
    if (start >= 0 && size >= FOOTER_BYTES) return { start, length: size - FOOTER_BYTES };
  }
  return undefined;
}

export async function readApeAtEnd(file: ByteFile, options: TagOptions = {}): Promise<TagBlock | undefined> {
  const items = await findApeItems(file);
  return items && readFromFile(readItems(items.length, options), file, items.start, items.length);
}
