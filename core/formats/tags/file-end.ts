// What taggers append to a file: any of APE, Lyrics3 and ID3v2, and last ID3v1.
import type { ByteFile } from '../byte-file.ts';

export interface Trailers {
  /** Where the first of them starts, or else the file's size. */
  start: number;
  apeItems?: { start: number; length: number };
  id3At?: number;
}

export const ID3V1_BYTES = 128;
export const APE_FOOTER_BYTES = 32;
const EXTENDED_V1_BYTES = 227;
const LONGEST_OLD_LYRICS = 5120;
const MOST_TRAILERS = 6;
const APE_HAS_HEADER = 0x80;

/** The length of the trailer that ends here, or 0. Each kind is noted in `found`. */
async function trailerBefore(file: ByteFile, end: number, found: Trailers): Promise<number> {
  const textAt = async (back: number, length: number): Promise<string> =>
    (await file.read(end - back, length)).toString('latin1');
  const from = Math.max(0, end - ID3V1_BYTES - EXTENDED_V1_BYTES);
  const tail = await file.read(from, end - from);
  const text = tail.toString('latin1');
  const has = (back: number, signature: string): boolean =>
    back <= text.length && text.startsWith(signature, text.length - back);

  if (has(APE_FOOTER_BYTES, 'APETAGEX')) {
    const size = tail.readUInt32LE(tail.length - 20);
    if (size < APE_FOOTER_BYTES || size > end) return 0;
    found.apeItems ??= { start: end - size, length: size - APE_FOOTER_BYTES };
    return size + (tail[tail.length - 9] & APE_HAS_HEADER && end - size >= APE_FOOTER_BYTES ? APE_FOOTER_BYTES : 0);
  }
  if (has(9, 'LYRICS200')) {
    const length = Number(text.slice(-15, -9)) + 15;
    return (await textAt(length, 11)) === 'LYRICSBEGIN' ? length : 0;
  }
  if (has(9, 'LYRICSEND')) {
    const lyrics = await textAt(Math.min(end, LONGEST_OLD_LYRICS), Math.min(end, LONGEST_OLD_LYRICS));
    return lyrics.includes('LYRICSBEGIN') ? lyrics.length - lyrics.lastIndexOf('LYRICSBEGIN') : 0;
  }
  if (has(10, '3DI\x04')) {
    const length = tail.subarray(-4).reduce((size, byte) => size * 128 + (byte & 127), 0) + 20;
    if ((await textAt(length, 3)) !== 'ID3') return 0;
    found.id3At ??= end - length;
    return length;
  }
  if (!has(ID3V1_BYTES, 'TAG')) return 0;
  return ID3V1_BYTES + (has(ID3V1_BYTES + EXTENDED_V1_BYTES, 'TAG+') ? EXTENDED_V1_BYTES : 0);
}

export async function findTrailers(file: ByteFile): Promise<Trailers> {
  const found: Trailers = { start: file.size };
  for (let count = 0; count < MOST_TRAILERS; count++) {
    const length = await trailerBefore(file, found.start, found);
    if (length === 0) break;
    found.start -= length;
  }
  return found;
}
