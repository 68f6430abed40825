import type { ByteFile } from '../byte-file.ts';
import { decodeFields, untilNul } from '../text.ts';
import { ID3V1_BYTES } from './file-end.ts';
import { GENRES } from './id3-names.ts';
import { type Field, type TagBlock, tagsFromFields } from './tag-block.ts';

export { ID3V1_BYTES };

const LAYOUT = [
  ['TITLE', 3, 33],
  ['ARTIST', 33, 63],
  ['ALBUM', 63, 93],
  ['DATE', 93, 97],
  ['COMMENT', 97, 127],
] as const;

export async function readId3v1(file: ByteFile): Promise<TagBlock | undefined> {
  const tag = await file.read(file.size - ID3V1_BYTES, ID3V1_BYTES);
  if (tag.toString('latin1', 0, 3) !== 'TAG') return undefined;
  const texts = decodeFields(LAYOUT.map(([, start, end]) => untilNul(tag.subarray(start, end))));
  const fields = LAYOUT.map(([name], index): Field => [name, texts[index]]);
  if (tag[125] === 0) fields.push(['TRACKNUMBER', String(tag[126])]);
  fields.push(['GENRE', GENRES[tag[127]] ?? '']);
  return { tags: tagsFromFields(fields), hasCover: false };
}
