// An ID3v2 tag as a list of frames whose bytes are left as they are stored.
import { bigEndian, concat } from '../write/fields.ts';

const HEADER_BYTES = 10;
const [UNSYNCHRONISED, EXTENDED_HEADER] = [0x80, 0x40];
const FRAME_UNSYNCHRONISED = 0x02;

export interface StoredFrame {
  id: string;
  flags: number;
  body: Buffer;
}

function unpackSevens(size: number): number {
  return [24, 16, 8, 0].reduce((value, shift) => (value << 7) | ((size >> shift) & 127), 0);
}

function packSevens(size: number): Buffer {
  return bigEndian(1, ...[21, 14, 7, 0].map((shift) => (size >> shift) & 127));
}

export function resynchronised(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replaceAll('\xff\0', '\xff'), 'latin1');
}

/** The whole frames, and whether only padding follows them. */
function walk(bytes: Buffer, version: number, sizeOf: (stored: number) => number): [StoredFrame[], boolean] {
  const width = version === 2 ? 3 : 4;
  const headerBytes = version === 2 ? 6 : 10;
  const frames: StoredFrame[] = [];
  let at = 0;
  while (at + headerBytes <= bytes.length) {
    const id = bytes.toString('latin1', at, at + width);
    const end = at + headerBytes + sizeOf(bytes.readUIntBE(at + width, width));
    if (!/^[A-Z][A-Z\d ]+$/.test(id) || end > bytes.length) break;
    frames.push({
      id,
      flags: version === 2 ? 0 : bytes.readUInt16BE(at + 8),
      body: bytes.subarray(at + headerBytes, end),
    });
    at = end;
  }
  return [frames, bytes.subarray(at).every((byte) => byte === 0)];
}

export function splitId3(tag: Buffer): StoredFrame[] {
  if (tag.length < HEADER_BYTES + 4) return [];
  const [version, flags] = [tag[3], tag[5]];
  let bytes = tag.subarray(HEADER_BYTES, HEADER_BYTES + unpackSevens(tag.readUInt32BE(6)));
  if (version < 4 && flags & UNSYNCHRONISED) bytes = resynchronised(bytes);
  if (version > 2 && flags & EXTENDED_HEADER && bytes.length >= 4 && bytes[0] === 0)
    bytes = bytes.subarray(version === 3 ? 4 + bytes.readUInt32BE() : unpackSevens(bytes.readUInt32BE()));

  const [plain, plainIsWhole] = walk(bytes, version, (size) => size);
  if (version === 2) return plain;
  // Some programs write version 2.4 with the plain sizes of 2.3, and some the reverse.
  const [proper, properIsWhole] = walk(bytes, version, unpackSevens);
  if (version === 3) return properIsWhole && (!plainIsWhole || proper.length > plain.length) ? proper : plain;
  const frames = plainIsWhole && !properIsWhole ? plain : proper;
  return flags & UNSYNCHRONISED
    ? frames.map((frame) => ({ ...frame, flags: frame.flags | FRAME_UNSYNCHRONISED }))
    : frames;
}

/** No bytes if there are no frames. */
export function joinId3(frames: StoredFrame[], version: number): Buffer {
  const parts = frames.flatMap(({ id, flags, body }) => {
    if (version === 2) return [Buffer.from(id), bigEndian(3, body.length), body];
    return [
      Buffer.from(id),
      version === 3 ? bigEndian(4, body.length) : packSevens(body.length),
      bigEndian(2, flags),
      body,
    ];
  });
  const body = Buffer.concat(parts);
  return frames.length === 0 ? body : concat('ID3', Uint8Array.of(version, 0, 0), packSevens(body.length), body);
}
