import type { DsdMode } from '../../output/types.ts';
import type { SetupStep } from '../types.ts';

/** A sound, and how it is to be sent. `multiple` is 0 for PCM. */
export interface Trial {
  sound: 'chime' | 'left-chime' | 'beeps';
  mode: DsdMode;
  multiple: number;
  family: 44_100 | 48_000;
  /** Where the device's own volume is put for this sound alone. */
  deviceDb?: number;
}

export interface Question {
  step: SetupStep;
  trial?: Trial;
}

export type Asking<Result> = Generator<Question, Result, string>;

export const MODE_NAMES: Record<DsdMode, string> = {
  native: 'native DSD',
  dop: 'DoP',
  'dop-pair': 'DoP over channel pairs',
  pcm: 'PCM',
};

export const AGAIN: SetupStep['choices'][number] = { id: 'again', label: 'Play it again' };
