import type { Field } from '../tags/tag-block.ts';
import type { Tags } from '../types.ts';

const decibels = (gain?: number): string | undefined => (gain === undefined ? undefined : `${gain.toFixed(2)} dB`);

/** The tags that are set, under their Vorbis names. */
export function fieldsOfTags(tags: Tags): Field[] {
  const named: Record<string, string | number | undefined> = {
    TITLE: tags.title,
    ARTIST: tags.artist,
    ALBUM: tags.album,
    ALBUMARTIST: tags.albumArtist,
    COMPOSER: tags.composer,
    GENRE: tags.genre,
    DATE: tags.date,
    TRACKNUMBER: tags.trackNumber,
    TRACKTOTAL: tags.trackTotal,
    DISCNUMBER: tags.discNumber,
    DISCTOTAL: tags.discTotal,
    WORK: tags.work,
    MOVEMENTNAME: tags.movement,
    MOVEMENT: tags.movementNumber,
    COMPILATION: tags.compilation === undefined ? undefined : Number(tags.compilation),
    COMMENT: tags.comment,
    ISRC: tags.isrc,
    REPLAYGAIN_TRACK_GAIN: decibels(tags.replayGain?.trackDb),
    REPLAYGAIN_TRACK_PEAK: tags.replayGain?.trackPeak?.toFixed(6),
    REPLAYGAIN_ALBUM_GAIN: decibels(tags.replayGain?.albumDb),
    REPLAYGAIN_ALBUM_PEAK: tags.replayGain?.albumPeak?.toFixed(6),
  };
  const others = Object.entries(tags.other ?? {}).filter(([name]) => named[name] === undefined);
  // A NUL would end the value early in ID3 and RIFF, and start another.
  return [...Object.entries(named), ...others].flatMap(([name, value]): Field[] =>
    value === undefined || value === '' ? [] : [[name.replaceAll('\0', ' '), String(value).replaceAll('\0', ' ')]],
  );
}
