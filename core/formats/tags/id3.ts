// The framing of ID3v2.2, 2.3 and 2.4 (id3.org). What the frames mean is in id3-frames.ts.
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { type Frame, fieldsOfFrames, frameKind, pictureOfFrame } from './id3-frames.ts';
import { type Picture, tagBlock } from './pictures.ts';
import { readFromBytes, readFromFile, type Reading } from './reading.ts';
import { NO_TAGS, type TagBlock, type TagOptions } from './tag-block.ts';

const HEADER_BYTES = 10;
const UNSYNCHRONISED = 0x80;
const EXTENDED_HEADER = 0x40;
const HAS_FOOTER = 0x10;
const MOST_LEADING_TAGS = 8;

/** Where each version keeps a frame's format flags. */
const FRAME_FLAGS: Record<number, Record<string, number>> = {
  2: { compressed: 0, encrypted: 0, grouped: 0, unsynchronised: 0, hasLength: 0 },
  3: { compressed: 0x80, encrypted: 0x40, grouped: 0x20, unsynchronised: 0, hasLength: 0x80 },
  4: { compressed: 0x08, encrypted: 0x04, grouped: 0x40, unsynchronised: 0x02, hasLength: 0x01 },
};

const FRAME_ID = /^[A-Z][A-Z0-9]{2}[A-Z0-9 ]?$/;

function syncsafe(bytes: Uint8Array, at: number): number {
  return (
    ((bytes[at] & 127) << 21) | ((bytes[at + 1] & 127) << 14) | ((bytes[at + 2] & 127) << 7) | (bytes[at + 3] & 127)
  );
}

/** The whole length of the tag that starts with these bytes, or 0 if none does. */
export function id3Length(bytes: Uint8Array): number {
  const isTag = bytes.length >= HEADER_BYTES && bytes[0] === 0x49 && bytes[1] === 0x44 && bytes[2] === 0x33;
  if (!isTag || !(bytes[3] in FRAME_FLAGS)) return 0;
  return HEADER_BYTES + syncsafe(bytes, 6) + (bytes[3] === 4 && bytes[5] & HAS_FOOTER ? HEADER_BYTES : 0);
}

function resynchronise(bytes: Buffer): Buffer {
  const plain = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) if (bytes[i] !== 0 || bytes[i - 1] !== 0xff) plain[length++] = bytes[i];
  return plain.subarray(0, length);
}

function unwrapFrame(stored: Buffer, version: number, flags: number, room: number): Buffer | undefined {
  const flag = FRAME_FLAGS[version];
  if (flags & flag.encrypted) return undefined;
  const plain = flags & flag.unsynchronised ? resynchronise(stored) : stored;
  const body = plain.subarray((flags & flag.grouped ? 1 : 0) + (flags & flag.hasLength ? 4 : 0));
  try {
    if (!(flags & flag.compressed)) return body;
    // Such frames are rare, and every thread that reads audio loads this file.
    return process.getBuiltinModule('node:zlib').inflateSync(body, { maxOutputLength: room });
  } catch {
    return undefined;
  }
}

function* startsFrameOrPadding(at: number, end: number): Reading<boolean> {
  if (at >= end) return at === end;
  const next = yield [at, 4];
  return next.every((byte) => byte === 0) || FRAME_ID.test(next.toString('latin1'));
}

/** Stricter, for a place that may lie inside a text in capitals. */
function* startsWholeFrame(at: number, end: number): Reading<boolean> {
  const next = yield [at, HEADER_BYTES];
  const isHeader = next.length === HEADER_BYTES && FRAME_ID.test(next.toString('latin1', 0, 4));
  return isHeader && next[4] === 0 && at + HEADER_BYTES + syncsafe(next, 4) <= end;
}

/** A frame's size, unless it could be read in two ways. */
function plainSize(header: Buffer, version: number): number | undefined {
  if (version === 2) return header.readUIntBE(3, 3);
  const plain = header.readUInt32BE(4);
  return plain < 0x80 || plain & 0x80808080 ? plain : undefined;
}

