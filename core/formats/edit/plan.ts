import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import type { Wanted } from './changes.ts';

/** Bytes of the old file. */
export interface Span {
  start: number;
  end: number;
}

/** The new file is new bytes and spans of the old one, in turn. */
export type Piece = Buffer | Span;

export interface Editor {
  plan(file: ByteFile, wanted: Wanted): Promise<Piece[]>;
  /** The bytes that an edit must not change. */
  audioOf(file: ByteFile): Promise<Span>;
}

export function lengthOf(...pieces: Piece[]): number {
  return pieces.reduce((sum, piece) => sum + (Buffer.isBuffer(piece) ? piece.length : piece.end - piece.start), 0);
}

export function readTagBytes(file: ByteFile, position: number, length: number): Promise<Buffer> {
  if (Math.min(length, file.size - position) > LIMITS.tagBytes)
    throw new OnebitError('limit', `${file.path}: its tags are larger than the limit of ${LIMITS.tagBytes >> 20} MiB`);
  return file.read(position, length);
}
