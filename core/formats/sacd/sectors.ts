import type { ByteFile } from '../byte-file.ts';

export const SECTOR_BYTES = 2048;

/** An image's sectors, whichever way they are stored. */
export interface Sectors {
  readonly path: string;
  readonly count: number;
  /** Fewer at the end of the image. */
  read(first: number, count: number): Promise<Buffer>;
  close(): Promise<void>;
}

/** Most images hold bare sectors. A raw dump keeps each one's header of 6 or 12 bytes, and with the longer a check. */
export const SECTOR_FORMS = [
  { stride: SECTOR_BYTES, skip: 0 },
  { stride: SECTOR_BYTES + 16, skip: 12 },
  { stride: SECTOR_BYTES + 6, skip: 6 },
];

export function sectorsOf(file: ByteFile, { stride, skip }: (typeof SECTOR_FORMS)[number]): Sectors {
  return {
    path: file.path,
    count: Math.floor(file.size / stride),
    close: () => file.close(),
    async read(first, count) {
      const bytes = await file.read(first * stride, count * stride);
      const whole = Math.floor(bytes.length / stride);
      if (skip === 0) return bytes.subarray(0, whole * SECTOR_BYTES);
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
