import { type AudioFormat, type Speaker, speakersOf } from '../../audio.ts';

const SPEAKER_BITS: Record<Speaker, number> = { FL: 0, FR: 1, C: 2, LFE: 3, BL: 4, BR: 5, BC: 8, SL: 9, SR: 10 };

/** WAVE's channel mask, which FLAC borrows. */
export function channelMask(format: AudioFormat): number {
  return speakersOf(format).reduce((mask, speaker) => mask | (1 << SPEAKER_BITS[speaker]), 0);
}
