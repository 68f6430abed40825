import type { Effects } from '../../dsp/effects.ts';

/** The one figure by which the engine tells that a change is a fall. */
export function levelOf({ muted, gainDb, matchDb = 0 }: Effects): number {
  return muted ? -Infinity : gainDb - matchDb;
}
