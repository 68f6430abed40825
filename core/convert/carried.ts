// What a new file takes from its source besides the audio.
import { basename } from 'node:path';
import { messageOf } from '../errors.ts';
import { sheetOf } from '../formats/cue/write.ts';
import { probe, readCover, tracksOfArea, wholeTags } from '../formats/open.ts';
import { applyChanges, type TagChanges } from '../formats/tags/apply-changes.ts';
import { valuesOf, withValues } from '../formats/tags/values.ts';
import type { Cover, Tags, TrackInfo } from '../formats/types.ts';
import { LARGEST_FLAC_COVER_BYTES } from '../formats/write/flac.ts';
import { hasEffects, type Plan } from './plan.ts';

/** These describe the source's own bytes. The sheet and the emphasis are written anew where they still hold. */
const STALE = /^(CUESHEET|ITUNSMPB|WAVEFORMATEXTENSIBLE_CHANNEL_MASK|MP3GAIN_.*|(PRE[-_ ]?)?EMPHASIS)$/;
const ABOUT_LEVEL = /^(REPLAYGAIN_.*|R128_.*_GAIN|ITUNNORM)$/;

export function corrected(tags: Tags, corrections: TagChanges[] = []): Tags {
  return corrections.reduce((current, changes) => applyChanges(current, changes), tags);
}

function keepsLevel(plan: Plan): boolean {
  return !hasEffects(plan) && !plan.deEmphasis && (plan.from.kind === 'dsd' || plan.to.kind !== 'dsd');
}

/** A whole image keeps its tracks. Its own sheet has more than their marks, such as the gaps before them. */
async function sheetFor({ ref }: TrackInfo, tags: Tags, plan: Plan, path: string): Promise<string | undefined> {
  if (ref.track !== undefined) return undefined;
  const info = await probe(ref.path);
  if (!info.tracks) return undefined;
  const own = info.audioFiles ? undefined : tags.other?.CUESHEET;
  const tracks = tracksOfArea(info, ref.area);
  if (own && !plan.deEmphasis) return own;
  const sheet = sheetOf(tracks, basename(path)).split(/^(?=    INDEX 01 )/m);
  return sheet
    .map((part, at) => (tracks[at]?.preEmphasis && !plan.deEmphasis ? `${part}    FLAGS PRE\n` : part))
    .join('');
}

export async function carriedTags(
  track: TrackInfo,
  corrections: TagChanges[] | undefined,
  plan: Plan,
  path: string,
): Promise<Tags> {
  const tags = corrected(await wholeTags(track.ref), corrections);
  const dropped = [...valuesOf(tags).keys()].filter(
    (name) => STALE.test(name) || (ABOUT_LEVEL.test(name) && !keepsLevel(plan)),
  );
  const sheet = await sheetFor(track, tags, plan, path);
  return withValues(tags, {
    ...Object.fromEntries(dropped.map((name) => [name, null])),
    ...(sheet && { CUESHEET: [sheet] }),
    ...(track.preEmphasis && !plan.deEmphasis && { PRE_EMPHASIS: ['1'] }),
  });
}

export async function carriedCover(
  { ref, hasCover }: TrackInfo,
  plan: Plan,
  warnings: string[],
): Promise<Cover | undefined> {
  try {
    const cover = hasCover ? await readCover(ref.path) : undefined;
    if (!cover || plan.container !== 'flac' || cover.bytes.length <= LARGEST_FLAC_COVER_BYTES) return cover;
    warnings.push(`${ref.path}: its cover is larger than the 16 MiB that FLAC can hold, so it was left out`);
  } catch (error) {
    warnings.push(`${messageOf(error)}, so the cover was left out`);
  }
  return undefined;
}
