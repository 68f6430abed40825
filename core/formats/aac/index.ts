import type { Container } from '../container.ts';
import { foreign } from '../foreign/index.ts';
import { itunesTrim } from '../tags/itunes-trim.ts';
import { readOuterTags } from '../tags/outer-tags.ts';
import { readAdts } from './adts.ts';
import { describeAac, openAac } from './stream.ts';

/** A bare .aac file. */
export const adts: Container = {
  async probe(file) {
    const { tags, hasCover } = await readOuterTags(file);
    const stream = await readAdts(file, itunesTrim(tags));
    if (!stream) return foreign.probe(file);
    const kind = { container: 'aac', codec: 'aac', lossless: false };
    return {
      path: file.path,
      ...kind,
      ...(await describeAac(file, stream)),
      tags,
      hasCover,
      warnings: stream.warnings,
    };
  },
  cover: async (file) => (await readOuterTags(file, { withCover: true })).cover,
  async open(file, ref, options) {
    const stream = await readAdts(file, itunesTrim((await readOuterTags(file)).tags));
    return stream ? openAac(file, stream, options) : foreign.open(file, ref, options);
  },
};
