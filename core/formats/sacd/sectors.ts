import type { ByteFile } from '../byte-file.ts';

export const SECTOR_BYTES = 2048;

/** An image's sectors, whichever way they are stored. */
export interface Sectors {
  readonly path: string;
  readonly count: number;
  /** Fewer at the end of the image. */
  read(first: number, count: number): Promise<Buffer>;
}

/** Most images hold bare sectors. A raw dump keeps each one's 12-byte header and 4-byte check too. */
export function sectorsOf(file: ByteFile, raw: boolean): Sectors {
  const [stride, skip] = raw ? [SECTOR_BYTES + 16, 12] : [SECTOR_BYTES, 0];
  return {
    path: file.path,
    count: Math.floor(file.size / stride),
    async read(first, count) {
      const bytes = await file.read(first * stride, count * stride);
      const whole = Math.floor(bytes.length / stride);
      if (!raw) return bytes.subarray(0, whole * SECTOR_BYTES);
      const starts = Array.from({ length: whole }, (_, index) => index * stride + skip);
      return Buffer.concat(starts.map((start) => bytes.subarray(start, start + SECTOR_BYTES)));
    },
  };
}

export function isSigned(sector: Buffer, signature: string): boolean {
  return sector.length >= SECTOR_BYTES && sector.toString('latin1', 0, 8) === signature;
}

/** Minutes, seconds and frames as a count of frames of 1/75 s. */
export function timeAt(bytes: Buffer, at: number): number {
  return (bytes[at] * 60 + bytes[at + 1]) * 75 + bytes[at + 2];
}