/** iTunes wrote 2.4 tags with 2.3's plain sizes, and sacd_extract did the reverse. What follows the frame tells which. */
function* doubtfulSize(header: Buffer, version: number, bodyAt: number, end: number): Reading<number> {
  const plain = header.readUInt32BE(4);
  const safe = syncsafe(header, 4);
  if (version === 3) {
    if (yield* startsWholeFrame(bodyAt + plain, end)) return plain;
    const overruns = bodyAt + plain > end && (yield* startsFrameOrPadding(bodyAt + safe, end));
    return overruns || (yield* startsWholeFrame(bodyAt + safe, end)) ? safe : plain;
  }
  if (yield* startsFrameOrPadding(bodyAt + safe, end)) return safe;
  return (yield* startsFrameOrPadding(bodyAt + plain, end)) ? plain : safe;
}

function* firstFrameAt(version: number, tagFlags: number): Reading<number> {
  if (version === 2 || !(tagFlags & EXTENDED_HEADER)) return HEADER_BYTES;
  const size = yield [HEADER_BYTES, 4];
  if (size.length < 4 || FRAME_ID.test(size.toString('latin1'))) return HEADER_BYTES;
  return HEADER_BYTES + (version === 3 ? 4 + size.readUInt32BE(0) : syncsafe(size, 0));
}

/** Of a tag that is cut short, this keeps the whole frames and what there is of a last text. */
function* readFrames(version: number, tagFlags: number, end: number, { withCover }: TagOptions): Reading<TagBlock> {
  const headerBytes = version === 2 ? 6 : 10;
  const frames: Frame[] = [];
  const pictures: (Picture | undefined)[] = [];
  let hasCover = false;
  let room: number = LIMITS.tagBytes;
  let at = yield* firstFrameAt(version, tagFlags);
  for (let count = 0; at + headerBytes <= end && count < LIMITS.chunks && room > 0; count++) {
    const header = yield [at, headerBytes];
    const id = header.toString('latin1', 0, version === 2 ? 3 : 4);
    if (header.length < headerBytes || !FRAME_ID.test(id)) break;
    const bodyAt = at + headerBytes;
    const size = plainSize(header, version) ?? (yield* doubtfulSize(header, version, bodyAt, end));
    at = bodyAt + size;
    const kind = frameKind(id);
    if (!kind || size === 0 || (kind === 'picture' && at > end)) continue;
    hasCover ||= kind === 'picture';
    if (kind === 'picture' && !withCover) continue;
    const flags = (header[9] ?? 0) | (tagFlags & UNSYNCHRONISED ? FRAME_FLAGS[version].unsynchronised : 0);
    const body = unwrapFrame(yield [bodyAt, Math.min(size, end - bodyAt)], version, flags, room);
    room -= body?.length ?? LIMITS.tagBytes / 4;
    if (body && kind === 'picture') pictures.push(pictureOfFrame({ id, body }));
    else if (body) frames.push({ id, body });
  }
  return tagBlock(fieldsOfFrames(frames), hasCover, pictures);
}

function* readTag(available: number, options: TagOptions): Reading<TagBlock> {
  const header = yield [0, HEADER_BYTES];
  const end = Math.min(id3Length(header), available);
  if (end === 0) return NO_TAGS;
  const [version, flags] = [header[3], header[5]];
  if (version === 4 || !(flags & UNSYNCHRONISED)) return yield* readFrames(version, flags, end, options);
  const plain = resynchronise(yield [0, end]);
  return readFromBytes(readFrames(version, flags, plain.length, options), plain);
}

export function parseId3(bytes: Uint8Array, options: TagOptions = {}): TagBlock {
  return readFromBytes(readTag(bytes.length, options), bytes);
}

/** `length` keeps the tag within the chunk that holds it. */
export async function readId3At(
  file: ByteFile,
  position: number,
  options: TagOptions & { length?: number } = {},
): Promise<TagBlock | undefined> {
  const stated = id3Length(await file.read(position, HEADER_BYTES));
  if (stated === 0) return undefined;
  const length = Math.min(stated, options.length ?? stated, file.size - position);
  return readFromFile(readTag(length, options), file, position, length);
}

/** Where a file's own content starts. Taggers put ID3 tags, even several, before formats that do not allow them. */
export async function skipLeadingId3(file: ByteFile): Promise<number> {
  let position = 0;
  for (let count = 0; count < MOST_LEADING_TAGS; count++) {
    const length = id3Length(await file.read(position, HEADER_BYTES));
    if (length === 0) break;
    position += length;
  }
  return position;
}
