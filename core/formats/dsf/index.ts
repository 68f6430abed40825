import { framesPerSecond } from '../../audio.ts';
import type { Container } from '../container.ts';
import { readId3At } from '../tags/id3.ts';
import { withoutZeroPadding } from '../zero-padding.ts';
import { readDsfLayout } from './layout.ts';
import { dsfSource } from './source.ts';

export const dsf: Container = {
  async probe(file) {
    const { format, frames, tagStart, warnings } = await readDsfLayout(file);
    const tag = tagStart === undefined ? undefined : await readId3At(file, tagStart, {});
    return {
      path: file.path,
      container: 'dsf',
      codec: 'dsd',
      lossless: true,
      format,
      seconds: frames / framesPerSecond(format),
      tags: tag?.tags ?? {},
      hasCover: tag?.hasCover ?? false,
      warnings,
    };
  },

  async cover(file) {
    const { tagStart } = await readDsfLayout(file);
    return tagStart === undefined ? undefined : (await readId3At(file, tagStart, { withCover: true }))?.cover;
  },

  async open(file, _ref, options) {
    const layout = await readDsfLayout(file);
    for (const warning of layout.warnings) options.onWarning?.(warning);
    return withoutZeroPadding(() => dsfSource(file, layout, options));
  },
};
