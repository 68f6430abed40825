import type { Container } from '../container.ts';
import { foreign } from '../foreign/index.ts';
import type { TagBlock, TagOptions } from '../tags/tag-block.ts';
import { parseVorbisComment } from '../tags/vorbis.ts';
import type { Tags } from '../types.ts';
import { oggSource } from './source.ts';
import { readStream, type Stream } from './stream.ts';

/** R 128 aims 5 dB lower than ReplayGain. */
const R128_TO_REPLAY_GAIN_DB = 5;

function readComments({ codec, headers }: Stream, options?: TagOptions): TagBlock {
  return parseVorbisComment(headers[1].subarray(codec.commentsAt), options);
}

/** Opus states its gains in 256ths of a dB. */
function withOpusGains(tags: Tags): Tags {
  for (const [name, key] of [
    ['R128_TRACK_GAIN', 'trackDb'],
    ['R128_ALBUM_GAIN', 'albumDb'],
  ] as const) {
    const gain = Number(tags.other?.[name]);
    if (Number.isFinite(gain)) (tags.replayGain ??= {})[key] ??= gain / 256 + R128_TO_REPLAY_GAIN_DB;
  }
  return tags;
}

export const ogg: Container = {
  async probe(file) {
    const stream = await readStream(file);
    if (!stream) return foreign.probe(file);
    const { name: codec, format } = stream.codec;
    const { tags, hasCover } = readComments(stream);
    const audio = { container: 'ogg', codec, lossless: false, format, seconds: stream.frames / format.rate };
    return { path: file.path, ...audio, tags: withOpusGains(tags), hasCover, warnings: stream.warnings };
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
