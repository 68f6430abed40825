// Some CDs were mastered with their treble lifted, and say so in a flag. A rip keeps it in a sheet or a tag.
import type { AudioFormat } from '../audio.ts';
import type { Tags } from './types.ts';

const TAG_NAMES = ['PRE_EMPHASIS', 'PRE-EMPHASIS', 'PREEMPHASIS', 'PRE EMPHASIS', 'EMPHASIS'];

export function isTaggedAsEmphasised(format: AudioFormat, { other }: Tags): boolean {
  return format.kind !== 'dsd' && TAG_NAMES.some((name) => /^(1|yes|true|on)$/i.test(other?.[name] ?? ''));
}

/** Other audio has been processed since its sheet was written, most often to undo the emphasis. */
export function isCdAudio(format: AudioFormat): boolean {
  return format.kind === 'pcm' && format.rate === 44100 && format.bits === 16;
}
