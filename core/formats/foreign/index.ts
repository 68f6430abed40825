// Formats that only the user's ffmpeg decodes.
import type { FloatFormat, PcmFormat } from '../../audio.ts';
import type { Container } from '../container.ts';
import { floatFormat, pcmFormat } from '../pcm-format.ts';
import { readOuterTags } from '../tags/outer-tags.ts';
import { mergeTagBlocks } from '../tags/tag-block.ts';
import { describe, type Description } from './describe.ts';
import { ffmpegSource } from './ffmpeg-source.ts';

const EXACTLY_TIMED = new Set(['ape', 'tak', 'tta', 'w64']);

function formatOf(path: string, description: Description): PcmFormat | FloatFormat {
  return description.bits ? pcmFormat(path, description, description.bits) : floatFormat(path, description);
}

export const foreign: Container = {
  async probe(file) {
    const outer = await readOuterTags(file);
    const description = await describe(file.path);
    const { container, codec, seconds } = description;
    const { tags, hasCover } = mergeTagBlocks(outer, description);
    const format = formatOf(file.path, description);
    const lossless = format.kind === 'pcm' || codec.startsWith('pcm_f');
    return { path: file.path, container, codec, lossless, format, seconds, tags, hasCover, warnings: [] };
  },
  cover: async (file) => (await readOuterTags(file, { withCover: true })).cover ?? (await describe(file.path)).cover,
  async open(file, _ref, options) {
    const description = await describe(file.path);
    const { container, codec, seconds } = description;
    const format = formatOf(file.path, description);
    const frames = Math.round(seconds * format.rate);
    return ffmpegSource(
      file,
      {
        name: codec === 'ape' ? "Monkey's Audio before version 3.95" : `${codec.toUpperCase()} audio`,
        format,
        frames,
        estimated: true,
        seeksExactly: EXACTLY_TIMED.has(container),
      },
      options,
    );
  },
};
