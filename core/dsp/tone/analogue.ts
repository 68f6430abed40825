import { OnebitError } from '../../errors.ts';
import type { EqBand } from '../effects.ts';

/** A ratio of two quadratics, each with its constant coefficient first. */
export interface Section {
  zeros: number[];
  poles: number[];
}

/** Whether a band changes nothing. It refuses one that is no filter at all, which would turn the music into noise. */
export function isFlat({ type, frequency, q, gainDb }: EqBand): boolean {
  const hasGain = type === 'peak' || type === 'low-shelf' || type === 'high-shelf';
  if (!(frequency > 0 && q > 0 && Number.isFinite(frequency + q + (hasGain ? gainDb : 0)))) {
    throw new OnebitError('invalid', `A ${type} band of ${frequency} Hz, Q ${q} and ${gainDb} dB cannot be built`);
  }
  return hasGain && gainDb === 0;
}

/** The analogue filter, in s over its own frequency, as Equalizer APO and AutoEQ define each type and its Q. */
export function analogueBand({ type, q, gainDb }: EqBand): Section {
  const halfGain = 10 ** (gainDb / 40);
  const shelfDamping = Math.sqrt(halfGain) / q;
  const resonance = [1, 1 / q, 1];
  switch (type) {
    case 'peak':
      return { zeros: [1, halfGain / q, 1], poles: [1, 1 / (halfGain * q), 1] };
    case 'low-shelf':
      return { zeros: [halfGain, shelfDamping, 1], poles: [1 / halfGain, shelfDamping / halfGain, 1] };
    case 'high-shelf':
      return { zeros: [1, shelfDamping, halfGain], poles: [1, shelfDamping / halfGain, 1 / halfGain] };
    case 'low-pass':
      return { zeros: [1, 0, 0], poles: resonance };
    case 'high-pass':
      return { zeros: [0, 0, 1], poles: resonance };
    case 'notch':
      return { zeros: [1, 0, 1], poles: resonance };
  }
}

/** The gain at `ratio` times the band's own frequency. */
export function analogueGain({ zeros, poles }: Section, ratio: number): number {
  const size = ([constant, linear, square]: number[]): number =>
    Math.hypot(constant - square * ratio ** 2, linear * ratio);
  return size(zeros) / size(poles);
}
