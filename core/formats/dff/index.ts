import { framesPerSecond } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { sliceSource } from '../slice.ts';
import type { MediaInfo } from '../types.ts';
import { withoutZeroPadding } from '../zero-padding.ts';
import { dstSound } from './dst-sound.ts';
import { type DffLayout, readDffLayout } from './layout.ts';
import { readMarkedTracks } from './markers.ts';
import { plainSound, type Sound } from './plain-sound.ts';
import { readDffTags, readMasterTags } from './tags.ts';

async function readSound(file: ByteFile, layout: DffLayout): Promise<Sound> {
  return layout.sound.id === 'DST ' ? dstSound(file, layout) : plainSound(file, layout);
}

export const dff: Container = {
  async probe(file) {
    const { path } = file;
    const layout = await readDffLayout(file);
    const { format } = layout;
    const sound = await readSound(file, layout);
    const { frames, warnings } = sound;
    const { tags, hasCover } = await readDffTags(file, layout);
    const audio = {
      container: 'dff',
      codec: layout.sound.id === 'DST ' ? 'dst' : 'dsd',
      lossless: true,
      format,
      hasCover,
    };
    const info: MediaInfo = { path, ...audio, seconds: frames / framesPerSecond(format), tags, warnings };
    const marked = await readMarkedTracks(file, layout, sound);
    if (marked.length === 0) return info;
    const master = await readMasterTags(
      file,
      layout,
      tags,
      marked.map(({ title }) => title),
    );
    const tracks = marked.map(({ start, end }, index) => ({
      ref: { path, track: index + 1 },
      ...audio,
      seconds: (end - start) / framesPerSecond(format),
      tags: master.trackTags[index],
    }));
    return { ...info, tags: master.tags, tracks };
  },

  async cover(file) {
    return (await readDffTags(file, await readDffLayout(file), { withCover: true })).cover;
  },

  async open(file, { track }, options) {
    const layout = await readDffLayout(file);
    const sound = await readSound(file, layout);
    for (const warning of sound.warnings) options.onWarning?.(warning);
    const marked = track === undefined ? [] : await readMarkedTracks(file, layout, sound);
    if (track === undefined || (track === 1 && marked.length === 0))
      return layout.sound.id === 'DST ' ? sound.open(options) : withoutZeroPadding(() => sound.open(options));
    const span = marked[track - 1];
    if (!span) throw new OnebitError('invalid', `${file.path}: it has no track ${track}`);
    return sliceSource(sound.open(options), span.start, span.end);
  },
};
