import { OnebitError } from '../../errors.ts';
import { openByteFile } from '../../formats/byte-file.ts';
import { LIMITS } from '../../formats/limits.ts';
import type { Cover } from '../../formats/types.ts';
import { loadSharp } from '../../load-sharp.ts';

export type CoverSource = { path: string } | { base64: string };

function checkSize(name: string, bytes: number): void {
  if (bytes > LIMITS.coverBytes)
    throw new OnebitError('limit', `${name}: it is larger than the limit of ${LIMITS.coverBytes >> 20} MiB`);
}

async function bytesOf(source: CoverSource, name: string): Promise<Buffer> {
  if ('base64' in source) {
    checkSize(name, source.base64.length * 0.75);
    return Buffer.from(source.base64, 'base64');
  }
  const file = await openByteFile(source.path);
  try {
    checkSize(name, file.size);
    return await file.read(0, file.size);
  } finally {
    await file.close();
  }
}

/** JPEG and PNG go in as they are. Other pictures become JPEG, which every player can show. */
export async function loadCover(source: CoverSource): Promise<Cover> {
  const name = 'path' in source ? source.path : 'The new cover';
  const bytes = await bytesOf(source, name);
  const sharp = loadSharp();
  try {
    const { format } = await sharp(bytes).metadata();
    // Also for those that are kept, since only decoding all of it shows that it is whole.
    const jpeg = await sharp(bytes, { failOn: 'error' })
      .flatten({ background: 'white' })
      .jpeg({ quality: 92 })
      .toBuffer();
    return format === 'jpeg' || format === 'png'
      ? { mimeType: `image/${format}`, bytes }
      : { mimeType: 'image/jpeg', bytes: jpeg };
  } catch (error) {
    throw new OnebitError('invalid', `${name}: it is not a picture, or is damaged`, { cause: error });
  }
}
