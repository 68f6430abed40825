import type { Container } from '../container.ts';
import { firstSample, measure } from './extent.ts';
import { readStream } from './stream.ts';
import { flacSource } from './source.ts';

export const flac: Container = {
  async probe(file) {
    const stream = await readStream(file);
    const { format, tags, hasCover } = stream;
    const { frames, warnings } = await measure(file, stream, { quick: true });
    const seconds = frames / format.rate;
    return {
      path: file.path,
      container: 'flac',
      codec: 'flac',
      lossless: true,
      format,
      seconds,
      tags,
      hasCover,
      ownSheet: stream.ownSheet,
      warnings,
    };
  },
  cover: async (file) => (await readStream(file, { withCover: true })).cover,
  async glance(file) {
    const stream = await readStream(file);
    const extent = { first: await firstSample(file, stream), frames: Infinity, warnings: [] };
    return flacSource(file, stream, extent, {});
  },
  async open(file, _ref, options) {
    const stream = await readStream(file);
    const extent = await measure(file, stream);
    for (const warning of extent.warnings) options.onWarning?.(warning);
    return flacSource(file, stream, extent, options);
  },
};
