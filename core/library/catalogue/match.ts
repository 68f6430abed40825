import { contentStamp } from '../scan/stamp.ts';

/** Enough to know a track again, wherever its file has gone. */
export interface Identity {
  folder: string;
  file: string;
  track: number;
  area: string;
  stamp: string;
  sound: number;
  names: number;
}

export type Evidence = 'unmoved' | 'stamp' | 'tags' | 'sound' | 'path';

const pathOf = ({ folder, file, track, area }: Identity): string => [folder, file, track, area].join('\n');

/** Strongest first. The path comes last so that files which trade names take their ratings with them. */
const KEYS: [Evidence, (identity: Identity) => string][] = [
  ['unmoved', (identity) => `${identity.sound} ${pathOf(identity)}`],
  ['stamp', ({ sound, names, stamp }) => `${sound} ${names} ${contentStamp(stamp)}`],
  ['tags', ({ sound, names }) => `${sound} ${names}`],
  ['stamp', ({ sound, stamp }) => `${sound} ${contentStamp(stamp)}`],
  ['sound', ({ sound }) => String(sound)],
  ['path', pathOf],
];

/** Pairs each track that is sought with at most one that is present. `present` must hold all that share a sound with any. */
export function matchTracks<Sought extends Identity, Present extends Identity>(
  sought: Sought[],
  present: Present[],
  allows: (sought: Sought, present: Present, evidence: Evidence) => boolean = () => true,
): Map<Sought, Present> {
  const pairs = new Map<Sought, Present>();
  const taken = new Set<Present>();
  for (const [evidence, keyOf] of KEYS) {
    const candidates = Map.groupBy(present, keyOf);
    for (const [key, group] of Map.groupBy(sought, keyOf)) {
      const alike = candidates.get(key) ?? [];
      // With other tags and another stamp, the audio alone must point to one track and no other.
      if (evidence === 'sound' && (group.length > 1 || alike.length > 1)) continue;
      for (const one of group) {
        const match = pairs.has(one)
          ? undefined
          : alike.find((other) => !taken.has(other) && allows(one, other, evidence));
        if (!match) continue;
        pairs.set(one, match);
        taken.add(match);
      }
    }
  }
  return pairs;
}
