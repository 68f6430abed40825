// The tags of a sheet's track, from the sheet and from the audio under it. docs/tags.md gives the order of trust.
import { type Field, tagsFromFields } from '../tags/tag-block.ts';
import { trustedTags, withoutOthers } from '../tags/trust.ts';
import { valuesOf } from '../tags/values.ts';
import type { MediaInfo, Tags } from '../types.ts';
import type { Sheet } from './parse.ts';

/** These are about one track, or about the file as a whole. */
const NOT_SHARED =
  /^(CUESHEET|(EAC)?LOG(FILE)?$|CUE_|TRACKNUMBER|TITLESORT|(SYNCED)?LYRICS|MUSICBRAINZ_(TRACK|RELEASETRACK|WORK)ID|ACOUSTID_|R128_|ITUN|FMPS_|RAT(ING|E$))/;

/** Of a file that holds many tracks, only the tags that fit them all. Its gain is then the album's. */
function sharedTags({
  title: _title,
  trackNumber: _number,
  trackTotal: _total,
  isrc: _isrc,
  replayGain,
  ...tags
}: Tags): Tags {
  const albumDb = replayGain?.albumDb ?? replayGain?.trackDb;
  const albumPeak = replayGain?.albumPeak ?? replayGain?.trackPeak;
  return {
    ...withoutOthers(tags, (name) => NOT_SHARED.test(name)),
    ...(albumDb !== undefined && { replayGain: { albumDb, albumPeak } }),
  };
}

/** foobar2000 keeps what a sheet has no line for in the image's tags, as CUE_TRACK03_COMPOSER. */
function tagsByPrefix(tags: Tags, number: number | undefined): Tags {
  const prefix = `CUE_TRACK${String(number).padStart(2, '0')}_`;
  if (!Object.keys(tags.other ?? {}).some((name) => name.startsWith(prefix))) return {};
  const own = [...valuesOf(tags)].filter(([name]) => name.startsWith(prefix));
  return tagsFromFields(own.flatMap(([name, list]) => list.map((value): Field => [name.slice(prefix.length), value])));
}

/** A sheet that lies beside audio whose tracks are known already. */
export function overOwnTrack(sheet: Sheet, index: number, own: Tags): Tags {
  const { artist: _artist, composer: _composer, ...album } = sheet.tags;
  // sacd_extract gives the disc's title for that of the set.
  const ofSet = (own.discTotal ?? 1) > 1 && own.album ? { album: own.album } : {};
  return trustedTags(sheet.tracks[index].tags, ofSet, album, own, sheet.tags);
}

function bestTags(sheet: Sheet, index: number, audio: MediaInfo, isEmbedded: boolean): Tags {
  const track = sheet.tracks[index];
  const sharesFile = [index - 1, index + 1].some((other) => sheet.tracks[other]?.file === track.file);
  if (!sharesFile) return trustedTags(audio.tags, track.tags, sheet.tags);
  const own = audio.tracks?.length === sheet.tracks.length ? audio.tracks[index].tags : undefined;
  if (own && !isEmbedded) return overOwnTrack(sheet, index, own);
  const [shared, prefixed] = [sharedTags(audio.tags), tagsByPrefix(audio.tags, track.tags.trackNumber)];
  const sources = isEmbedded ? [prefixed, track.tags, shared, sheet.tags] : [track.tags, prefixed, sheet.tags, shared];
  return trustedTags(
    ...sources,
    audio.tags.title ? { album: audio.tags.title } : {},
    own?.isrc ? { isrc: own.isrc } : {},
  );
}

export function sheetTrackTags(sheet: Sheet, index: number, audio: MediaInfo, isEmbedded: boolean): Tags {
  const title = `Track ${sheet.tracks[index].tags.trackNumber}`;
  return { title, trackTotal: sheet.tracks.at(-1)!.tags.trackNumber, ...bestTags(sheet, index, audio, isEmbedded) };
}
