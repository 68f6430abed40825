import type { Container } from '../container.ts';
import { readOuterTags } from '../tags/outer-tags.ts';
import { readLayout } from './layout.ts';
import { mp3Source } from './source.ts';

export const mp3: Container = {
  async probe(file) {
    const { tags, hasCover } = await readOuterTags(file);
    const { format, first, frames, encoderTags, warnings } = await readLayout(file, tags);
    const seconds = frames / format.rate;
    return {
      path: file.path,
      container: 'mp3',
      codec: `mp${first.layer}`,
      lossless: false,
      format,
      seconds,
      // The encoder's figures are stale once a program such as MP3Gain has changed the level and written its own.
      tags: tags.replayGain ? tags : { ...tags, ...encoderTags },
      hasCover,
      warnings,
    };
  },
  cover: async (file) => (await readOuterTags(file, { withCover: true })).cover,
  async open(file, _ref, options) {
    const layout = await readLayout(file, (await readOuterTags(file)).tags);
    for (const warning of layout.warnings) options.onWarning?.(warning);
    return mp3Source(file, layout, options);
  },
};
