import type { Container } from '../container.ts';
import { foreign } from '../foreign/index.ts';
import { readOuterTags } from '../tags/outer-tags.ts';
import { apeSource } from './source.ts';
import { readStream } from './stream.ts';

/** Monkey's Audio. Versions before 3.95 are left to ffmpeg. */
export const ape: Container = {
  async probe(file) {
    const stream = await readStream(file);
    if (!stream) return foreign.probe(file);
    const { format, frames, warnings } = stream;
    const { tags, hasCover } = await readOuterTags(file);
    const seconds = frames / format.rate;
    return {
      path: file.path,
      container: 'ape',
      codec: 'ape',
      lossless: true,
      format,
      seconds,
      tags,
      hasCover,
      warnings,
    };
  },
  cover: async (file) => (await readOuterTags(file, { withCover: true })).cover,
  async open(file, ref, options) {
    const stream = await readStream(file);
    if (!stream) return foreign.open(file, ref, options);
    for (const warning of stream.warnings) options.onWarning?.(warning);
    return apeSource(file, stream, options);
  },
};
