import type { Levels } from './types.ts';

export function levelsOf({ loudnessLufs, dynamicRange, peak }: Levels): Levels {
  return { loudnessLufs, dynamicRange, peak };
}

/** The loudness is the tracks' mean power by their lengths, and the dynamic range the mean of theirs. Silent ones do not count. */
export function albumLevels(tracks: (Levels & { seconds: number })[]): Levels {
  const heard = tracks.filter(({ loudnessLufs }) => loudnessLufs !== null);
  const seconds = heard.reduce((sum, track) => sum + track.seconds, 0);
  const energy = heard.reduce((sum, track) => sum + track.seconds * 10 ** (track.loudnessLufs! / 10), 0);
  const ranges = tracks.flatMap(({ dynamicRange }) => dynamicRange ?? []);
  return {
    loudnessLufs: seconds > 0 ? 10 * Math.log10(energy / seconds) : null,
    dynamicRange: ranges.length > 0 ? Math.round(ranges.reduce((sum, one) => sum + one) / ranges.length) : null,
    peak: tracks.reduce((highest, { peak }) => Math.max(highest, peak), 0),
  };
}
