import type { Speaker } from '../audio.ts';

export const SPEAKER_NAMES: Record<Speaker, string> = {
  FL: 'left',
  FR: 'right',
  C: 'centre',
  LFE: 'subwoofer',
  BL: 'back left',
  BR: 'back right',
  BC: 'back centre',
  SL: 'side left',
  SR: 'side right',
};

/** The order of 7.1 in a WAV file, by which Equalizer APO numbers them. */
export const NUMBERED_SPEAKERS: Speaker[] = ['FL', 'FR', 'C', 'LFE', 'BL', 'BR', 'SL', 'SR'];

const OTHER_NAMES = new Map<string, Speaker>(
  Object.entries({
    L: 'FL',
    LEFT: 'FL',
    R: 'FR',
    RIGHT: 'FR',
    CENTRE: 'C',
    CENTER: 'C',
    SUB: 'LFE',
    RL: 'BL',
    RR: 'BR',
    RC: 'BC',
  } as const),
);

/** Reads Onebit's names, Equalizer APO's, and numbers from 1. */
export function speakerNamed(word: string): Speaker | undefined {
  const name = word.toUpperCase();
  if (/^[1-8]$/.test(name)) return NUMBERED_SPEAKERS[Number(name) - 1];
  return Object.hasOwn(SPEAKER_NAMES, name) ? (name as Speaker) : OTHER_NAMES.get(name);
}
