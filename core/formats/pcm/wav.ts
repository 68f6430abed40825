// RIFF WAVE, its big-endian twin RIFX, and RF64 and BW64 (EBU Tech 3306), whose sizes are in a ds64 chunk.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { floatFormat, pcmFormat, speakersOfMask } from '../pcm-format.ts';
import { findTrailers } from '../tags/file-end.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import { type Chunk, chunkAt, walkChunks } from './chunks.ts';
import { withoutDisguise } from './disguises.ts';
import { type Layout, uncompressedContainer } from './uncompressed.ts';
import type { Encoding } from './unpack.ts';

const EXTENSIBLE = 0xfffe;
/** An extension of two bytes, which hold 1. */
const COOL_EDIT_FLOATS = 0x10002;
const SAMPLE_TYPES: Record<number, Encoding['type']> = { 1: 'signed', 3: 'float', 6: 'alaw', 7: 'mulaw' };

const INFO_NAMES = new Map(
  Object.entries({
    INAM: 'TITLE',
    IART: 'ARTIST',
    IPRD: 'ALBUM',
    IGNR: 'GENRE',
    ICRD: 'DATE',
    ICMT: 'COMMENT',
    ITRK: 'TRACKNUMBER',
    IPRT: 'TRACKNUMBER',
    IMUS: 'COMPOSER',
    ICOP: 'COPYRIGHT',
    IENG: 'ENGINEER',
    IPRO: 'PRODUCER',
    IWRI: 'LYRICIST',
  }),
);

/** Programs that write to a pipe put about 2 or 4 GiB for a size that they cannot know. */
function isPlaceholder(size: number): boolean {
  return size >= 0xffff0000 || Math.abs(size - 0x80000000) <= 0x10000;
}

function parseFormat(
  path: string,
  fmt: Buffer,
  littleEndian: boolean,
): Pick<Layout, 'format' | 'encoding'> | undefined {
  if (fmt.length < 16) throw new OnebitError('damaged', `${path}: its format chunk is cut short`);
  const field = (at: number, bytes: number): number =>
    littleEndian ? fmt.readUIntLE(at, bytes) : fmt.readUIntBE(at, bytes);
  const extensible = field(0, 2) === EXTENSIBLE && fmt.length >= 26;
  const type = SAMPLE_TYPES[field(extensible ? 24 : 0, 2)];
  if (!type) return undefined;
  const [channels, storedBits] = [field(2, 2), field(14, 2)];
  const stated = { rate: field(4, 4), channels, speakers: extensible ? speakersOfMask(field(20, 4)) : undefined };
  const aligned = field(12, 2) / channels;
  const width = storedBits === 24 && aligned === 4 ? 4 : Math.ceil(storedBits / 8);
  const encoding = { type: type === 'signed' && width === 1 ? 'unsigned' : type, width, littleEndian } as const;
  if (type === 'signed') {
    const validBits = extensible ? field(18, 2) : 0;
    const bits = validBits > 0 && validBits < storedBits && width <= 4 ? validBits : storedBits;
    return { format: pcmFormat(path, stated, bits), encoding };
  }
  if (type === 'float' ? width !== 4 && width !== 8 : width !== 1)
    throw new OnebitError('unsupported', `${path}: it has ${storedBits}-bit ${type} samples`);
  return { format: type === 'float' ? floatFormat(path, stated) : pcmFormat(path, stated, 16), encoding };
}

async function trueDataSize(file: ByteFile, { start, size }: Chunk, littleEndian: boolean): Promise<number> {
  const rest = file.size - start;
  if (size > 0 && !isPlaceholder(size)) return size + 2 ** 32 * Math.max(0, Math.floor((rest - size) / 2 ** 32));
  const next = await chunkAt(file, start + size + (size % 2), littleEndian);
  return next && next.start + next.size <= file.size ? size : rest;
}

/** A recorder that was stopped leaves the size that it last wrote, and more audio after that. */
async function strayBytesAfter(file: ByteFile, { start, size }: Chunk): Promise<number> {
  const end = start + size + (size % 2);
  const next = await file.read(end, 4096);
  if (next.every((byte) => byte === 0) || /^(ID3|id3 |LIST)/.test(next.toString('latin1', 0, 4))) return 0;
  return (await findTrailers(file)).start - end;
}

async function noteInfoTexts(
  file: ByteFile,
  list: Chunk,
  littleEndian: boolean,
  into: Map<string, Chunk>,
): Promise<void> {
  if ((await file.read(list.start, 4)).toString('latin1') !== 'INFO') return;
  for await (const chunk of walkChunks(file, list.start + 4, list.start + list.size, littleEndian)) {
    const name = INFO_NAMES.get(chunk.id);
    if (name && chunk.start + chunk.size <= list.start + list.size + 1) into.set(name, chunk);
  }
}

async function readLayout(file: ByteFile): Promise<Layout | undefined> {
  const start = await skipLeadingId3(file);
  const magic = (await file.read(start, 4)).toString('latin1');
  const littleEndian = magic !== 'RIFX';
  const container = magic.endsWith('64') ? 'rf64' : 'wav';
  const textChunks = new Map<string, Chunk>();
  let fmt: Buffer | undefined;
  let data: Chunk | undefined;
  let id3Chunk: Chunk | undefined;
  let last: Chunk | undefined;
  let longSize = 0;
  for await (const chunk of walkChunks(file, start + 12, file.size, littleEndian)) {
    if (chunk.start + chunk.size <= file.size || chunk.id === 'data') last = chunk;
    if (chunk.id === 'fmt ') fmt ??= await file.read(chunk.start, Math.min(chunk.size, 40));
    else if (chunk.id === 'LIST') await noteInfoTexts(file, chunk, littleEndian, textChunks);
    else if (chunk.id.toLowerCase() === 'id3 ') id3Chunk = chunk;
    else if (chunk.id === 'ds64' && container === 'rf64') {
      const size = await file.read(chunk.start + 8, 8);
      longSize = size.length === 8 ? Math.max(0, Number(size.readBigInt64LE())) : 0;
    } else if (chunk.id === 'data' && !data) {
      chunk.size = longSize || (await trueDataSize(file, chunk, littleEndian));
      data = chunk;
    }
  }
  if (!fmt || !data)
    throw new OnebitError(
      'damaged',
      `${file.path}: it is cut off or damaged, with no ${fmt ? 'audio' : 'format'} chunk`,
    );
  const sound = parseFormat(file.path, fmt, littleEndian);
  if (!sound) return undefined;
  const strayBytes = last === data ? await strayBytesAfter(file, data) : 0;
  const place = { dataStart: data.start, dataBytes: data.size, strayBytes };
  const isExtensible = fmt.readUInt16LE() === EXTENSIBLE;
  const floatScale = fmt.length === 20 && fmt.readUInt32LE(16) === COOL_EDIT_FLOATS ? 2 ** 15 : undefined;
  return withoutDisguise(file, { container, ...sound, ...place, isExtensible, floatScale, id3Chunk, textChunks });
}

export const wav: Container = uncompressedContainer(readLayout);
