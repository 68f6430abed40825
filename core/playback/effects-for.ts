import type { Effects } from '../dsp/effects.ts';
import type { ReplayGain, TrackInfo } from '../formats/types.ts';
import type { Profile } from '../output/profile.ts';
import { loudnessChangeDb } from './sound/loudness-change.ts';
import { memorySeconds, placementOf, toneOf } from './sound/tone.ts';

/** A track's measured loudness and peak, where they are known. */
export type Measurements = (info: TrackInfo) => { loudnessLufs: number | null; peak: number } | undefined;

/** ReplayGain 2.0's reference level. */
const REFERENCE_LUFS = -18;
/** The SACD standard's limit, above which modulators overload. */
const DSD_CEILING = 0.5;

function replayGainOf(info: TrackInfo, measurements?: Measurements): ReplayGain {
  const tagged = info.tags.replayGain;
  if (tagged?.trackDb !== undefined || tagged?.albumDb !== undefined) return tagged;
  const measured = measurements?.(info);
  if (!measured || measured.loudnessLufs === null) return {};
  return { trackDb: REFERENCE_LUFS - measured.loudnessLufs, trackPeak: measured.peak };
}

/** A boost stops where the peak would overload, and a track whose peak is unknown is never boosted. */
function replayGainDb(info: TrackInfo, mode: 'track' | 'album', measurements?: Measurements): number {
  const { trackDb, trackPeak, albumDb, albumPeak } = replayGainOf(info, measurements);
  const useAlbum = albumDb !== undefined && (mode === 'album' || trackDb === undefined);
  const [gainDb = 0, peak] = useAlbum ? [albumDb, albumPeak] : [trackDb, trackPeak];
  const ceiling = info.format.kind === 'dsd' ? DSD_CEILING : 1;
  const roomDb = peak ? 20 * Math.log10(ceiling / peak) : 0;
  return Math.min(gainDb, Math.max(0, roomDb), 24);
}

/** What a profile asks to be done to a track. */
export function effectsFor(info: TrackInfo, profile: Profile, measurements?: Measurements): Effects {
  const { eqHeadroomDb, filterHeadroomDb, ...tone } = toneOf(profile);
  const placement = placementOf(profile, profile.comparing ? {} : tone.channels);
  const toneDb = eqHeadroomDb + filterHeadroomDb + (profile.comparing ? loudnessChangeDb(tone) : 0);
  let gainDb = profile.volume === 'software' ? profile.volumeDb : 0;
  if (profile.replayGain !== 'off') gainDb += replayGainDb(info, profile.replayGain, measurements);
  gainDb += placement.headroomDb + toneDb;

  const { bands, crossfeed, filters }: Partial<Effects> = profile.comparing ? {} : tone;
  const extras: Partial<Effects> = {
    headroomDb: placement.headroomDb + (profile.comparing ? 0 : toneDb),
    matchDb: toneDb - eqHeadroomDb,
    muted: profile.muted,
    channels: Object.keys(placement.channels).length > 0 ? placement.channels : undefined,
    crossfeed,
    filters: filters?.length ? filters : undefined,
    memorySeconds: memorySeconds(profile),
  };
  return { gainDb, bands: bands ?? [], ...Object.fromEntries(Object.entries(extras).filter(([, value]) => value)) };
}
