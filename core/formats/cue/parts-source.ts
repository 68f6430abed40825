import type { AudioFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { openAudio } from '../audio-file.ts';
import { sliceSource } from '../slice.ts';
import type { OpenOptions, Source } from '../types.ts';
import { isSameFormat, type Part } from './album.ts';

/** Plays stretches of files as one track, with one file open at a time. */
export async function partsSource(parts: Part[], format: AudioFormat, options: OpenOptions): Promise<Source> {
  async function openPart({ path, start, frames, endsWithFile }: Part): Promise<Source> {
    const part = await sliceSource(await openAudio({ path }, options), start, endsWithFile ? Infinity : start + frames);
    if (isSameFormat(part.format, format)) return part;
    await part.close();
    throw new OnebitError(
      'unsupported',
      `${path}: its format differs from that of the audio before it in the cue sheet`,
    );
  }

  let current = await openPart(parts[0]);
  if (parts.length === 1) return current;
  let index = 0;

  async function moveTo(wanted: number): Promise<void> {
    const finished = current;
    current = await openPart(parts[wanted]);
    index = wanted;
    await finished.close();
  }

  return {
    format,
    frames: parts.reduce((sum, { frames }) => sum + frames, 0),
    async read(maxFrames, lend) {
      for (;;) {
        const block = await current.read(maxFrames, lend);
        if (block.length > 0 || index === parts.length - 1) return block;
        await moveTo(index + 1);
      }
    },
    async seek(frame) {
      let [wanted, within] = [0, frame];
      while (wanted < parts.length - 1 && within >= parts[wanted].frames) within -= parts[wanted++].frames;
      if (wanted !== index) await moveTo(wanted);
      await current.seek(within);
    },
    close: () => current.close(),
  };
}
