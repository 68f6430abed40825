import type { Cover } from '../types.ts';
import { type Field, type TagBlock, tagsFromFields } from './tag-block.ts';

export const FRONT_COVER = 3;

export interface Picture {
  /** By ID3's numbering, which FLAC shares. */
  type: number;
  mimeType: string;
  bytes: Buffer;
}

const SIGNATURES = [
  [/^\xff\xd8/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF....WEBP/s, 'image/webp'],
  [/^BM/, 'image/bmp'],
] as const;

/** The picture's own bytes decide its type, since taggers often state it wrongly. */
function coverOf({ mimeType, bytes }: Picture): Cover {
  const head = bytes.toString('latin1', 0, 12);
  const stated = /^image\/[\w.+-]{1,40}$/.test(mimeType) ? mimeType : 'application/octet-stream';
  return { mimeType: SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? stated, bytes };
}

/** The cover is the front picture, or else the first. `pictures` holds only those that were read. */
export function tagBlock(fields: Field[], hasCover: boolean, pictures: (Picture | undefined)[]): TagBlock {
  const whole = pictures.filter((picture): picture is Picture => Boolean(picture?.bytes.length));
  const chosen = whole.find(({ type }) => type === FRONT_COVER) ?? whole[0];
  return { tags: tagsFromFields(fields), hasCover, ...(chosen && { cover: coverOf(chosen) }) };
}
