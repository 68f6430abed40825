import { type AudioFormat, framesPerSecond, type Samples, silence } from '../../audio.ts';
import type { ByteFile } from '../byte-file.ts';
import { damageReporter, sourceOfBlocks } from '../decoded-blocks.ts';
import { nonNumberReporter } from '../faults.ts';
import { readingAhead } from '../read-ahead.ts';
import type { OpenOptions, Source } from '../types.ts';
import { type Block, channelsOf, codedChannelsOf, DamagedBlock, FLAG } from './block.ts';
import { createDsdDecoder } from './dsd.ts';
import { type Group, groupFinder } from './groups.ts';
import { decodePcm } from './pcm.ts';
import type { WavpackStream } from './stream.ts';

function kindOf({ flags }: Block): AudioFormat['kind'] {
  return flags & FLAG.dsd ? 'dsd' : flags & FLAG.float ? 'float' : 'pcm';
}

function createGroupDecoder(format: AudioFormat): (group: Group, corrections?: Group) => Samples {
  const { channels } = format;
  const decode: (block: Block, correction?: Block) => Samples = format.kind === 'dsd' ? createDsdDecoder() : decodePcm;
  return ({ blocks, start, end }, corrections) => {
    if (
      blocks.some((block) => kindOf(block) !== format.kind) ||
      blocks.reduce((sum, block) => sum + channelsOf(block), 0) !== channels
    )
      throw new DamagedBlock('a WavPack block is in another format');
    const all = silence(format, end - start);
    let channel = 0;
    for (const [index, block] of blocks.entries()) {
      const samples = decode(block, corrections?.blocks[index]);
      const coded = codedChannelsOf(block);
      if (coded === channels) all.set(samples);
      else
        for (let side = 0; side < channelsOf(block); side++, channel++)
          for (let from = side % coded, to = channel; to < all.length; from += coded, to += channels)
            all[to] = samples[from];
    }
    return all;
  };
}

/** `correctionFile` is the .wvc that makes a hybrid file lossless. The Source owns both files. */
export function wavpackSource(
  file: ByteFile,
  correctionFile: ByteFile | undefined,
  stream: WavpackStream,
  options: OpenOptions,
): Source {
  const { format, origin, frames } = stream;
  const findGroup = groupFinder(readingAhead(file));
  const findCorrections = correctionFile && groupFinder(readingAhead(correctionFile));
  const decodeGroup = createGroupDecoder(format);
  const report = damageReporter(file.path, format, options.onWarning, frames);
  const onNonNumber = nonNumberReporter(file.path, options);
  let warnedOfCorrections = false;

  /** Where the correction file fails, the lossy audio is still good. */
  async function decodeCorrected(group: Group): Promise<Samples | undefined> {
    const corrections = await findCorrections?.(group.start);
    try {
      if (corrections?.start === group.start && corrections.end === group.end) return decodeGroup(group, corrections);
    } catch (error) {
      if (!(error instanceof DamagedBlock)) throw error;
    }
    if (correctionFile && !warnedOfCorrections)
      options.onWarning?.(
        `${correctionFile.path}: it is damaged or belongs to another file, so some audio is not lossless`,
      );
    warnedOfCorrections = true;
    return undefined;
  }

  function withOnlyNumbers(samples: Samples): Samples {
    for (let at = 0; format.kind === 'float' && at < samples.length; at++) {
      if (Number.isFinite(samples[at])) continue;
      samples[at] = 0;
      onNonNumber();
    }
    return samples;
  }

  function silenceFor(start: number, end: number, cause: string): Samples {
    const count = Math.min(end - start, framesPerSecond(format));
    report(start, count, cause);
    return silence(format, count);
  }

  return sourceOfBlocks(format, frames, {
    async blockAt(frame) {
      const group = await findGroup(origin + frame);
      const start = group ? group.start - origin : frames;
      if (!group || start > frame)
        return { start: frame, samples: silenceFor(frame, start, 'a WavPack block is unreadable') };
      try {
        return { start, samples: withOnlyNumbers((await decodeCorrected(group)) ?? decodeGroup(group)) };
      } catch (error) {
        if (!(error instanceof DamagedBlock)) throw error;
        return { start: frame, samples: silenceFor(frame, group.end - origin, error.message) };
      }
    },
    async close() {
      await correctionFile?.close();
      await file.close();
    },
  });
}
