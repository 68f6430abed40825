// What WAV and AIFF share, once their headers are read.
import type { FloatFormat, PcmFormat } from '../../audio.ts';
import type { ByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { readAudioBytes } from '../decoded-blocks.ts';
import { cutOffWarning, leftOutWarning, nonNumberReporter } from '../faults.ts';
import { foreign } from '../foreign/index.ts';
import { decodeFields, untilNul } from '../text.ts';
import { readApeAtEnd } from '../tags/ape.ts';
import { readId3At } from '../tags/id3.ts';
import { type Field, mergeTagBlocks, type TagBlock, type TagOptions, tagsFromFields } from '../tags/tag-block.ts';
import type { OpenOptions, Source } from '../types.ts';
import { type Chunk, readTextChunk } from './chunks.ts';
import { type Encoding, unpackSamples } from './unpack.ts';

export interface Layout {
  container: string;
  format: PcmFormat | FloatFormat;
  encoding: Encoding;
  dataStart: number;
  /** As stated, so it may run past the end of the file. */
  dataBytes: number;
  /** After the audio, and neither a chunk nor a tag. */
  strayBytes?: number;
  /** Such a header leaves no doubt about how samples are stored. */
  isExtensible?: boolean;
  /** Where the header hints at floats, their full scale. */
  floatScale?: number;
  id3Chunk?: Chunk;
  /** The format's own text chunks, by Vorbis name. */
  textChunks: Map<string, Chunk>;
}

const MOST_FRAMES_A_READ = 65536;
/** Less than this is a disk's or a program's padding. */
const LEAST_STRAY_SECONDS = 0.1;

function measure(file: ByteFile, layout: Layout): { frames: number; warnings: string[] } {
  const { format, encoding, dataStart, dataBytes } = layout;
  const frameBytes = format.channels * encoding.width;
  const frames = Math.floor(Math.max(0, Math.min(dataBytes, file.size - dataStart)) / frameBytes);
  const stated = Math.floor(dataBytes / frameBytes);
  const straySeconds = (layout.strayBytes ?? 0) / frameBytes / format.rate;
  if (straySeconds > LEAST_STRAY_SECONDS) return { frames, warnings: [leftOutWarning(file.path, straySeconds)] };
  return { frames, warnings: frames < stated ? [cutOffWarning(file.path, frames / format.rate)] : [] };
}

/** ID3 wins over the format's own text, which has no stated encoding. */
async function readTags(file: ByteFile, { id3Chunk, textChunks }: Layout, options: TagOptions): Promise<TagBlock> {
  const values: Buffer[] = [];
  for (const chunk of textChunks.values()) values.push(untilNul(await readTextChunk(file, chunk)));
  const texts = decodeFields(values);
  const fields = [...textChunks.keys()].map((name, index): Field => [name, texts[index]]);
  const id3 = id3Chunk && (await readId3At(file, id3Chunk.start, { ...options, length: id3Chunk.size }));
  const outer = [await readId3At(file, 0, options), await readApeAtEnd(file, options)];
  return mergeTagBlocks(id3, ...outer, { tags: tagsFromFields(fields), hasCover: false });
}

function uncompressedSource(
  file: ByteFile,
  { format, encoding, dataStart }: Layout,
  frames: number,
  options: OpenOptions,
): Source {
  const onNonNumber = nonNumberReporter(file.path, options);
  const frameBytes = format.channels * encoding.width;
  let position = 0;
  return {
    format,
    frames,
    async read(maxFrames) {
      const wanted = Math.max(0, Math.min(maxFrames, MOST_FRAMES_A_READ, frames - position));
      const bytes = await readAudioBytes(file, dataStart + position * frameBytes, wanted * frameBytes);
      position += wanted;
      return unpackSamples(bytes, encoding, onNonNumber);
    },
    async seek(frame) {
      position = frame;
    },
    close: () => file.close(),
  };
}

/** `readLayout` gives undefined for a compressed codec, which is left to ffmpeg. */
export function uncompressedContainer(readLayout: (file: ByteFile) => Promise<Layout | undefined>): Container {
  return {
    async probe(file) {
      const layout = await readLayout(file);
      if (!layout) return foreign.probe(file);
      const { container, format, encoding } = layout;
      const { frames, warnings } = measure(file, layout);
      const { tags, hasCover } = await readTags(file, layout, {});
      const lossless = encoding.type !== 'alaw' && encoding.type !== 'mulaw';
      const codec = lossless ? 'pcm' : encoding.type;
      const seconds = frames / format.rate;
      return { path: file.path, container, codec, lossless, format, seconds, tags, hasCover, warnings };
    },
    async cover(file) {
      const layout = await readLayout(file);
      return layout ? (await readTags(file, layout, { withCover: true })).cover : foreign.cover(file);
    },
    async open(file, ref, options) {
      const layout = await readLayout(file);
      if (!layout) return foreign.open(file, ref, options);
      const { frames, warnings } = measure(file, layout);
      for (const warning of warnings) options.onWarning?.(warning);
      return uncompressedSource(file, layout, frames, options);
    },
  };
}
