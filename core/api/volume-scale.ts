/** Other programs' sliders run from 0 to 1. The gain is the cube of that, as in PulseAudio. */
import { MIN_VOLUME_DB } from '../output/profile-schema.ts';

export function sliderOf(db: number): number {
  return db <= MIN_VOLUME_DB ? 0 : 10 ** (db / 60);
}

export function decibelsOf(slider: number): number {
  return slider > 0 ? Math.min(0, Math.max(MIN_VOLUME_DB + 0.1, 60 * Math.log10(slider))) : MIN_VOLUME_DB;
}
