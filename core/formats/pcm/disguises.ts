// WAV files whose headers say integer PCM, and whose audio is something else. Taken at its word, each is loud noise.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { frameIn } from '../mp3/frames.ts';
import { floatFormat } from '../pcm-format.ts';
import type { Layout } from './uncompressed.ts';

/** Each starts with a name. What follows it is matched in hexadecimal, so that no music fits by chance. */
const PACKED = [
  ['wvpk', /^.{8}0[1-3]00/, 'audio packed by WavPack 3 or older, which Onebit cannot decode'],
  ['wvpk', /^.{10}04/, 'WavPack'],
  ['fLaC', /^[08]0000022/, 'FLAC'],
  ['OggS', /^0002/, 'Ogg'],
  ['MAC ', /^..0[ef]/, "Monkey's Audio"],
  ['ajkg', /^0[1-3]/, 'Shorten'],
  ['DSD ', /^1c000000/, 'DSF'],
  ['FRM8', /^.{16}44534420/, 'DSDIFF'],
  ['ID3', /^0[2-4]00..([0-7].){4}([45].){3}/, 'MP3'],
  ['\xff', /^f[23ab].{4}(00){9,34}(58696e67|496e666f|56425249)/, 'MP3'],
] as const;

const LOOK_BYTES = 8192;
const LEAST_FRAMES = 6;
/** Fewer different words than this could be a test signal that only happens to fit. */
const LEAST_VARIETY = 64;

/** Bare frames have too short a signature. Several in a row, each where the last one ends, are proof. */
async function framesAtStart(file: ByteFile, start: number, head: Buffer): Promise<string | undefined> {
  if (head[0] !== 0xff || head[1] < 0xe0) return undefined;
  const bytes = await file.read(start, LOOK_BYTES * 2);
  const first = frameIn(bytes, 0, 0);
  let frame = first;
  for (let count = 1; frame && count < LEAST_FRAMES; count++)
    frame = frameIn(bytes, 0, frame.start + frame.bytes, first);
  // A steady level repeats its bytes too, but fills the frames with nothing else.
  return frame && new Set(bytes).size > LEAST_VARIETY ? 'MP3' : undefined;
}

async function wordsInside(file: ByteFile, { dataStart, dataBytes }: Layout): Promise<Buffer> {
  const length = Math.min(dataBytes, file.size - dataStart);
  const looks: Buffer[] = [];
  for (const quarter of length > 4 * LOOK_BYTES ? [1, 2, 3] : [0]) {
    const from = Math.floor((length * quarter) / 16) * 4;
    looks.push(await file.read(dataStart + from, Math.min(LOOK_BYTES, length - from) & ~3));
  }
  return Buffer.concat(looks);
}

/** Words of 32 bits have been filled in four ways under one header. Only the words themselves tell which. */
async function withTrueWords(file: ByteFile, layout: Layout, bits: number): Promise<Layout> {
  const bytes = await wordsInside(file, layout);
  const words = Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readInt32LE(4 * index));
  if (new Set(words).size < LEAST_VARIETY) return layout;
  // ALSA's recorder leaves 24 bits at the bottom.
  if (bits === 24 && words.some((word) => word & 0xff) && words.every((word) => word >> 24 === 0 || word >> 24 === -1))
    return { ...layout, encoding: { ...layout.encoding, shift: 8 } };
  // Cool Edit wrote floats, with full scale at 2^15 or 2^23.
  const sizes = words.map((_, index) => Math.abs(bytes.readFloatLE(4 * index))).filter((size) => size !== 0);
  const fullScale = layout.floatScale ?? (bits === 24 ? 2 ** 23 : 1);
  const areFloats = sizes.every((size) => size < 2 * fullScale && size > fullScale * 2 ** -60);
  if (!areFloats || !words.some((word) => word < 0) || !words.some((word) => word > 0)) return layout;
  const format = floatFormat(file.path, layout.format);
  return { ...layout, format, encoding: { ...layout.encoding, type: 'float', gain: 1 / fullScale } };
}

export async function withoutDisguise(file: ByteFile, layout: Layout): Promise<Layout> {
  const { format, encoding } = layout;
  const head = await file.read(layout.dataStart, 48);
  const signed = PACKED.find(
    ([name, rest]) => head.toString('latin1', 0, name.length) === name && rest.test(head.toString('hex', name.length)),
  )?.[2];
  const packed = signed ?? (await framesAtStart(file, layout.dataStart, head));
  if (packed) throw new OnebitError('unsupported', `${file.path}: behind a header that says PCM it holds ${packed}`);
  const isInDoubt = format.kind === 'pcm' && encoding.width === 4 && encoding.littleEndian && !layout.isExtensible;
  return isInDoubt ? withTrueWords(file, layout, format.bits) : layout;
}
