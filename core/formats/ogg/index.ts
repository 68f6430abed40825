import type { Container } from '../container.ts';
import { foreign } from '../foreign/index.ts';
import type { TagBlock, TagOptions } from '../tags/tag-block.ts';
import { parseVorbisComment } from '../tags/vorbis.ts';
import { oggSource } from './source.ts';
import { readStream, type Stream } from './stream.ts';

function readComments({ codec, headers }: Stream, options?: TagOptions): TagBlock {
  return parseVorbisComment(headers[1].subarray(codec.commentsAt), options);
}

export const ogg: Container = {
  async probe(file) {
    const stream = await readStream(file);
    if (!stream) return foreign.probe(file);
    const { name: codec, format } = stream.codec;
    const { tags, hasCover } = readComments(stream);
    const audio = { container: 'ogg', codec, lossless: false, format, seconds: stream.frames / format.rate };
    return { path: file.path, ...audio, tags, hasCover, warnings: stream.warnings };
  },
  async cover(file) {
    const stream = await readStream(file);
    return stream ? readComments(stream, { withCover: true }).cover : foreign.cover(file);
  },
  async open(file, ref, options) {
    const stream = await readStream(file);
    if (!stream) return foreign.open(file, ref, options);
    for (const warning of stream.warnings) options.onWarning?.(warning);
    return oggSource(file, stream, options);
  },
};
