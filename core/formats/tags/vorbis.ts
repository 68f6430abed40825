// Vorbis comments and pictures, as FLAC (RFC 9639, sections 8.6 and 8.8) and Ogg carry them.
import { LIMITS } from '../limits.ts';
import { asBuffer, decodeFields } from '../text.ts';
import { FRONT_COVER, type Picture, tagBlock } from './pictures.ts';
import type { Field, TagBlock, TagOptions } from './tag-block.ts';

const EQUALS = 0x3d;

export function parseFlacPicture(block: Buffer): Picture | undefined {
  const number = (at: number): number => (at + 4 <= block.length ? block.readUInt32BE(at) : Infinity);
  const descriptionAt = 8 + number(4);
  const lengthAt = descriptionAt + 4 + number(descriptionAt) + 16;
  const end = lengthAt + 4 + number(lengthAt);
  if (end > block.length) return undefined;
  const mimeType = block.toString('latin1', 8, descriptionAt);
  return { type: number(0), mimeType, bytes: block.subarray(lengthAt + 4, end) };
}

function pictureOfComment(name: string, value: Buffer): Picture | undefined {
  const bytes = Buffer.from(value.toString('latin1'), 'base64');
  return name === 'COVERART' ? { type: FRONT_COVER, mimeType: '', bytes } : parseFlacPicture(bytes);
}

/** `bytes` start at the length of the vendor string. */
export function parseVorbisComment(bytes: Uint8Array, { withCover }: TagOptions = {}): TagBlock {
  const block = asBuffer(bytes);
  const number = (at: number): number => (at + 4 <= block.length ? block.readUInt32LE(at) : Infinity);
  const names: string[] = [];
  const values: Buffer[] = [];
  const pictures: (Picture | undefined)[] = [];
  let hasCover = false;
  let at = 8 + number(0);
  for (let left = Math.min(number(at - 4), LIMITS.chunks); left > 0; left--) {
    const start = at + 4;
    at = start + number(at);
    if (at > block.length) break;
    let split = start;
    while (split < at && block[split] !== EQUALS) split++;
    const name = block.toString('latin1', start, split).toUpperCase();
    const value = block.subarray(split + 1, at);
    if (name === 'METADATA_BLOCK_PICTURE' || name === 'COVERART') {
      hasCover = true;
      if (withCover) pictures.push(pictureOfComment(name, value));
    } else if (name !== 'COVERARTMIME') {
      names.push(name);
      values.push(value);
    }
  }
  const fields = decodeFields(values).map((text, index): Field => [names[index], text]);
  return tagBlock(fields, hasCover, pictures);
}
