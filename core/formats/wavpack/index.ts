import { framesPerSecond } from '../../audio.ts';
import { type ByteFile, openByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { withoutZeroPadding } from '../zero-padding.ts';
import { wavpackSource } from './source.ts';
import { readStream } from './stream.ts';
import { readWavpackTags } from './tags.ts';

/** A hybrid file is lossy unless its correction file lies beside it. */
async function openCorrections(path: string): Promise<ByteFile | undefined> {
  const open = (suffix: string): Promise<ByteFile | undefined> => openByteFile(path + suffix).catch(() => undefined);
  return (await open('c')) ?? open('C');
}

export const wavpack: Container = {
  async probe(file) {
    const { format, hybrid, frames, audioEnd, warnings } = await readStream(file);
    const { tags, hasCover } = await readWavpackTags(file, audioEnd);
    const corrections = hybrid ? await openCorrections(file.path) : undefined;
    await corrections?.close();
    return {
      path: file.path,
      container: 'wv',
      codec: format.kind === 'dsd' ? 'wavpack-dsd' : 'wavpack',
      lossless: !hybrid || corrections !== undefined,
      format,
      seconds: frames / framesPerSecond(format),
      tags,
      hasCover,
      warnings,
    };
  },

  async cover(file) {
    return (await readWavpackTags(file, (await readStream(file)).audioEnd, { withCover: true })).cover;
  },

  async open(file, _ref, options) {
    const stream = await readStream(file);
    for (const warning of stream.warnings) options.onWarning?.(warning);
    const corrections = stream.hybrid ? await openCorrections(file.path) : undefined;
    return withoutZeroPadding((isLook) => wavpackSource(file, corrections, stream, isLook ? {} : options));
  },
};
