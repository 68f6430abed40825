import type { ReplayGain } from '../types.ts';

/** Each with the name that the first Vorbis taggers gave it. */
export const GAINS = [
  ['REPLAYGAIN_TRACK_GAIN', 'trackDb', 'RG_RADIO'],
  ['REPLAYGAIN_TRACK_PEAK', 'trackPeak', 'RG_PEAK'],
  ['REPLAYGAIN_ALBUM_GAIN', 'albumDb', 'RG_AUDIOPHILE'],
  ['REPLAYGAIN_ALBUM_PEAK', 'albumPeak', ''],
] as const;

/** These count 256ths of a dB, and aim 5 dB lower than ReplayGain. */
const R128_GAINS = [
  ['R128_TRACK_GAIN', 'trackDb'],
  ['R128_ALBUM_GAIN', 'albumDb'],
] as const;
const R128_TO_REPLAY_GAIN_DB = 5;

function numberIn(values?: string[]): number | undefined {
  return values?.map((text) => Number.parseFloat(text.replace(',', '.').replace('−', '-'))).find(Number.isFinite);
}

/** Removes the standard tags from `values`. */
export function takeReplayGain(values: Map<string, string[]>): ReplayGain | undefined {
  if (values.size === 0) return undefined;
  let gain: ReplayGain | undefined;
  for (const [name, key, oldName] of GAINS) {
    const value = numberIn(values.get(name)) ?? numberIn(values.get(oldName));
    values.delete(name);
    values.delete(oldName);
    if (value !== undefined) (gain ??= {})[key] = value;
  }
  for (const [name, key] of R128_GAINS) {
    const steps = numberIn(values.get(name));
    if (steps !== undefined) (gain ??= {})[key] ??= steps / 256 + R128_TO_REPLAY_GAIN_DB;
  }
  return gain;
}
