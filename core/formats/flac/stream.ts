// What a FLAC stream's first frames add to its metadata, or say in its place.
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { pcmFormat } from '../pcm-format.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import { readOuterTags } from '../tags/outer-tags.ts';
import type { TagBlock, TagOptions } from '../tags/tag-block.ts';
import { type FrameStream, LONGEST_HEADER, parseFrameHeader } from './frame-header.ts';
import { FrameReader } from './frames.ts';
import { readMetadata, type Stream } from './metadata.ts';

export type FlacStream = Stream & Pick<FrameStream, 'frameRate'>;

const BARE_SEARCH_BYTES = 256 * 1024;

/** A capture of a broadcast starts wherever the listener joined, with no metadata. */
async function findBareStream(file: ByteFile, start: number): Promise<Stream> {
  const bytes = await file.read(start, BARE_SEARCH_BYTES);
  const unknown = { format: { rate: 0, channels: 0, bits: 0 }, blockSize: 1, audioStart: start, statedFrames: 0 };
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const header = parseFrameHeader(bytes, at, unknown);
    if (!header?.format.rate) continue;
    const { format, blockSize } = header;
    const stream = { ...unknown, format, blockSize, smallestBlock: blockSize, audioStart: start + at };
    if (typeof (await new FrameReader(file, stream).at(start + at)) === 'object')
      return { ...stream, format: pcmFormat(file.path, format, format.bits) };
  }
  throw new OnebitError('unsupported', `${file.path}: it is not audio in a format that Onebit knows`);
}

/** Early versions of Flake numbered frames of varying length by their samples, without the flag that says so. */
async function countsSamples(file: ByteFile, stream: FlacStream): Promise<boolean> {
  const bySample = { ...stream, blockSize: 1 };
  const frame = await new FrameReader(file, bySample).at(stream.audioStart);
  if (typeof frame !== 'object') return false;
  return (
    parseFrameHeader(await file.read(frame.end, LONGEST_HEADER), 0, bySample)?.first === frame.first + frame.blockSize
  );
}

export async function readStream(file: ByteFile, options: TagOptions = {}): Promise<FlacStream & TagBlock> {
  const start = await skipLeadingId3(file);
  const isMarked = (await file.read(start, 4)).toString('latin1') === 'fLaC';
  const stated = isMarked
    ? await readMetadata(file, options)
    : { ...(await findBareStream(file, start)), ...(await readOuterTags(file, options)) };
  const first = parseFrameHeader(await file.read(stated.audioStart, LONGEST_HEADER), 0, stated);
  if (!first) return stated;
  const stream = { ...stated, frameRate: first.format.rate, blockSize: first.blockSize };
  const varies = stated.smallestBlock !== stated.blockSize;
  return varies && (await countsSamples(file, stream)) ? { ...stream, blockSize: 1 } : stream;
}
