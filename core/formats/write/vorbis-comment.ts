// The bodies of FLAC's tag and picture blocks: RFC 9639, sections 8.6 and 8.8.
import { FRONT_COVER } from '../tags/pictures.ts';
import { fieldsOf } from '../tags/values.ts';
import type { Cover, Tags } from '../types.ts';
import { bigEndian, concat, littleEndian } from './fields.ts';

const VENDOR = 'Onebit';

function counted(text: string): Buffer {
  return concat(littleEndian(4, Buffer.byteLength(text)), text);
}

export function buildVorbisComment(tags: Tags = {}): Buffer {
  // A name may hold only printable ASCII, without "=" and "~".
  const comments = fieldsOf(tags).map(([name, value]) => counted(`${name.replace(/[^ -<>-}]/g, '_')}=${value}`));
  return Buffer.concat([counted(VENDOR), littleEndian(4, comments.length), ...comments]);
}

/** The description is empty, and the size and depth are 0, for unknown. */
export function buildFlacPicture({ mimeType, bytes }: Cover): Buffer {
  return concat(bigEndian(4, FRONT_COVER, mimeType.length), mimeType, bigEndian(4, 0, 0, 0, 0, 0, bytes.length), bytes);
}
