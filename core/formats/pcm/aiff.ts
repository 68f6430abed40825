import type { Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { floatFormat, pcmFormat, speakersOfMask } from '../pcm-format.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import { type Chunk, walkChunks } from './chunks.ts';
import { type Layout, uncompressedContainer } from './uncompressed.ts';
import type { Encoding } from './unpack.ts';

/** AIFC's uncompressed "compression types". Those with no width take it from the sample size. */
const ENCODINGS = new Map<string, Partial<Encoding>>(
  Object.entries({
    none: {},
    twos: {},
    sowt: { littleEndian: true },
    in24: { width: 3 },
    in32: { width: 4 },
    '42ni': { width: 3, littleEndian: true },
    '23ni': { width: 4, littleEndian: true },
    'raw ': { type: 'unsigned', width: 1 },
    fl32: { type: 'float', width: 4 },
    fl64: { type: 'float', width: 8 },
    alaw: { type: 'alaw', width: 1 },
    ulaw: { type: 'mulaw', width: 1 },
  }),
);

const TEXT_NAMES = new Map(Object.entries({ NAME: 'TITLE', AUTH: 'ARTIST', ANNO: 'COMMENT', '(c) ': 'COPYRIGHT' }));

const LAYOUT_BY_BITMAP = 1;
/** Core Audio's layout tags whose order is not WAV's. */
const LAYOUTS: Record<number, string> = {
  114: 'C FL FR',
  115: 'FL FR C BC',
  116: 'C FL FR BC',
  118: 'FL FR BL BR C',
  119: 'FL C FR BL BR',
  120: 'C FL FR BL BR',
  122: 'FL FR BL BR C LFE',
  123: 'FL C FR BL BR LFE',
  124: 'C FL FR BL BR LFE',
};

function speakersOfLayout(chan: Buffer | undefined): Speaker[] | undefined {
  if (chan?.length !== 8) return undefined;
  const tag = chan.readUInt16BE(0);
  if (tag === LAYOUT_BY_BITMAP) return speakersOfMask(chan.readUInt32BE(4));
  return LAYOUTS[tag]?.split(' ') as Speaker[] | undefined;
}

/** An 80-bit floating-point number. */
function readExtended(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64BE(at + 2)) * 2 ** (bytes.readUInt16BE(at) - 16383 - 63);
}

function parseCommon(
  path: string,
  comm: Buffer,
  kind: string,
  chan?: Buffer,
): Pick<Layout, 'format' | 'encoding'> | undefined {
  const known = ENCODINGS.get(kind.toLowerCase());
  if (!known) return undefined;
  const stated = { rate: readExtended(comm, 8), channels: comm.readUInt16BE(0), speakers: speakersOfLayout(chan) };
  const bits = known.width ? 8 * known.width : comm.readUInt16BE(6);
  const encoding: Encoding = { type: 'signed', width: Math.ceil(bits / 8), littleEndian: false, ...known };
  if (encoding.type === 'float') return { format: floatFormat(path, stated), encoding };
  return { format: pcmFormat(path, stated, encoding.type.endsWith('law') ? 16 : bits), encoding };
}

async function readLayout(file: ByteFile): Promise<Layout | undefined> {
  const start = await skipLeadingId3(file);
  const container = (await file.read(start + 8, 4)).toString('latin1').toLowerCase();
  const chunks = new Map<string, Chunk>();
  const textChunks = new Map<string, Chunk>();
  for await (const chunk of walkChunks(file, start + 12, file.size, false)) {
    // A writer that could not seek back leaves the size at zero.
    if (chunk.id === 'SSND' && chunk.size < 8) chunk.size = file.size - chunk.start;
    const name = TEXT_NAMES.get(chunk.id);
    if (name) textChunks.set(name, chunk);
    else chunks.set(chunk.id.toUpperCase(), chunk);
  }
  const head = async (id: string, length: number): Promise<Buffer | undefined> => {
    const chunk = chunks.get(id);
    return chunk && file.read(chunk.start, Math.min(chunk.size, length));
  };
  const [comm, offset, ssnd] = [await head('COMM', 22), await head('SSND', 4), chunks.get('SSND')];
  if (!comm || comm.length < 18 || !ssnd || offset?.length !== 4)
    throw new OnebitError(
      'damaged',
      `${file.path}: it is cut off or damaged, with no ${comm ? 'audio' : 'format'} chunk`,
    );
  const kind = (container === 'aifc' && comm.toString('latin1', 18)) || 'none';
  const sound = parseCommon(file.path, comm, kind, await head('CHAN', 8));
  if (!sound) return undefined;
  const skipped = 8 + offset.readUInt32BE(0);
  const countedBytes = comm.readUInt32BE(2) * sound.format.channels * sound.encoding.width;
  const dataBytes = Math.min(ssnd.size - skipped, countedBytes || Infinity);
  return { container, ...sound, dataStart: ssnd.start + skipped, dataBytes, id3Chunk: chunks.get('ID3 '), textChunks };
}

export const aiff: Container = uncompressedContainer(readLayout);
