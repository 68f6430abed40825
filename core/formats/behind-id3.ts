import type { Container } from './container.ts';
import { fileFrom } from './file-views.ts';
import { readId3At } from './tags/id3.ts';
import { mergeTags } from './tags/tag-block.ts';

/** A tagger that takes every file for MP3 puts its tag first, which moves all else. The file's own tags count more. */
export function behindId3(container: Container, start: number): Container {
  return {
    async probe(file) {
      const [front, info] = [await readId3At(file, 0), await container.probe(fileFrom(file, start))];
      return {
        ...info,
        tags: mergeTags(info.tags, front?.tags ?? {}),
        hasCover: info.hasCover || Boolean(front?.hasCover),
      };
    },
    cover: async (file) =>
      (await container.cover(fileFrom(file, start))) ?? (await readId3At(file, 0, { withCover: true }))?.cover,
    open: (file, ref, options) => container.open(fileFrom(file, start), ref, options),
  };
}
