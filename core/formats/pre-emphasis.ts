// Some CDs were mastered with their treble lifted, and say so in a flag. A rip keeps it in a sheet or a tag.
import type { AudioFormat } from '../audio.ts';
import type { Tags } from './types.ts';

const TAG_NAMES = ['PRE_EMPHASIS', 'PRE-EMPHASIS', 'PREEMPHASIS', 'PRE EMPHASIS', 'EMPHASIS'];

/** CDs and digital tapes had it. */
export function mayHaveEmphasis(format: AudioFormat): boolean {
  return format.rate <= 48000;
}

export function isTaggedAsEmphasised(format: AudioFormat, { other }: Tags): boolean {
  return mayHaveEmphasis(format) && TAG_NAMES.some((name) => other?.[name] && /^(1|yes|true|on)$/i.test(other[name]));
}

/** Other audio has been processed since its sheet was written, most often to undo the emphasis. */
export function isCdAudio(format: AudioFormat): boolean {
  return format.kind === 'pcm' && format.rate === 44100 && format.bits === 16;
}
